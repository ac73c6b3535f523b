import * as is from '../../core/checks.js';

/** The options that a model keeps. A page that only predicts needs none of the others. */
export const storedChecks = {
  lambda: is.nonNegativeNumber,
  neighbors: is.positiveInteger,
  metric: is.oneOf('cosine', 'euclidean'),
  threshold: is.numberWhere('above 0 and at most 1', (value) => value > 0 && value <= 1),
};
