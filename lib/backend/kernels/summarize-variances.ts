import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import type { Moments } from './dense-gram.js';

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
