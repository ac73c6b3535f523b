import { addTo, copyOf } from '../backend/algebra.js';
import { Search, type Sweep } from './block-search.js';
import { Iterate } from './iterate.js';
import type { Preconditioner } from './preconditioners.js';
import type { RidgeProblem, RidgeSolution, Stopping } from './problem.js';
import { floatsSuffice, meetsTolerance, shareDone } from './problem.js';

// Rounds that end with the true residual still too large, before rounding is taken to have won.
const maxRounds = 6;

/**
 * Block PCG. Its steps keep only n×k blocks. A closing pass then forms G and the true residual, and
 * if that is not small enough after all, another round starts from it.
 */
export async function blockPcg(
  problem: RidgeProblem,
  preconditioner: Preconditioner,
  stopping: Stopping,
): Promise<RidgeSolution> {
  const iterate = await Iterate.atZero(problem);
  const estimates: number[] = [];
  for (let round = 1; ; round++) {
    const search = await Search.start(iterate, preconditioner);
    const hopeful = await runRound(search, iterate, preconditioner, stopping, estimates);
    if (!hopeful) return iterate.solution('unfinished', estimates);
    await iterate.correct(search.correction);
    const sizes = await iterate.measure(
      iterate.residual,
      await preconditioner.solve(iterate.residual, search.correction),
    );
    const estimate = Math.max(iterate.estimate(sizes, preconditioner), iterate.roundingError);
    estimates[estimates.length - 1] = estimate;
    if (meetsTolerance(estimate, stopping)) return iterate.solution('converged', estimates);
    if (
      estimates.length >= stopping.maxSteps ||
      round === maxRounds ||
      !meetsTolerance(iterate.roundingError, stopping)
    ) {
      return iterate.solution('unfinished', estimates);
    }
  }
}

/** The first round may sweep in floats, since the closing pass checks it in doubles. */
function chooseSweep(problem: RidgeProblem, stopping: Stopping, isFirstRound: boolean): Sweep {
  const { operator, statistics, lambda } = problem;
  const { storage, rows } = operator;
  const ridge = (lambda * rows) / statistics.squaredNorm;
  const rough =
    isFirstRound && !stopping.exhaust && floatsSuffice(ridge, stopping) && storage.kind === 'dense'
      ? storage.roughSweep
      : undefined;
  return rough ?? ((p, out) => operator.sweep(p, { out }));
}

/** How many more steps the tolerance needs, at the pace since the quick first ones. */
function stepsToGo(estimates: readonly number[], { tolerance }: Stopping): number {
  const steps = estimates.length - 1;
  if (steps < 9) return 0;
  const from = Math.floor(steps / 3);
  const gain = Math.log(estimates[from] / estimates[steps]) / (steps - from);
  return gain > 0 ? Math.log((2 * estimates[steps]) / tolerance) / gain : 3 * steps;
}

/**
 * Steps until the closing pass can be expected to confirm the tolerance, adding to `estimates`.
 * Returns false if another route would be quicker.
 */
async function runRound(
  search: Search,
  iterate: Iterate,
  preconditioner: Preconditioner,
  stopping: Stopping,
  estimates: number[],
): Promise<boolean> {
  const { backend } = iterate.problem.operator;
  const isFirstRound = estimates.length === 0;
  const sweep = chooseSweep(iterate.problem, stopping, isFirstRound);
  let squaredWeightNorm = iterate.squaredWeightNorm;
  let slowestRate = 0;
  let moving = true;
  while (estimates.length < stopping.maxSteps) {
    const before = search.sizes.energy;
    moving &&= await search.step(sweep);
    // ‖G‖ settles long before the error does.
    if (isFirstRound && !((estimates.at(-1) ?? 1) < 0.01))
      squaredWeightNorm = await search.squaredWeightNorm();
    const estimate = iterate.estimate(search.sizes, preconditioner, squaredWeightNorm);
    estimates.push(estimate);
    backend.progress.enter('iterating', shareDone(estimate, estimates.length, stopping));
    await stopping.onStep?.(
      await addTo(backend, await copyOf(backend, search.correction), 1, iterate.coefficients),
    );
    if (stopping.exhaust) continue;
    if (!moving || meetsTolerance(estimate, stopping)) break;
    if (stepsToGo(estimates, stopping) > (stopping.patience ?? Infinity)) return false;

    // Near AAᵀ + λI, a plain step gains almost as much as a conjugate one, and the closing pass
    // can check it.
    slowestRate = Math.max(slowestRate, Math.sqrt(search.sizes.energy / before));
    const expected = 2 * slowestRate * estimate;
    if (
      slowestRate < 0.25 &&
      meetsTolerance(expected, stopping) &&
      estimates.length < stopping.maxSteps
    ) {
      await search.addFreeStep();
      estimates.push(expected);
      break;
    }
  }
  return true;
}
