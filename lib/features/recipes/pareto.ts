import type { Recipe } from '../stage.js';
import { fill } from '../stages/fill.js';
import { scaleBy } from '../stages/scale.js';

export const pareto: Recipe = {
  stages: [fill, scaleBy(({ deviations }, j) => 1 / Math.sqrt(deviations[j]))],
  summary: 'each feature is divided by the square root of its spread',
  penalty: 0,
  order: 1,
  triedOn: ['numbers'],
};
