import { gramRounding } from '../backend/kernels/small-fit.js';
import type { Matrix } from '../core/matrix.js';
import type { DataOperator } from '../operator/operator.js';
import type { ColumnStatistics } from '../operator/statistics.js';

/** Find G = Aᵀ(AAᵀ + λI)⁻¹Ω, which is also (AᵀA + λI)⁻¹AᵀΩ. A is n×d, Ω is n×k and G is d×k. */
export interface RidgeProblem {
  operator: DataOperator;
  statistics: ColumnStatistics;
  /** Ω. If A is centred, so are its columns. */
  targets: Matrix;
  lambda: number;
}

export interface Stopping {
  /** On the relative error of G. */
  tolerance: number;
  maxSteps: number;
  /** Run all `maxSteps`, whatever the error does. */
  exhaust: boolean;
  /** Give up once more steps than this seem to remain. */
  patience?: number;
  /** Called with F after each step, where G = AᵀF. */
  onStep?: (coefficients: Matrix) => Promise<void>;
}

export interface RidgeSolution {
  /** G */
  weights: Matrix;
  /** GᵀG */
  weightGram: Matrix;
  /** Z = AG */
  fitted: Matrix;
  outcome: 'converged' | 'unfinished' | 'diverged';
  /** The estimated relative error of G after each step. */
  errorEstimates: number[];
  /** If G is as good as exact: a bound on the error of Z. */
  rounding?: number;
}

/** Estimates can be a little low, so solvers aim for half of the tolerance. */
export function meetsTolerance(estimate: number, { tolerance }: { tolerance: number }): boolean {
  return estimate <= tolerance / 2;
}

/** The rounding in the Gram matrix as a share of λ, which bounds the relative error of a solve. */
export function gramError({ statistics, lambda }: RidgeProblem): number {
  return gramRounding(statistics.squaredNorm) / lambda;
}

/** The largest bound on a solve's error that needs no check against the data. */
export function uncheckedError(tolerance: number): number {
  return Math.min(tolerance / 4, 1e-3);
}

/** About the mean square of the rounding in integers of each width, as a share of the data's. */
export const roundingNoise = { 16: 1e-7, 8: 1e-3 };

/**
 * Whether sweeps in 32-bit floats can reach the tolerance. `ridge` is λ as a share of a row's squared
 * length: the smaller it is, the more AᵀP cancels.
 */
export function floatsSuffice(ridge: number, demands: { tolerance: number }): boolean {
  return meetsTolerance(1e-7 * Math.sqrt(1 + 1 / ridge), demands);
}

/**
 * What errors in G are measured against: ‖G‖, unless that is only rounding, as it is when no column
 * says anything about the targets.
 */
export function weightScale(
  { statistics, lambda }: RidgeProblem,
  targetNorm: number,
  squaredNorm: number,
): number {
  const least =
    (1e-7 * targetNorm * Math.sqrt(statistics.squaredNorm)) / (statistics.squaredNorm + lambda);
  return Math.max(Math.sqrt(Math.max(0, squaredNorm)), least, Number.MIN_VALUE);
}

/** The share of the work that is done, for an error that falls by a constant factor a step. */
export function shareDone(estimate: number, steps: number, stopping: Stopping): number {
  if (stopping.exhaust) return steps / stopping.maxSteps;
  const digits = Math.log(estimate) / Math.log(stopping.tolerance / 2);
  return digits > 0 ? Math.min(1, digits) : 0;
}

/** Whether the solvers' arithmetic has room for this λ, beside data with this ‖A‖². */
export function isProportionate(lambda: number, squaredNorm: number): boolean {
  return lambda > Math.max(1e-100 * squaredNorm, 1e-280) && lambda < 1e25 * squaredNorm;
}
