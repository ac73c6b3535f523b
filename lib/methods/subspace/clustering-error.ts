import { argumentError, tooLarge } from '../../core/errors.js';
import { encodeLabels } from '../../core/encode-labels.js';
import { type Labels, toLabels } from '../../core/labels.js';
import { finish } from '../../core/steps.js';
import { leastAssignmentCost } from './assignment.js';

// The matching holds a cost for each pair, and takes cubic time.
const maxPairs = 2 ** 22;

/** The share of rows that are wrong, under the best one-to-one naming of the clusters by classes. */
export function clusteringError(truth: Labels, labels: Labels): number {
  const real = finish(encodeLabels(finish(toLabels(truth, 'truth'))));
  const rows = real.codes.length;
  if (rows === 0) throw argumentError('truth', 'at least one label', truth);
  const found = finish(encodeLabels(finish(toLabels(labels, 'labels', rows))));
  if (real.classes.length * found.classes.length > maxPairs) {
    throw tooLarge(
      `${real.classes.length} classes and ${found.classes.length} clusters pass the limit of ${maxPairs} pairs. Check that they are not ids.`,
    );
  }
  const costs = real.classes.map(() => found.classes.map(() => 0));
  real.codes.forEach((code, i) => costs[code][found.codes[i]]--);
  return (rows + leastAssignmentCost(costs)) / rows;
}
