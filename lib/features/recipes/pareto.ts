import type { Recipe } from '../stage.js';
import { fill } from '../stages/fill.js';
import { scaleBySpread } from '../stages/scale.js';

export const pareto: Recipe = {
  stages: [fill, scaleBySpread((deviation) => 1 / Math.sqrt(deviation))],
  summary: 'each feature is divided by the square root of its spread',
  penalty: 0,
  order: 1,
  triedOn: ['numbers'],
};
