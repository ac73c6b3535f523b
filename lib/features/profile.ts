import { emptyTally, partsOfTally, tallier } from '../backend/kernels/preprocess.js';
import type { Matrix, SparseMatrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';

/** What the training rows show of each column, once its gaps are filled with its mean. */
export interface ColumnProfile {
  rows: number;
  means: Float64Array;
  /** Standard deviations: 0 for a column that does not vary. */
  deviations: Float64Array;
  nonZeros: Float64Array;
  varying: number;
  gaps: number;
  hasNegative: boolean;
}

/** The kernel `tallyColumns`, for sparse data without repeated entries. */
export function* tallySparse({ rows, cols, data, indices }: SparseMatrix): Steps<Matrix> {
  const tally = emptyTally(cols);
  const add = tallier(tally);
  const stored = new Int32Array(cols);
  yield* eachIndex(data.length, 16, (at) => {
    add(data[at], indices[at]);
    stored[indices[at]]++;
  });
  const { shift, sum, squares, zeros } = partsOfTally(tally);
  yield* eachIndex(cols, 8, (j) => {
    const unstored = rows - stored[j];
    if (Number.isNaN(shift[j])) shift[j] = 0;
    sum[j] -= unstored * shift[j];
    squares[j] += unstored * shift[j] ** 2;
    zeros[j] += unstored;
  });
  return tally;
}

/** Undefined if a value is infinite, or the squares overflow. */
export function* profileFrom(tally: Matrix, rows: number): Steps<ColumnProfile | undefined> {
  const { shift, sum, squares, gaps, zeros, least } = partsOfTally(tally);
  const [means, deviations, nonZeros] = [0, 1, 2].map(() => new Float64Array(tally.cols));
  const profile = { rows, means, deviations, nonZeros, varying: 0, gaps: 0, hasNegative: false };
  let overflows = 0;
  yield* eachIndex(tally.cols, 16, (j) => {
    const known = rows - gaps[j];
    profile.gaps += gaps[j];
    if (known === 0) return;
    const offset = sum[j] / known;
    const deviation = Math.sqrt(Math.max(0, squares[j] - offset * sum[j]) / rows);
    means[j] = shift[j] + offset;
    if (!Number.isFinite(means[j] + deviation + squares[j])) overflows++;
    if (deviation <= 2 * Number.EPSILON * Math.abs(means[j])) return;
    deviations[j] = deviation;
    nonZeros[j] = (means[j] === 0 ? known : rows) - zeros[j];
    profile.varying++;
    profile.hasNegative ||= least[j] < 0;
  });
  return overflows === 0 ? profile : undefined;
}
