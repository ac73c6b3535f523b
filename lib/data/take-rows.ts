import { Backend } from '../backend/backend.js';
import { copyRows } from '../backend/copy-rows.js';
import { readMatrix } from '../backend/inspect.js';
import * as is from '../core/checks.js';
import type {
  Data,
  DenseLike,
  DenseMatrix,
  MatrixLike,
  SparseLike,
  SparseMatrix,
} from '../core/matrix.js';
import { finish } from '../core/steps.js';

/** A copy of the given rows, counted from 0, in the given order. Sparse data stays sparse. */
export function takeRows(X: SparseLike, rows: ArrayLike<number>): SparseMatrix<Float64Array>;
export function takeRows(X: DenseLike, rows: ArrayLike<number>): DenseMatrix<Float64Array>;
export function takeRows(
  X: MatrixLike,
  rows: ArrayLike<number>,
): DenseMatrix<Float64Array> | SparseMatrix<Float64Array>;
export function takeRows(X: MatrixLike, rows: ArrayLike<number>): Data {
  const x = new Backend({ backend: 'js' }).performSync(readMatrix(X, 'X'));
  const rowNumber = is.numberWhere(
    `a row of X, which has ${x.rows} counted from 0`,
    (row) => Number.isInteger(row) && row >= 0 && row < x.rows,
  );
  return finish(copyRows(x, is.listOf(rowNumber)(rows, 'rows'), 8));
}
