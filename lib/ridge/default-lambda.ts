import type { ColumnStatistics } from '../operator/statistics.js';

export const defaultRidgeShare = 0.1;

/** The ridge of RFDA and of the scores, where the caller gives none. */
export function defaultLambda({ varying, geometricMeanVariance }: ColumnStatistics): number {
  return defaultRidgeShare * varying * geometricMeanVariance;
}
