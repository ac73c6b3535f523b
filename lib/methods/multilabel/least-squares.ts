import { addTo, combine, countAbove, norm, spectralSolve } from '../../backend/algebra.js';
import { requireMemory } from '../../backend/memory.js';
import { tolerate } from '../../core/errors.js';
import { columnRange, type Matrix, zeros } from '../../core/matrix.js';
import { type DataOperator, isWide, keepCentered } from '../../operator/operator.js';
import { openPath } from '../../ridge/open-path.js';
import type { RidgePath } from '../../ridge/path.js';
import type { SolverName } from '../../solve/planner.js';
import { resolvedSpectrum } from '../../solve/resolved-spectrum.js';
import { type RidgeResult, solveRidge } from '../../solve/ridge.js';

/** Minimise ‖AV − targets‖² + λ‖V‖². */
export interface LeastSquares {
  operator: DataOperator;
  targets: Matrix;
  /** Squared singular values of A up to this are the rounding of how it was made. */
  noise: number;
  /** Of the operator. Its Gram matrix is paid for, so the exact solver is tried first. */
  path?: RidgePath;
}

export interface Solution {
  /** V */
  weights: Matrix;
  /** AV, if the solver computed it row by row, so that equal rows tie exactly. */
  fitted?: Matrix;
}

export const tolerance = 1e-6;

/** V = A⁺·targets, from the smaller Gram matrix, with one refinement against the data. */
async function minimumNorm({ operator, targets, noise }: LeastSquares): Promise<Matrix> {
  const { backend, rows, cols } = operator;
  const wide = isWide(operator);
  requireMemory(
    8 * Math.min(rows, cols) * (6 * Math.min(rows, cols) + Math.max(rows, cols)),
    'Solving with lambda 0',
    'Use a positive lambda or a sketch',
  );
  const back = async (p: Matrix): Promise<Matrix> =>
    operator.transposeTimes(await keepCentered(operator, p));
  const spectrum = await resolvedSpectrum(operator, (await openPath(operator)).surrender());
  const rank = countAbove(spectrum.values, noise);
  const weights = zeros(cols, targets.cols);
  if (rank === 0) return weights;
  const kept = {
    values: spectrum.values.slice(0, rank),
    vectors: columnRange(spectrum.vectors, 0, rank),
  };
  const invert = (b: Matrix): Promise<Matrix> => spectralSolve(backend, kept, 0, b);
  for (let step = 0; step < 2; step++) {
    const fitted = step === 0 ? undefined : await operator.times(weights);
    const misfit = await combine(backend, [1, targets], [-1, fitted]);
    const correction = await (wide ? back(await invert(misfit)) : invert(await back(misfit)));
    await addTo(backend, weights, 1, correction);
  }
  return weights;
}

export async function solveLeastSquares(
  problem: LeastSquares,
  lambda: number,
  seed: number,
): Promise<Solution> {
  const { operator, targets, noise } = problem;
  const { squaredNorm } = await operator.statistics();
  if (squaredNorm <= noise || (await norm(operator.backend, targets)) === 0)
    return { weights: zeros(operator.cols, targets.cols) };
  if (lambda === 0) return { weights: await minimumNorm(problem) };
  const solveBy = (a: DataOperator, solver: SolverName): Promise<RidgeResult> =>
    solveRidge(a, targets, { solver, tolerance, seed, lambda });
  const served = problem.path?.serving(operator);
  const exact =
    served && (await solveBy(served, 'exact').catch(tolerate('TOO_LARGE', 'NOT_CONVERGED')));
  const { solution, report } = exact ?? (await solveBy(operator, 'auto'));
  const byRow = report.solver === 'exact' && operator.rows > operator.cols;
  return { weights: solution.weights, fitted: byRow ? solution.fitted : undefined };
}
