import { addTo, combine, copyOf, gramOfColumns, innerProduct, norm } from '../backend/algebra.js';
import { type Matrix, traceOf, zeros } from '../core/matrix.js';
import { keepCentered } from '../operator/operator.js';
import type { Preconditioner } from './preconditioners.js';
import { type RidgeProblem, type RidgeSolution, weightScale } from './problem.js';

/** The sizes that say how wrong an approximate F is. */
export interface ResidualSizes {
  /** tr(RᵀM⁻¹R) */
  energy: number;
  /** ‖R‖ */
  residualNorm: number;
}

/**
 * An approximate solution of (AAᵀ + λI)F = Ω, with G = AᵀF and its true residual R. G is summed
 * from the corrections, not recomputed from F, so that later ones also mend its rounding.
 */
export class Iterate {
  readonly problem: RidgeProblem;
  readonly coefficients: Matrix;
  readonly residual: Matrix;
  readonly targetNorm: number;
  readonly #fitted: Matrix;
  #weights: Matrix | undefined;
  #weightGram: Matrix;
  #correctionNorms = 0;

  static async atZero(problem: RidgeProblem): Promise<Iterate> {
    const { backend } = problem.operator;
    return new Iterate(
      problem,
      await copyOf(backend, problem.targets),
      await norm(backend, problem.targets),
    );
  }

  private constructor(problem: RidgeProblem, residual: Matrix, targetNorm: number) {
    const { rows, cols } = residual;
    this.problem = problem;
    this.residual = residual;
    this.targetNorm = targetNorm;
    this.coefficients = zeros(rows, cols);
    this.#fitted = zeros(rows, cols);
    this.#weightGram = zeros(cols, cols);
  }

  /** ‖G‖² */
  get squaredWeightNorm(): number {
    return traceOf(this.#weightGram);
  }

  /** Adds `correction` to F, at the cost of one pass over the data. */
  async correct(correction: Matrix): Promise<void> {
    const { operator, targets, lambda } = this.problem;
    const { backend } = operator;
    const projection = zeros(operator.cols, correction.cols);
    // The old residual is of no more use, so its memory serves until the new one is formed.
    const out = this.residual;
    await addTo(backend, this.#fitted, 1, await operator.sweep(correction, { out, projection }));
    await addTo(backend, this.coefficients, 1, correction);
    this.#weights = this.#weights ? await addTo(backend, this.#weights, 1, projection) : projection;
    this.#weightGram = await gramOfColumns(backend, this.#weights);
    this.#correctionNorms += await norm(
      backend,
      await combine(backend, [lambda, correction], [0], out),
    );
    await combine(backend, [1, targets], [-1, this.#fitted], this.residual);
    await keepCentered(operator, await addTo(backend, this.residual, -lambda, this.coefficients));
  }

  /** Measures a residual R, given M⁻¹R. */
  async measure(residual: Matrix, preconditioned: Matrix): Promise<ResidualSizes> {
    const { backend } = this.problem.operator;
    const energy = Math.abs(await innerProduct(backend, residual, preconditioned));
    return { energy, residualNorm: await norm(backend, residual) };
  }

  /** The relative error of a G of the given size, whose residual has the given sizes. */
  estimate(
    { energy, residualNorm }: ResidualSizes,
    { overshoot }: Preconditioner,
    squaredWeightNorm = this.squaredWeightNorm,
  ): number {
    const likely = Math.sqrt(energy * Math.min(overshoot, 1e4));
    const certain = residualNorm / (2 * Math.sqrt(this.problem.lambda));
    const ofWeights =
      Math.min(likely, certain) / weightScale(this.problem, this.targetNorm, squaredWeightNorm);
    // A column far larger than the rest has a weight too small to show in ‖G‖, yet it shows in AG.
    return Math.max(ofWeights, residualNorm / (100 * this.targetNorm || 1));
  }

  /** The relative error that rounding in AᵀF leaves in G. No residual shows it. */
  get roundingError(): number {
    const { statistics, lambda } = this.problem;
    const absolute =
      (Number.EPSILON / 4) * (Math.sqrt(statistics.squaredNorm) / lambda) * this.#correctionNorms;
    return absolute / weightScale(this.problem, this.targetNorm, this.squaredWeightNorm);
  }

  solution(outcome: RidgeSolution['outcome'], errorEstimates: number[]): RidgeSolution {
    const weights = this.#weights ?? zeros(this.problem.operator.cols, this.coefficients.cols);
    return { weights, weightGram: this.#weightGram, fitted: this.#fitted, outcome, errorEstimates };
  }
}
