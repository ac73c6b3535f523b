// R turns any centred targets into the residuals of their ridge regression. It knows nothing of the
// targets, and its blocks give the exact effect of leaving rows out.
import {
  cholesky,
  combine,
  copyOf,
  crossProduct,
  multiply,
  scaleRows,
} from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { copyRows } from '../backend/copies.js';
import { classSums } from '../backend/kernels/dense-gram.js';
import { dot } from '../backend/kernels/dot.js';
import { gram } from '../backend/kernels/linalg.js';
import type { EncodedLabels } from '../core/labels.js';
import { columnRange, type Matrix, rowRange, zeros } from '../core/matrix.js';
import type { DataOperator } from '../operator/operator.js';
import { classSumsOf } from './class-targets.js';

/** Some rows of A, at their rising `places`. */
export interface ScoredRows {
  places: Int32Array;
  values: Matrix;
}

/** What the maps of one `ColumnPath` share. */
export interface TallData {
  operator: DataOperator;
  /** Default: all rows, which are then never copied. */
  scored: ScoredRows | undefined;
  classSums: WeakMap<EncodedLabels, Matrix>;
}

/** R = identity·I + weight·UUᵀ − constant·11ᵀ */
type Terms = Record<'identity' | 'weight' | 'constant', number>;

// U may be far larger than sparse data, so it is made this many columns at a time.
const blockWidth = 128;
// Where Rᵢᵢ is 1 less the row's leverage, a smaller one is lost in that subtraction.
const leastSlack = 1e-10;

/** R for one λ. U is the whitening W of a path of rows, and AW for one of columns. */
export class ResidualMap {
  readonly backend: Backend;
  readonly terms: Terms;
  readonly whitening: Matrix;
  readonly #tall: TallData | undefined;
  readonly #blockFactors = new Map<Int32Array, ArrayLike<number>>();
  #vectors: Matrix | undefined;
  #diagonal: Float64Array | undefined;

  constructor(backend: Backend, terms: Terms, whitening: Matrix, tall?: TallData) {
    this.backend = backend;
    this.terms = terms;
    this.whitening = whitening;
    this.#tall = tall;
  }

  /** The scored rows, unless they are all. */
  get places(): Int32Array | undefined {
    const { scored, operator } = this.#tall ?? {};
    return scored?.places.length === operator?.rows ? undefined : scored?.places;
  }

  /** YᵀU, from the path's `momentsOf` Y. These coordinates give all else about Y. */
  coordinates(moments: Matrix): Promise<Matrix> {
    return crossProduct(this.backend, moments, this.whitening);
  }

  /** `coordinates` for the Y that has a 1 in each row's class, without making it. */
  async classCoordinates(labels: EncodedLabels): Promise<Matrix> {
    const { codes, counts } = labels;
    const tall = this.#tall;
    if (tall && this.places) {
      const sums =
        tall.classSums.get(labels) ??
        columnRange(await classSumsOf(tall.operator, labels), 0, counts.length, (k) =>
          Math.sqrt(counts[k]),
        );
      tall.classSums.set(labels, sums);
      return this.coordinates(sums);
    }
    const x = await this.#allVectors();
    const out = zeros(counts.length + 1, x.cols);
    await this.backend.run(classSums, { x, mean: new Float64Array(x.cols), codes, out });
    return rowRange(out, 0, counts.length);
  }

  /** E = RY, in the place of `targets`, which are the scored rows of Y. */
  async residuals(targets: Matrix, coordinates: Matrix): Promise<Matrix> {
    const { backend, whitening } = this;
    const { identity, weight } = this.terms;
    const operator = this.#unscoredOperator();
    if (!operator) {
      const product = { transposeB: true, alpha: weight, beta: identity, out: targets };
      return multiply(backend, await this.#allVectors(), coordinates, product);
    }
    const weights = await multiply(backend, whitening, coordinates, { transposeB: true });
    return combine(backend, [identity, targets], [weight, await operator.times(weights)], targets);
  }

  /** Rᵢᵢ for each scored row. Its residual when it is held out alone is Eᵢ over this. */
  async diagonal(): Promise<Float64Array> {
    if (this.#diagonal) return this.#diagonal;
    const { identity, weight, constant } = this.terms;
    const [operator, order] = [this.#unscoredOperator(), this.whitening.cols];
    let sums: Float64Array | undefined;
    for (let left = 0; left < order; left += operator ? blockWidth : order) {
      const { rows, cols, data } = await (operator
        ? operator.times(columnRange(this.whitening, left, Math.min(order, left + blockWidth)))
        : this.#allVectors());
      const own = (sums ??= new Float64Array(rows).fill(identity - constant));
      await this.backend.forEach(
        rows,
        cols,
        (i) => (own[i] += weight * dot(data, i * cols, data, i * cols, cols)),
      );
    }
    return (this.#diagonal = sums ?? new Float64Array(0));
  }

  /** Each row's target less its fit without that row, for all rows; or undefined where rounding hides that. */
  async leftOutResiduals(targets: Matrix, moments: Matrix): Promise<Matrix | undefined> {
    const { backend, terms } = this;
    const diagonal = await this.diagonal();
    if (!diagonal.every((slack) => slack > terms.identity * leastSlack)) return undefined;
    const residuals = await this.residuals(
      await copyOf(backend, targets),
      await this.coordinates(moments),
    );
    return scaleRows(
      backend,
      diagonal.map((slack) => 1 / slack),
      residuals,
      residuals,
    );
  }

  /** For each group, L with LLᵀ its block of R. NaN stands for a block that is lost in rounding. */
  async blockFactors(groups: readonly Int32Array[]): Promise<Map<Int32Array, ArrayLike<number>>> {
    const factors = this.#blockFactors;
    for (const members of groups) {
      if (factors.has(members)) continue;
      factors.set(
        members,
        members.length === 1
          ? [Math.sqrt((this.#diagonal ?? (await this.diagonal()))[members[0]])]
          : await this.#factorOfBlock(members),
      );
    }
    return factors;
  }

  async #factorOfBlock(members: Int32Array): Promise<ArrayLike<number>> {
    const { backend } = this;
    const { identity, weight, constant } = this.terms;
    const out = zeros(members.length, members.length);
    const a = await backend.perform(copyRows(await this.#allVectors(), members));
    await backend.run(gram, { a, ofColumns: false, out });
    await combine(backend, [weight, out], [0], out);
    const factor = await cholesky(backend, out, { ridge: identity, constant: -constant, out });
    return factor?.data ?? out.data.fill(NaN);
  }

  /** Set if the rows of A are not at hand. */
  #unscoredOperator(): DataOperator | undefined {
    return this.#tall?.scored ? undefined : this.#tall?.operator;
  }

  /** The scored rows of U. */
  async #allVectors(): Promise<Matrix> {
    const { backend, whitening } = this;
    if (!this.#tall) return whitening;
    const { operator, scored } = this.#tall;
    return (this.#vectors ??= await (scored
      ? multiply(backend, scored.values, whitening)
      : operator.times(whitening)));
  }
}
