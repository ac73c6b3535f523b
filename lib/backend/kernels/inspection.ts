// Looks at data before it is trusted.
import type { DenseValues, IndexArray } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import type { Moments } from './dense-gram.js';

function* findFirst(count: number, isFault: (position: number) => boolean): Steps<number> {
  for (let position = 0; position < count; position++) {
    if (isFault(position)) return position;
    if (position % 65536 === 65535) yield;
  }
  return -1;
}

/** Returns the first position that holds an infinity, or NaN unless it `allowsGaps`; or −1. */
export const findNonFinite = kernel(
  'findNonFinite',
  ({ values, allowsGaps }: { values: DenseValues; allowsGaps?: boolean }) =>
    findFirst(values.length, (at) =>
      allowsGaps ? Math.abs(values[at]) === Infinity : !Number.isFinite(values[at]),
    ),
);

/** Returns the first position outside [0, bound), or with `ascending` below its predecessor; or −1. */
export const findBadIndex = kernel(
  'findBadIndex',
  ({ indices, bound, ascending }: { indices: IndexArray; bound: number; ascending: boolean }) =>
    findFirst(
      indices.length,
      (at) => indices[at] >>> 0 >= bound || (ascending && at > 0 && indices[at] < indices[at - 1]),
    ),
);

/**
 * Zeroes the variances that are only rounding. Of the rest, `summary` receives the count, the sum,
 * the sum of logarithms and the smallest. `scale` receives 1/σ, and 0 for a constant column.
 */
export const summarizeVariances = kernel(
  'summarizeVariances',
  ({
    means,
    variances,
    scale,
    summary,
  }: Moments & { scale?: Float64Array; summary: Float64Array }) => {
    summary.set([0, 0, 0, Infinity]);
    return eachIndex(variances.length, 16, (j) => {
      const variance = variances[j];
      const varies = !(variance <= (2 * Number.EPSILON * means[j]) ** 2) || variance === Infinity;
      if (scale) scale[j] = varies ? 1 / Math.sqrt(variance) : 0;
      if (!varies) {
        variances[j] = 0;
        return;
      }
      summary[0]++;
      summary[1] += variance;
      summary[2] += Math.log(variance);
      summary[3] = Math.min(summary[3], variance);
    });
  },
);
