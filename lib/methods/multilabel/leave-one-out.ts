// Every row's fit without that row, from one Cholesky factor. For the few values of λ that the
// search tries, factors cost less than one eigendecomposition, and do not mind the columns' units.
import {
  cholesky,
  choleskySolve,
  combine,
  innerProduct,
  scaleRows,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { solveTriangular } from '../../backend/kernels/linalg.js';
import { halfSquaredNorms } from '../../backend/neighbors.js';
import { type Matrix, traceOf, zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import type { DataOperator } from '../../operator/operator.js';
import type { LeastSquares } from './least-squares.js';

export interface LeftOut {
  /** Each row's target, less its fit without that row. */
  residuals: Matrix;
  /** The sum of their squares. */
  error: number;
}

const largestOrder = 4096;
const mostOperations = 1e11;
const blockWidth = 128;
// A row whose leverage is this near to 1 has no trustworthy fit without itself.
const leastSlack = 1e-10;

/** It depends on sizes alone, so that every machine chooses alike. */
export function leaveOneOutIsAffordable({ rows, cols, storage }: DataOperator): boolean {
  const order = Math.min(rows, cols);
  const entries = storage.kind === 'sparse' ? storage.stored + 8 * rows : rows * cols;
  return order <= largestOrder && (rows <= cols || entries * order <= mostOperations);
}

/** The squared norms of the `rows` rows of map(L⁻ᵀ), a block of columns at a time. */
async function inverseRowSquares(
  backend: Backend,
  factor: Matrix,
  rows: number,
  map: (block: Matrix) => Matrix | Promise<Matrix>,
): Promise<Float64Array> {
  const squares = new Float64Array(rows);
  for (let first = 0; first < factor.rows; first += blockWidth) {
    const b = zeros(factor.rows, Math.min(blockWidth, factor.rows - first));
    for (let k = 0; k < b.cols; k++) b.data[(first + k) * b.cols + k] = 1;
    await backend.run(solveTriangular, { factor, transposed: true, b });
    const halves = await backend.perform(halfSquaredNorms(await map(b)));
    await backend.perform(eachIndex(rows, 2, (i) => (squares[i] += 2 * halves[i])));
  }
  return squares;
}

/** The residual without row i is the residual with it, over 1 − hᵢᵢ. Null where rounding hides that. */
export async function leaveOneOut({
  operator,
  targets,
}: LeastSquares): Promise<(lambda: number) => Promise<LeftOut | null>> {
  const { backend, rows, cols, centered } = operator;
  const wide = rows <= cols;
  const gram = await (wide ? operator.rowGram() : operator.columnGram());
  const moments = wide ? targets : await operator.transposeTimes(targets);
  const out = zeros(gram.rows, gram.rows);
  // A centred AAᵀ is singular along 1. Lifting that eigenvalue keeps its part from swamping the rest.
  const constant = wide && centered ? traceOf(gram) / rows ** 2 : 0;

  return async (lambda) => {
    if (wide && lambda < 1e-13 * traceOf(gram)) return null;
    const factor = await cholesky(backend, gram, { ridge: lambda, constant, out });
    if (!factor) return null;
    const solved = await choleskySolve(backend, factor, await combine(backend, [1, moments], [0]));
    const squares = await inverseRowSquares(backend, factor, rows, (block) =>
      wide ? block : operator.times(block),
    );
    const ofMean = centered ? 1 / rows : 0;
    // For wide data, both the residuals and the slack 1 − hᵢᵢ are divided by λ.
    const slack = squares.map((square) =>
      wide ? square - ofMean / (lambda + rows * constant) : 1 - ofMean - square,
    );
    if (!slack.every((value) => value > (wide ? 0 : leastSlack))) return null;
    const residuals = wide
      ? solved
      : await combine(backend, [1, targets], [-1, await operator.times(solved)]);
    await scaleRows(
      backend,
      slack.map((value) => 1 / value),
      residuals,
      residuals,
    );
    return { residuals, error: await innerProduct(backend, residuals, residuals) };
  };
}
