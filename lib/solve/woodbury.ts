import { cholesky, choleskySolve } from '../backend/algebra.js';
import { overflowError } from '../backend/inspect.js';
import { scaleRows } from '../backend/kernels/elementwise.js';
import { addColumnSquares, scaleSparse } from '../backend/kernels/sparse-layout.js';
import { sparseGram, sparseTimes, transposeSparse } from '../backend/sparse-algebra.js';
import { Reusable, sparseTop, traceOf, zeros } from '../core/matrix.js';
import { keepCentered, type SparseStorage } from '../operator/operator.js';
import type { Preconditioner } from './preconditioners.js';
import type { RidgeProblem } from './problem.js';

/**
 * For sparse data: M = D + BBᵀ, where B (n×count) is the heaviest columns, and the diagonal D is λ
 * plus what the other columns add to the diagonal of AAᵀ. With E = D⁻¹B, Woodbury's identity gives
 * M⁻¹ = D⁻¹ − E(I + BᵀE)⁻¹Eᵀ.
 */
export async function woodburyPreconditioner(
  { operator, lambda, statistics }: RidgeProblem,
  { sharedColumns, ownSquares }: SparseStorage,
  count: number,
): Promise<Preconditioner> {
  const { backend, rows } = operator;
  const diagonal = ownSquares.slice();
  const rest = {
    ...sharedColumns,
    rows: sharedColumns.rows - count,
    indptr: sharedColumns.indptr.subarray(count),
  };
  await backend.run(addColumnSquares, { x: rest, sums: diagonal });
  // The identity subtracts, and would cancel to nothing in a row whose diagonal is far too small.
  const ridge = Math.max(lambda, 1e-10 * statistics.squaredNorm);
  const inverses = diagonal.map((value) => 1 / (value + ridge));
  const roots = inverses.map(Math.sqrt);

  // Scaled once, the columns give BᵀE as a Gram matrix. Scaled again, they are E.
  const heaviest = sparseTop(sharedColumns, count);
  const transposed = { ...heaviest, data: heaviest.data.slice() };
  await backend.run(scaleSparse, { x: transposed, columnFactors: roots });
  const e = await transposeSparse(backend, transposed);
  const inner = await sparseGram(backend, transposed, e);
  await backend.run(scaleSparse, { x: transposed, columnFactors: roots });
  await backend.run(scaleSparse, { x: e, rowFactors: roots });
  const factor = await cholesky(backend, inner, {
    ridge: 1 + 64 * Number.EPSILON * traceOf(inner),
    out: inner,
  });
  if (!factor) throw overflowError('X');

  const scratch = new Reusable();
  return {
    overshoot: (ridge + diagonal.reduce((sum, value) => sum + value, 0) / rows) / lambda,
    async solve(residual, out = zeros(rows, residual.cols)) {
      const along = await sparseTimes(
        backend,
        transposed,
        residual,
        scratch.shaped(count, residual.cols),
      );
      await sparseTimes(backend, e, await choleskySolve(backend, factor, along), out);
      await backend.run(scaleRows, { factors: inverses, a: residual, beta: -1, b: out, out });
      return keepCentered(operator, out);
    },
  };
}
