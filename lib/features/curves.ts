// Whether the rows of a matrix are curves, such as spectra or signals.
import type { DenseData } from '../core/matrix.js';
import { medianOf } from '../core/median.js';
import { evenlySpread } from '../core/spread.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';
import type { ColumnProfile } from './profile.js';

const leastCurveCorrelation = 0.3;
// Fewer columns that go together are more likely a small table, and hardly hold a pattern.
export const fewestCurveColumns = 16;
// So many pairs of columns place the median.
const mostPairs = 63;

/** The median correlation of the varying columns that are `lag` apart, or 0 if there are none. */
export function* correlationAt(
  { rows, cols, data }: DenseData,
  { means, deviations, weights }: ColumnProfile,
  lag: number,
): Steps<number> {
  const [all, isVarying] = [new Int32Array(cols), (j: number): boolean => deviations[j] > 0];
  let count = 0;
  yield* inChunks(cols - lag, 4, (begin, end) => {
    for (let j = begin; j < end; j++) if (isVarying(j) && isVarying(j + lag)) all[count++] = j;
  });
  const firsts = Int32Array.from(evenlySpread(all.subarray(0, count), mostPairs));
  const [ofFirsts, ofSeconds] = [0, lag].map((shift) =>
    Float64Array.from(firsts, (j) => means[j + shift]),
  );
  const sums = new Float64Array(firsts.length);
  yield* eachIndex(rows, 8 * firsts.length, (i) => {
    for (let k = 0; k < firsts.length; k++) {
      const at = i * cols + firsts[k];
      const product = (data[at] - ofFirsts[k]) * (data[at + lag] - ofSeconds[k]);
      // A gap counts as its column's mean.
      if (!Number.isNaN(product)) sums[k] += product * (weights?.each[i] ?? 1);
    }
  });
  const total = weights?.total ?? rows;
  firsts.forEach((j, k) => (sums[k] = sums[k] / total / deviations[j] / deviations[j + lag]));
  return firsts.length > 0 ? yield* medianOf(sums) : 0;
}

export function* areCurves(x: DenseData, profile: ColumnProfile): Steps<boolean> {
  return (
    x.cols >= fewestCurveColumns && (yield* correlationAt(x, profile, 1)) > leastCurveCorrelation
  );
}
