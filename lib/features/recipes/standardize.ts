import type { Recipe } from '../stage.js';
import { fill } from '../stages/fill.js';
import { scaleBySpread } from '../stages/scale.js';

export const standardize: Recipe = {
  stages: [fill, scaleBySpread((deviation) => 1 / deviation)],
  summary: 'each feature is divided by its spread',
  penalty: 1,
  order: 4,
  // Dividing by a word's spread would give the rarest words the most weight.
  triedOn: ['numbers'],
};
