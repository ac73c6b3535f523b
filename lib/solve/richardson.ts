import { Iterate } from './iterate.js';
import type { Preconditioner } from './preconditioners.js';
import type { RidgeProblem, RidgeSolution, Stopping } from './problem.js';
import { meetsTolerance, shareDone } from './problem.js';

export interface RichardsonOptions {
  /** Gives a fresh preconditioner for each step after the first. */
  redraw?: (step: number) => Promise<Preconditioner>;
  /** The targets have no part in the null space of Aᵀ, so F is never large enough to blur G. */
  deflated?: boolean;
}

/**
 * Algorithm 1 of Chowdhury, Yang and Drineas: F += M⁻¹R, where their L is our residual R. With the
 * exact Gram matrix as M, this is iterative refinement.
 */
export async function richardson(
  problem: RidgeProblem,
  first: Preconditioner,
  stopping: Stopping,
  { redraw, deflated = false }: RichardsonOptions = {},
): Promise<RidgeSolution> {
  const { progress } = problem.operator.backend;
  const iterate = await Iterate.atZero(problem);
  const estimates: number[] = [];
  let preconditioner = first;
  let correction = await preconditioner.solve(iterate.residual);
  const energies = [(await iterate.measure(iterate.residual, correction)).energy];
  for (let step = 1; ; step++) {
    await iterate.correct(correction);
    await stopping.onStep?.(iterate.coefficients);
    correction = await preconditioner.solve(iterate.residual);
    const sizes = await iterate.measure(iterate.residual, correction);
    const estimate = Math.max(
      iterate.estimate(sizes, preconditioner),
      deflated ? 0 : iterate.roundingError,
    );
    estimates.push(estimate);
    energies.push(sizes.energy);
    progress.enter('iterating', shareDone(estimate, step, stopping));

    const overflowed = !Number.isFinite(sizes.energy + iterate.squaredWeightNorm);
    if (overflowed || (!stopping.exhaust && isDiverging(energies)))
      return iterate.solution('diverged', estimates);
    const converged = meetsTolerance(estimate, stopping);
    if (step === stopping.maxSteps || (converged && !stopping.exhaust)) {
      return iterate.solution(converged ? 'converged' : 'unfinished', estimates);
    }
    if (redraw) {
      preconditioner = await redraw(step);
      correction = await preconditioner.solve(iterate.residual);
    }
  }
}

/** The error has grown three steps running, and is above where it began. */
function isDiverging(energies: readonly number[]): boolean {
  if (energies.length < 4) return false;
  const [a, b, c, d] = energies.slice(-4);
  return a < b && b < c && c < d && d > energies[0];
}
