import type { ColumnStatistics } from '../operator/statistics.js';

/** The ridge of RFDA and of the scores, where the caller gives none. */
export function defaultLambda({ varying, geometricMeanVariance }: ColumnStatistics): number {
  return 0.1 * varying * geometricMeanVariance;
}
