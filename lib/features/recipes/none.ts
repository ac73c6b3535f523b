import type { Recipe } from '../stage.js';
import { fill } from '../stages/fill.js';
import { scaleBy } from '../stages/scale.js';

export const none: Recipe = {
  stages: [fill, scaleBy(() => 1)],
  summary: 'values are used as they are',
  penalty: 0,
  order: 0,
  triedOn: [],
};
