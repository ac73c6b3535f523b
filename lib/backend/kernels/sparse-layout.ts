// Rearranges sparse matrices.
import type { IndexArray, SparseMatrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import type { Moments } from './dense-gram.js';
import { eachSparseRow } from './sparse-rows.js';

type Output = SparseMatrix<Float64Array>;

/** out = Xᵀ, with sorted indices and repeated entries added up. Its last indptr is what it stores. */
export const transposeSparse = kernel(
  'transposeSparse',
  function* ({ x, out }: { x: SparseMatrix; out: Output }) {
    const { indptr, indices, data } = out;
    const next = new Int32Array(x.cols + 1);
    yield* eachIndex(x.indices.length, 4, (at) => next[x.indices[at] + 1]++);
    yield* eachIndex(x.cols, 1, (j) => (next[j + 1] += next[j]));
    yield* eachSparseRow(x, 8, (i, from, to) => {
      for (let at = from; at < to; at++) {
        const place = next[x.indices[at]]++;
        indices[place] = i;
        data[place] = x.data[at];
      }
    });
    let kept = 0;
    let at = 0;
    indptr[0] = 0;
    yield* eachIndex(x.cols, 4 + data.length / x.cols, (j) => {
      for (; at < next[j]; at++) {
        if (kept > indptr[j] && indices[kept - 1] === indices[at]) {
          data[kept - 1] += data[at];
        } else {
          indices[kept] = indices[at];
          data[kept++] = data[at];
        }
      }
      indptr[j + 1] = kept;
    });
  },
);

/** out = the given rows of X, in that order. */
export const takeSparseRows = kernel(
  'takeSparseRows',
  ({ x, rows, out }: { x: SparseMatrix; rows: IndexArray; out: Output }) => {
    let kept = 0;
    out.indptr[0] = 0;
    return eachIndex(rows.length, 4 + out.data.length / rows.length, (i) => {
      for (let at = x.indptr[rows[i]]; at < x.indptr[rows[i] + 1]; at++, kept++) {
        out.indices[kept] = x.indices[at];
        out.data[kept] = x.data[at];
      }
      out.indptr[i + 1] = kept;
    });
  },
);

/** Lists X's rows, fullest first, and counts in histogram[k] those that store k entries. */
export const orderByFullness = kernel(
  'orderByFullness',
  function* ({
    x,
    order,
    histogram,
  }: {
    x: SparseMatrix;
    order: Int32Array;
    histogram: Int32Array;
  }) {
    histogram.fill(0);
    yield* eachSparseRow(x, 1, (_, from, to) => histogram[to - from]++);
    const next = new Int32Array(histogram.length);
    for (let count = x.cols; count > 0; count--) next[count - 1] = next[count] + histogram[count];
    yield* eachSparseRow(x, 1, (i, from, to) => (order[next[to - from]++] = i));
  },
);

/**
 * The moments of each row, counting its implicit zeros. With `center`, a row without any has its
 * mean subtracted in place: only such a row can have a mean that dwarfs its spread.
 */
export const sparseRowMoments = kernel(
  'sparseRowMoments',
  ({ x, center, means, variances }: Moments & { x: Output; center: boolean }) =>
    eachSparseRow(x, 4, (i, from, to) => {
      const full = to - from === x.cols && to > from;
      const shift = full ? x.data[from] : 0;
      let sum = 0;
      for (let at = from; at < to; at++) sum += x.data[at] - shift;
      const offset = sum / x.cols;
      let squares = (x.cols - (to - from)) * offset * offset;
      for (let at = from; at < to; at++) {
        const centred = x.data[at] - shift - offset;
        squares += centred * centred;
        if (full && center) x.data[at] = centred;
      }
      means[i] = shift + offset;
      variances[i] = squares / x.cols;
    }),
);

/** Multiplies each entry by the factors of its row and its column, where those are given. */
export const scaleSparse = kernel(
  'scaleSparse',
  ({
    x,
    rowFactors,
    columnFactors,
  }: {
    x: Output;
    rowFactors?: Float64Array;
    columnFactors?: Float64Array;
  }) =>
    eachSparseRow(x, 2, (i, from, to) => {
      for (let at = from; at < to; at++) {
        if (rowFactors) x.data[at] *= rowFactors[i];
        if (columnFactors) x.data[at] *= columnFactors[x.indices[at]];
      }
    }),
);

/** Adds the square of each entry to its column's sum. */
export const addColumnSquares = kernel(
  'addColumnSquares',
  ({ x, sums }: { x: SparseMatrix; sums: Float64Array }) =>
    eachSparseRow(x, 2, (_, from, to) => {
      for (let at = from; at < to; at++) sums[x.indices[at]] += x.data[at] * x.data[at];
    }),
);
