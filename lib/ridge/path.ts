// Ridge regression for any λ, from one Gram matrix. docs/architecture.md has the formulas.
import { cholesky, copyOf, multiply } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { gramRounding } from '../backend/kernels/small-fit.js';
import type { Whitening } from '../backend/kernels/whiten.js';
import { addOuterProduct } from '../backend/weighted-algebra.js';
import { type Matrix, Reusable, traceOf } from '../core/matrix.js';
import { weightOfAll } from '../core/total-weight.js';
import type { RowWeights } from '../core/weights.js';
import type { DataOperator } from '../operator/operator.js';
import type { ResidualMap } from './residuals.js';

/** Memory for the work at one λ. Paths that never work at once may share it. */
export interface PathMemory {
  factor: Reusable;
  /** Without these, each `ResidualMap` has memory of its own, and can be kept. */
  whitening?: Reusable;
  vectors?: Reusable;
}

// If every eigenvalue exceeds this share of a row's energy, λ at 10⁻⁴ of it acts like no λ at all.
const weakShare = 1e-3;

/** The one owner of a Gram matrix. Whoever makes a path gives the matrix up, and only the path writes to it. */
export abstract class RidgePath {
  readonly backend: Backend;
  readonly centered: boolean;
  readonly weights: RowWeights | undefined;
  /** ‖A‖² */
  readonly trace: number;
  /** The mean squared length of a row of A, which is the unit of λ. */
  readonly rowEnergy: number;
  /** The side of the Gram matrix. */
  readonly order: number;
  /** Added to every entry before factoring. With weights, as much is added along their roots. */
  protected lift = 0;
  readonly #memory: PathMemory;
  #gram: Matrix | undefined;
  #isWeak: Promise<boolean> | undefined;

  constructor(
    {
      backend,
      rows,
      centered,
      weights,
    }: Pick<DataOperator, 'backend' | 'rows' | 'centered' | 'weights'>,
    gram: Matrix,
    memory: PathMemory = { factor: new Reusable() },
  ) {
    this.backend = backend;
    this.centered = centered;
    this.weights = weights;
    this.trace = traceOf(gram);
    this.rowEnergy = this.trace / weightOfAll({ rows, weights });
    this.order = gram.rows;
    this.#gram = gram;
    this.#memory = memory;
  }

  /** The held-out residuals at λ, for any targets. Null if λ is lost in rounding. */
  async at(lambda: number): Promise<ResidualMap | null> {
    return this.pendingAt(lambda).make();
  }

  /** `at`, with the work left to the map's first use. */
  abstract pendingAt(lambda: number): ResidualMap;

  /** What the solution for these targets starts from: they themselves, or AᵀY. */
  abstract momentsOf(targets: Matrix): Promise<Matrix>;

  /** The operator of the same data, whose solvers get copies of this matrix and make none. */
  abstract serving(operator: DataOperator): DataOperator;

  protected get gram(): Matrix {
    if (this.#gram) return this.#gram;
    throw new Error('This path has given up its Gram matrix.');
  }

  /** Hands the matrix over, for work that overwrites it. The path is then spent. */
  surrender(): Matrix {
    const { gram } = this;
    this.#gram = undefined;
    return gram;
  }

  copy(out?: Matrix): Promise<Matrix> {
    return copyOf(this.backend, this.gram, out);
  }

  times(m: Matrix): Promise<Matrix> {
    return multiply(this.backend, this.gram, m);
  }

  /** Whether rounding in the matrix leaves the weights at λ within the tolerance. */
  resolves(lambda: number, tolerance: number): boolean {
    return gramRounding(this.trace) < tolerance * lambda;
  }

  /**
   * L, with LLᵀ the Gram matrix plus λ; or null if rounding has made that indefinite. It holds until
   * the next factor. `inPlace` saves its memory, and spends the path.
   */
  factor(lambda: number, { inPlace = false } = {}): Promise<Matrix | null> {
    const { gram } = this;
    return this.#factorOf(gram, lambda, inPlace ? this.surrender() : this.#room());
  }

  /** Whether the data has directions so weak that a λ far below `rowEnergy` changes the fit. */
  hasWeakDirections(): Promise<boolean> {
    return (this.#isWeak ??= this.#lacksFactorAt(-weakShare * this.rowEnergy));
  }

  /** The matrix in which weak directions are sought. It may be made in `room`. */
  protected abstract withoutEmptyDirections(room: Matrix): Matrix | Promise<Matrix>;

  /** The work that gives W = L⁻ᵀ, so that WWᵀ is the inverse of the Gram matrix plus λ. */
  protected whiteningAt(ridge: number, center: boolean, rows?: Matrix): Whitening {
    const { gram, lift, order } = this;
    const whitening = (this.#memory.whitening ?? new Reusable()).shaped(order, order);
    const vectors = rows && (this.#memory.vectors ?? new Reusable()).shaped(rows.rows, order);
    return { gram, ridge, lift, center, whitening, rows, vectors: vectors ?? whitening };
  }

  async #lacksFactorAt(lambda: number): Promise<boolean> {
    const room = this.#room();
    return !(await this.#factorOf(await this.withoutEmptyDirections(room), lambda, room));
  }

  /** A copy of `m` in `out`, with the lift of rows that have these weights. */
  protected async lifted(m: Matrix, { roots, total }: RowWeights, out?: Matrix): Promise<Matrix> {
    const { backend, lift, order } = this;
    const copy = out === m ? m : await copyOf(backend, m, out);
    return addOuterProduct(backend, copy, (lift * order) / total, [roots, roots]);
  }

  async #factorOf(m: Matrix, ridge: number, out: Matrix): Promise<Matrix | null> {
    const { backend, lift, weights } = this;
    if (!weights || lift === 0) return cholesky(backend, m, { ridge, constant: lift, out });
    return cholesky(backend, await this.lifted(m, weights, out), { ridge, out });
  }

  #room(): Matrix {
    return this.#memory.factor.shaped(this.order, this.order);
  }
}
