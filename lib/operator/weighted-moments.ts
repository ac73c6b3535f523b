// The means and variances of columns whose rows count unequally.
import type { Backend } from '../backend/backend.js';
import type { Moments } from '../backend/kernels/dense-gram.js';
import { emptyTally, partsOfTally, tallyColumns } from '../backend/kernels/preprocess.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { placeOfLargest } from '../core/largest.js';
import type { Matrix, SparseMatrix } from '../core/matrix.js';
import { inChunks, type Steps } from '../core/steps.js';
import type { RowWeights } from '../core/weights.js';
import type { RowReader } from './operator.js';
import { emptyMoments } from './statistics.js';

// Sums about a value so much further from the mean than the rows are have lost too many digits.
const mostCancellation = 1e4;

/** Fills in the moments, and tells whether their digits hold. */
function* momentsFrom(tally: Matrix, total: number, { means, variances }: Moments): Steps<boolean> {
  const { shift, sum, squares, gaps } = partsOfTally(tally);
  let holds = true;
  yield* inChunks(tally.cols, 8, (begin, end) => {
    for (let j = begin; j < end; j++) {
      const offset = sum[j] / total;
      means[j] = shift[j] + offset;
      variances[j] = gaps[j] > 0 ? NaN : Math.max(0, squares[j] / total - offset ** 2);
      if (offset ** 2 > mostCancellation * variances[j]) holds = false;
    }
  });
  return holds;
}

/** One pass, about the first row. If that is a far row of little weight, another follows about the means. */
export async function denseMoments(
  backend: Backend,
  { cols, eachBlock }: { cols: number } & Pick<RowReader, 'eachBlock'>,
  { each, total }: RowWeights,
): Promise<Moments> {
  const moments = emptyMoments(cols);
  for (const centre of [undefined, moments.means]) {
    const tally = emptyTally(cols);
    if (centre) partsOfTally(tally).shift.set(centre);
    await eachBlock(async (x, top) => {
      await backend.run(tallyColumns, { x, copies: each.subarray(top, top + x.rows), tally });
    });
    if (await backend.perform(momentsFrom(tally, total, moments))) break;
  }
  return moments;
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
