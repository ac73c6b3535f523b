// Whether the rows of a matrix are curves, such as spectra or signals.
import { countingUp, type DenseData } from '../core/matrix.js';
import { medianOf } from '../core/median.js';
import { evenlySpread } from '../core/spread.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { ColumnProfile } from './profile.js';

export const leastCurveCorrelation = 0.3;
// Fewer columns that go together are more likely a small table, and hardly hold a pattern.
export const fewestCurveColumns = 16;
// So many pairs of columns place the median.
const mostPairs = 200;

/** The median correlation of the varying columns that are `lag` apart, or 0 if there are none. */
export function* correlationAt(
  { rows, cols, data }: DenseData,
  { means, deviations }: ColumnProfile,
  lag: number,
): Steps<number> {
  const all = countingUp(cols - lag).filter((j) => deviations[j] > 0 && deviations[j + lag] > 0);
  const firsts = Int32Array.from(evenlySpread(all, mostPairs));
  const sums = new Float64Array(firsts.length);
  yield* eachIndex(rows, 8 * firsts.length, (i) => {
    for (let k = 0; k < firsts.length; k++) {
      const j = firsts[k];
      // A gap makes NaN, and counts as its column's mean.
      sums[k] += (data[i * cols + j] - means[j]) * (data[i * cols + j + lag] - means[j + lag]) || 0;
    }
  });
  firsts.forEach((j, k) => (sums[k] = sums[k] / rows / deviations[j] / deviations[j + lag]));
  return firsts.length > 0 ? yield* medianOf(sums) : 0;
}

export function* areCurves(x: DenseData, profile: ColumnProfile): Steps<boolean> {
  return x.cols >= fewestCurveColumns && (yield* correlationAt(x, profile, 1)) > leastCurveCorrelation;
}
