import {
  addTo,
  cholesky,
  choleskySolve,
  combine,
  countAbove,
  crossProduct,
  gramOfColumns,
  innerProduct,
  multiply,
  symmetricEigen,
  whitenedVectors,
} from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { type Matrix, Reusable, zeros } from '../core/matrix.js';
import { keepCentered } from '../operator/operator.js';
import type { Iterate, ResidualSizes } from './iterate.js';
import type { Preconditioner } from './preconditioners.js';

/** An orthonormal basis of the block's columns, without those that depend on the others. */
export async function orthonormalize(
  backend: Backend,
  block: Matrix,
  memory = new Reusable(),
): Promise<Matrix> {
  const spectrum = await symmetricEigen(backend, await gramOfColumns(backend, block));
  const rank = countAbove(spectrum.values, 1e-12 * spectrum.values[0]);
  const whitening = whitenedVectors(spectrum, rank);
  return multiply(backend, block, whitening, { out: memory.shaped(block.rows, rank) });
}

/** Writes A(AᵀP) to `out`, for a P with orthonormal columns. */
export type Sweep = (p: Matrix, out: Matrix) => Promise<Matrix>;

/**
 * Block conjugate gradients (Ji and Li's breakdown-free form) for the correction D that solves
 * (AAᵀ + λI)D = R. All blocks have n rows: P is the search block, Q = (AAᵀ + λI)P, and W = M⁻¹R.
 */
export class Search {
  readonly correction: Matrix;
  readonly #iterate: Iterate;
  readonly #preconditioner: Preconditioner;
  readonly #r: Matrix;
  readonly #w: Matrix;
  readonly #memory = { p: new Reusable(), q: new Reusable(), fitted: new Reusable() };
  #last: { p: Matrix; q: Matrix; factor: Matrix } | undefined;
  sizes: ResidualSizes;

  /** Overwrites the iterate's residual, which its next correction computes afresh. */
  static async start(iterate: Iterate, preconditioner: Preconditioner): Promise<Search> {
    const w = await preconditioner.solve(iterate.residual);
    return new Search(iterate, preconditioner, w, await iterate.measure(iterate.residual, w));
  }

  private constructor(
    iterate: Iterate,
    preconditioner: Preconditioner,
    w: Matrix,
    sizes: ResidualSizes,
  ) {
    this.correction = zeros(w.rows, w.cols);
    this.#iterate = iterate;
    this.#preconditioner = preconditioner;
    this.#r = iterate.residual;
    this.#w = w;
    this.sizes = sizes;
  }

  /** One pass over the data. Returns false, and changes nothing, if there is nowhere left to go. */
  async step(sweep: Sweep): Promise<boolean> {
    const { operator, lambda } = this.#iterate.problem;
    const { backend } = operator;
    if (!(this.sizes.energy > 0)) return false;
    const p = await keepCentered(
      operator,
      await orthonormalize(backend, await this.#conjugated(), this.#memory.p),
    );
    const q = await sweep(p, this.#memory.q.shaped(p.rows, p.cols));
    await addTo(backend, q, lambda, p);
    const factor = await cholesky(backend, await crossProduct(backend, p, q));
    if (!factor) return false;
    const alpha = await choleskySolve(backend, factor, await crossProduct(backend, p, this.#r));
    await multiply(backend, p, alpha, { beta: 1, out: this.correction });
    await multiply(backend, q, alpha, { alpha: -1, beta: 1, out: this.#r });
    await this.#preconditioner.solve(this.#r, this.#w);
    this.sizes = await this.#iterate.measure(this.#r, this.#w);
    this.#last = { p, q, factor };
    return true;
  }

  /** D += W: a step of Algorithm 1, which needs no pass of its own. */
  async addFreeStep(): Promise<void> {
    await addTo(this.#iterate.problem.operator.backend, this.correction, 1, this.#w);
  }

  /** ‖G‖² after the first correction: tr(DᵀAAᵀD), where AAᵀD = Ω − R − λD. */
  async squaredWeightNorm(): Promise<number> {
    const { operator, targets, lambda } = this.#iterate.problem;
    const along = (m: Matrix): Promise<number> =>
      innerProduct(operator.backend, this.correction, m);
    const { rows, cols } = this.correction;
    const fitted = this.#memory.fitted.shaped(rows, cols);
    await combine(operator.backend, [1, targets], [-lambda, this.correction], fitted);
    return (await along(fitted)) - (await along(this.#r));
  }

  /** W, less its part along the last search block, scaled so that its Gram matrix cannot overflow. */
  async #conjugated(): Promise<Matrix> {
    const { backend } = this.#iterate.problem.operator;
    const scale = this.sizes.residualNorm / this.sizes.energy;
    if (!this.#last) return combine(backend, [scale, this.#w], [0], this.#w);
    const { p, q, factor } = this.#last;
    const beta = await choleskySolve(backend, factor, await crossProduct(backend, q, this.#w));
    return multiply(backend, p, beta, { alpha: -scale, beta: scale, out: this.#w });
  }
}
