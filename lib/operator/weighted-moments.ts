// The means and variances of columns whose rows count unequally.
import type { Moments } from '../backend/kernels/dense-gram.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { placeOfLargest } from '../core/largest.js';
import type { DenseData, SparseMatrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { RowWeights } from '../core/weights.js';

/**
 * Gives a function that takes all rows in turn, a block at a time, after which `moments` are theirs.
 * West's update loses no digits to a large mean.
 */
export function momentGatherer(
  { means, variances }: Moments,
  { each, total }: RowWeights,
): (block: DenseData, top: number) => Steps {
  let seen = 0;
  return ({ rows, cols, data }, top) =>
    eachIndex(rows, 4 * cols, (i) => {
      const [before, weight] = [seen, each[top + i]];
      const share = weight / (seen += weight);
      const spread = (share * before) / total;
      for (let j = 0, at = i * cols; j < cols; j++, at++) {
        const gap = data[at] - means[j];
        means[j] += share * gap;
        variances[j] += spread * gap * gap;
      }
    });
}

/** The kernel `sparseRowMoments`, for the transpose of weighted data. It centres the columns that are full. */
export function* sparseMoments(
  columns: SparseMatrix,
  { each, total }: RowWeights,
  moments: Moments,
): Steps {
  const { data, indices, cols: rows } = columns;
  const heaviest = placeOfLargest(each, 0, rows);
  yield* eachSparseRow(columns, 6, (j, from, to) => {
    const isFull = to - from === rows;
    const shift = isFull ? data[from + heaviest] : 0;
    let [sum, stored] = [0, 0];
    for (let at = from; at < to; at++) {
      sum += each[indices[at]] * (data[at] - shift);
      stored += each[indices[at]];
    }
    const offset = sum / total;
    let squares = isFull ? 0 : Math.max(0, total - stored) * offset ** 2;
    for (let at = from; at < to; at++) {
      const centred = data[at] - shift - offset;
      squares += each[indices[at]] * centred ** 2;
      if (isFull) data[at] = centred;
    }
    moments.means[j] = shift + offset;
    moments.variances[j] = squares / total;
  });
}
