import type { Recipe } from '../stage.js';
import { fillBeforeRoot } from '../stages/fill.js';
import { scaleBy } from '../stages/scale.js';
import { signedRoot } from '../stages/switches.js';

export const root: Recipe = {
  stages: [fillBeforeRoot, signedRoot, scaleBy(() => 1)],
  summary: 'square roots are taken, which tames large values',
  penalty: 1,
  order: 2,
  triedOn: ['numbers', 'texts'],
};
