// Sparse linear algebra in the words of the algorithms.
import type { IndexArray, Matrix, SparseMatrix } from '../core/matrix.js';
import { sparseTop, sparseZeros, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { Backend } from './backend.js';
import { call, type Plan } from './kernel.js';
import * as layout from './kernels/sparse-layout.js';
import * as products from './kernels/sparse-products.js';

/** A sparse matrix of doubles that we made, and may change. */
export type OwnSparse = SparseMatrix<Float64Array>;

/** Xᵀ, with sorted indices and repeated entries added up. */
export function* sparseTransposed(x: SparseMatrix): Plan<OwnSparse> {
  const out = sparseZeros(x.cols, x.rows, x.data.length);
  yield* call(layout.transposeSparse, { x, out });
  return sparseTop(out, out.rows);
}

export function transposeSparse(backend: Backend, x: SparseMatrix): Promise<OwnSparse> {
  return backend.perform(sparseTransposed(x));
}

export function* storedIn({ indptr }: SparseMatrix, rows: ArrayLike<number>): Steps<number> {
  let stored = 0;
  yield* eachIndex(rows.length, 4, (i) => (stored += indptr[rows[i] + 1] - indptr[rows[i]]));
  return stored;
}

/** A copy of the given rows. Pass `stored` where the number of their entries is known. */
export async function takeSparseRows(
  backend: Backend,
  x: SparseMatrix,
  rows: IndexArray,
  stored?: number,
): Promise<OwnSparse> {
  const out = sparseZeros(
    rows.length,
    x.cols,
    stored ?? (await backend.perform(storedIn(x, rows))),
  );
  await backend.run(layout.takeSparseRows, { x, rows, out });
  return out;
}

/** XM */
export async function sparseTimes(
  backend: Backend,
  x: SparseMatrix,
  m: Matrix,
  out = zeros(x.rows, m.cols),
): Promise<Matrix> {
  await backend.run(products.sparseTimes, { x, m, out });
  return out;
}

/** XXᵀ, given Xᵀ with sorted indices. */
export async function sparseGram(
  backend: Backend,
  x: SparseMatrix,
  transposed: SparseMatrix,
): Promise<Matrix> {
  const out = zeros(x.rows, x.rows);
  await backend.run(products.sparseGram, { x, transposed, out });
  return out;
}
