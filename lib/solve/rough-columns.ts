// Tall data with few targets: AᵀA in 16-bit integers, and refinement against the data in doubles.
import { addTo, choleskySolve, combine, gramOfColumns, norm } from '../backend/algebra.js';
import { type Matrix, traceOf, zeros } from '../core/matrix.js';
import { keepCentered } from '../operator/operator.js';
import { ColumnPath } from '../ridge/column-path.js';
import type { RidgeProblem, RidgeSolution, Stopping } from './problem.js';
import { meetsTolerance, roundingNoise, shareDone, weightScale } from './problem.js';

// With λ this many times the rounding of any column, a step leaves at most a fifth of the error.
// A correction is then a fair measure of the error that it mends.
const leastRidgeOverNoise = 100;

/** Whether λ drowns the rounding of the integers. The statistics tell, before any Gram matrix. */
export function roughColumnsSuffice({ operator, statistics, lambda }: RidgeProblem): boolean {
  const { variances, mean, scale } = statistics;
  const largest = variances.reduce((most, variance, j) => {
    const square = variance + (operator.centered ? 0 : mean[j] ** 2);
    return Math.max(most, square * (scale ? scale[j] ** 2 : 1));
  }, 0);
  return lambda > leastRidgeOverNoise * roundingNoise[16] * operator.rows * largest;
}

/** Overwrites `gram`. The last correction only measures the error, so that Z stays AG. */
export async function refineFromRoughColumns(
  problem: RidgeProblem,
  gram: Matrix,
  stopping: Stopping,
): Promise<RidgeSolution> {
  const { operator, targets, lambda } = problem;
  const { backend } = operator;
  const weights = zeros(operator.cols, targets.cols);
  const errorEstimates: number[] = [];
  const factor = await new ColumnPath(operator, gram).factor(lambda, { inPlace: true });
  const targetNorm = await norm(backend, targets);
  const correctionFor = async (misfit: Matrix): Promise<Matrix> => {
    const gradient = await addTo(backend, await operator.transposeTimes(misfit), -lambda, weights);
    return factor ? choleskySolve(backend, factor, gradient) : gradient;
  };
  let correction = await correctionFor(targets);
  let misfit: Matrix | undefined;
  for (let steps = 1; ; steps++) {
    const weightGram = await gramOfColumns(backend, await addTo(backend, weights, 1, correction));
    const fitted = await keepCentered(operator, await operator.times(weights));
    misfit = await combine(backend, [1, targets], [-1, fitted], misfit);
    correction = await correctionFor(misfit);
    const scale = weightScale(problem, targetNorm, traceOf(weightGram));
    const estimate = factor ? (await norm(backend, correction)) / scale : Infinity;
    const isGaining = estimate < (errorEstimates.at(-1) ?? 1) / 4;
    errorEstimates.push(estimate);
    backend.progress.enter('iterating', shareDone(estimate, steps, stopping));
    const converged = meetsTolerance(estimate, stopping);
    if (converged || !isGaining || steps >= stopping.maxSteps) {
      const outcome = converged ? 'converged' : 'unfinished';
      return { weights, weightGram, fitted, outcome, errorEstimates };
    }
  }
}
