// What a model said of some rows whose measurements are known, and how far off it was.
import { meanAndDeviation, meanOver, type Measurements } from '../core/measurements.js';
import type { Steps } from '../core/steps.js';
import type { Estimates } from './learner.js';

/** Each has an entry for each of `rows`, which come once for each repeat. */
export interface JudgedEstimates extends Estimates {
  rows: number[];
  measured: Measurements;
}

/** How far predictions are from measurements. Each row counts by its weight. */
export interface RegressionFigures {
  /** The root of the mean squared error. */
  rmse: number;
  /** The mean absolute error. */
  mae: number;
  /** 1 less the mean squared error over the measurements' variance: 0 is no better than their mean. NaN if they are all equal. */
  r2: number;
  /** The share of the measurements that lay within their 90% intervals. */
  coverage: number;
}

export function* errorsOf(
  measured: Measurements,
  predicted: Float64Array,
): Steps<Omit<RegressionFigures, 'coverage'>> {
  const rmse = Math.sqrt(yield* meanOver(measured, (value, i) => (value - predicted[i]) ** 2));
  const mae = yield* meanOver(measured, (value, i) => Math.abs(value - predicted[i]));
  const { deviation } = yield* meanAndDeviation(measured);
  return { rmse, mae, r2: deviation > 0 ? 1 - (rmse / deviation) ** 2 : NaN };
}

/** Whether measurement i lay within its interval. */
export function isCovered(
  { measured: { values }, lower, upper }: JudgedEstimates,
  i: number,
): boolean {
  return values[i] >= lower[i] && values[i] <= upper[i];
}

export function* regressionFigures(judged: JudgedEstimates): Steps<RegressionFigures> {
  const { measured, predicted } = judged;
  return {
    ...(yield* errorsOf(measured, predicted)),
    coverage: yield* meanOver(measured, (_, i) => Number(isCovered(judged, i))),
  };
}
