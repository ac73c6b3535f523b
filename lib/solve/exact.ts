import {
  addTo,
  choleskySolve,
  combine,
  crossProduct,
  gramOfColumns,
  multiply,
  norm,
  spectralSolve,
} from '../backend/algebra.js';
import { largestRidge } from '../backend/kernels/small-fit.js';
import { requireMemory } from '../backend/memory.js';
import { notConverged } from '../core/errors.js';
import { type Matrix, traceOf, zeros } from '../core/matrix.js';
import { weightOfAll } from '../core/total-weight.js';
import { keepCentered } from '../operator/operator.js';
import type { ColumnPath } from '../ridge/column-path.js';
import type { RowPath } from '../ridge/row-path.js';
import { inverseOf, type Preconditioner } from './preconditioners.js';
import type { RidgeProblem, RidgeSolution } from './problem.js';
import { gramError, meetsTolerance, uncheckedError, weightScale } from './problem.js';
import { resolvedSpectrum } from './resolved-spectrum.js';
import { richardson } from './richardson.js';

const maxRefinements = 8;

/** The pseudo-inverse of a Gram matrix plus λ, for when Cholesky is not accurate enough. */
async function spectralInverse(
  { operator, statistics, lambda }: RidgeProblem,
  gram: Matrix,
): Promise<{ range: Matrix; solve: (b: Matrix) => Promise<Matrix> }> {
  const { backend } = operator;
  requireMemory(
    6 * gram.data.byteLength,
    'Solving so ill-conditioned a problem',
    'Use a larger lambda or standardize',
  );
  const spectrum = await resolvedSpectrum(operator, gram);
  // A whole column below the null level would be dropped without trace.
  const smallestColumn = weightOfAll(operator) * statistics.smallestVariance;
  if (smallestColumn < 100 * spectrum.nullLevel && smallestColumn > 1e-20 * lambda) {
    throw notConverged(
      "X's columns differ so much in size that the small ones are lost in the rounding of the large. Rescale them; in fitRfda, standardize: true does that.",
    );
  }
  return { range: spectrum.vectors, solve: (b) => spectralSolve(backend, spectrum, lambda, b) };
}

/** One solve and half a pass, where λ is in the range that makes checking it needless. */
async function solveUnchecked(
  problem: RidgeProblem,
  inverse: Preconditioner,
): Promise<RidgeSolution> {
  const { operator, targets, lambda } = problem;
  const { backend } = operator;
  const f = await inverse.solve(targets);
  const weights = await operator.transposeTimes(f);
  const fitted = await combine(backend, [1, targets], [-lambda, f]);
  // GᵀG = FᵀAAᵀF = FᵀZ, which has n rows to sum and not d.
  const weightGram = await crossProduct(backend, f, fitted);
  const residualBound = gramError(problem) * lambda * (await norm(backend, f));
  const scale = weightScale(problem, await norm(backend, targets), traceOf(weightGram));
  const errorEstimates = [residualBound / (2 * Math.sqrt(lambda) * scale)];
  return { weights, weightGram, fitted, outcome: 'converged', errorEstimates };
}

/** Solves through AAᵀ, whose path it spends, refining against the data wherever that matrix may have lost digits. */
export async function solveByRowGram(
  problem: RidgeProblem,
  path: RowPath,
  tolerance: number,
): Promise<RidgeSolution> {
  const { operator, statistics, targets, lambda } = problem;
  const { backend } = operator;
  const stopping = { tolerance, maxSteps: maxRefinements, exhaust: false };
  // Within this bound Cholesky cannot fail, so the factor takes the place of the Gram matrix.
  const benign = gramError(problem) < uncheckedError(tolerance);
  const inverse = await inverseOf(path, lambda, { inPlace: benign });
  if (inverse) {
    if (benign && lambda * operator.rows < largestRidge * statistics.squaredNorm) {
      const solution = await solveUnchecked(problem, inverse);
      if (meetsTolerance(solution.errorEstimates[0], stopping)) return solution;
    }
    const solution = await richardson(problem, inverse, stopping);
    if (solution.outcome === 'converged') return solution;
  }
  const gram = benign ? await operator.rowGram() : path.surrender();
  const { range, solve } = await spectralInverse(problem, gram);
  const reachable = await multiply(backend, range, await crossProduct(backend, range, targets));
  const pseudoInverse = {
    overshoot: 1,
    solve: async (r: Matrix) => keepCentered(operator, await solve(r)),
  };
  return richardson(
    { ...problem, targets: await keepCentered(operator, reachable) },
    pseudoInverse,
    stopping,
    { deflated: true },
  );
}

/** G += solve(Aᵀ(Ω − AG) − λG) until a correction is small enough. */
async function refineColumns(
  problem: RidgeProblem,
  solve: (gradient: Matrix) => Promise<Matrix>,
  tolerance: number,
  knownError: number,
): Promise<RidgeSolution> {
  const { operator, targets, lambda } = problem;
  const { backend } = operator;
  const targetNorm = await norm(backend, targets);
  const weights = zeros(operator.cols, targets.cols);
  const errorEstimates: number[] = [];
  let misfit = targets;
  for (let steps = 1; ; steps++) {
    const correction = await solve(
      await addTo(backend, await operator.transposeTimes(misfit), -lambda, weights),
    );
    const weightGram = await gramOfColumns(backend, await addTo(backend, weights, 1, correction));
    const fitted = await keepCentered(operator, await operator.times(weights));
    const change =
      (await norm(backend, correction)) / weightScale(problem, targetNorm, traceOf(weightGram));
    errorEstimates.push(Math.min(change, knownError));
    const converged = meetsTolerance(errorEstimates[steps - 1], { tolerance });
    if (converged || steps === maxRefinements || !Number.isFinite(change)) {
      const outcome = converged ? 'converged' : 'unfinished';
      return { weights, weightGram, fitted, outcome, errorEstimates };
    }
    misfit = await combine(backend, [1, targets], [-1, fitted]);
  }
}

/** Solves through AᵀA, for tall data. */
export async function solveByColumnGram(
  problem: RidgeProblem,
  path: ColumnPath,
  tolerance: number,
): Promise<RidgeSolution> {
  const { operator, lambda } = problem;
  const { backend } = operator;
  const factor = await path.factor(lambda);
  if (factor && path.pivotsHold(factor)) {
    const solution = await refineColumns(
      problem,
      (b) => choleskySolve(backend, factor, b),
      tolerance,
      gramError(problem),
    );
    if (solution.outcome === 'converged') return solution;
  }
  const { solve } = await spectralInverse(problem, path.surrender());
  return refineColumns(problem, solve, tolerance, Infinity);
}
