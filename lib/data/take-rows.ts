import { Backend } from '../backend/backend.js';
import { readMatrix } from '../backend/inspect.js';
import { requireMemory } from '../backend/memory.js';
import {
  allocate,
  type Data,
  type DenseLike,
  type DenseMatrix,
  type DenseValues,
  type FloatArray,
  isSparse,
  type MatrixLike,
  type SparseLike,
  type SparseMatrix,
} from '../core/matrix.js';
import { listOf, numberWhere } from '../core/options.js';
import { eachIndex, finish, type Steps } from '../core/steps.js';

/** A copy of some rows of a checked matrix, in floats of `itemBytes` bytes. */
export function* copyRows(
  x: Data,
  rows: readonly number[],
  itemBytes = Math.max(4, x.data.BYTES_PER_ELEMENT),
): Steps<Data> {
  const startOf = (row: number): number => (isSparse(x) ? x.indptr[row] : row * x.cols);
  const starts = new Float64Array(rows.length + 1);
  yield* eachIndex(rows.length, 4, (i) => {
    starts[i + 1] = starts[i] + startOf(rows[i] + 1) - startOf(rows[i]);
  });
  const stored = starts[rows.length];
  const bytes = stored * (itemBytes + (isSparse(x) ? 4 : 0));
  requireMemory(bytes, `Copying ${rows.length} rows of X`, 'Use fewer rows or columns');
  const gather = (
    from: DenseValues | Int32Array | Uint32Array,
    to: FloatArray | Int32Array,
  ): Steps =>
    eachIndex(rows.length, 32 + stored / (rows.length || 1), (i) => {
      to.set(from.subarray(startOf(rows[i]), startOf(rows[i] + 1)), starts[i]);
    });
  const data = allocate<FloatArray>(itemBytes === 4 ? Float32Array : Float64Array, stored);
  yield* gather(x.data, data);
  const dense = { rows: rows.length, cols: x.cols, data };
  if (!isSparse(x)) return dense;
  const indices = allocate(Int32Array, stored);
  yield* gather(x.indices, indices);
  return { ...dense, indptr: new Int32Array(starts), indices };
}

/** A copy of the given rows, counted from 0, in the given order. Sparse data stays sparse. */
export function takeRows(X: SparseLike, rows: ArrayLike<number>): SparseMatrix<Float64Array>;
export function takeRows(X: DenseLike, rows: ArrayLike<number>): DenseMatrix<Float64Array>;
export function takeRows(
  X: MatrixLike,
  rows: ArrayLike<number>,
): DenseMatrix<Float64Array> | SparseMatrix<Float64Array>;
export function takeRows(X: MatrixLike, rows: ArrayLike<number>): Data {
  const x = new Backend({ backend: 'js' }).performSync(readMatrix(X, 'X'));
  const rowNumber = numberWhere(
    `a row of X, which has ${x.rows} counted from 0`,
    (row) => Number.isInteger(row) && row >= 0 && row < x.rows,
  );
  return finish(copyRows(x, listOf(rowNumber)(rows, 'rows'), 8));
}
