// R turns any centred targets into the residuals of their ridge regression. It knows nothing of the
// targets, and its blocks give the exact effect of leaving rows out.
import { combine, copyOf, crossProduct, multiply, scaleRows } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { dot } from '../backend/kernels/dot.js';
import type { ResidualInput, ResidualTerms } from '../backend/kernels/residual-blocks.js';
import { sumByClass } from '../backend/kernels/score-classes.js';
import { whiten, type Whitening } from '../backend/kernels/whiten.js';
import type { EncodedLabels } from '../core/labels.js';
import { columnRange, type Matrix } from '../core/matrix.js';
import { classSizes, type RowWeights } from '../core/weights.js';
import type { DataOperator } from '../operator/operator.js';
import { classSumsOf } from './class-targets.js';

/** Some rows of A, at their rising `places`. */
export interface ScoredRows {
  places: Int32Array;
  values: Matrix;
  weights?: RowWeights;
}

/** What the maps of one `ColumnPath` share. */
export interface TallData {
  operator: DataOperator;
  /** Default: all rows, which are then never copied. */
  scored: ScoredRows | undefined;
  /** AᵀY, for each Y that has been asked for. */
  moments: WeakMap<EncodedLabels | Matrix, Matrix>;
}

/** What sets a map apart from that of a path of rows that count equally. */
interface Peculiarities {
  tall?: TallData;
  /** Of the scored rows. */
  weights?: RowWeights;
  /** Makes W in place of the kernel `whiten`, and gives what that would. */
  whiten?: () => Promise<number>;
}

// U may be far larger than sparse data, so it is made this many columns at a time.
const blockWidth = 128;
// Where Rᵢᵢ is 1 less the row's leverage, a smaller one is lost in that subtraction.
const leastSlack = 1e-10;

async function sumsByClass(operator: DataOperator, labels: EncodedLabels): Promise<Matrix> {
  const { sizes } = classSizes(labels);
  return columnRange(await classSumsOf(operator, labels), 0, sizes.length, (k) =>
    Math.sqrt(sizes[k]),
  );
}

/**
 * R for one λ. U is the whitening W of a path of rows, and AW for one of columns. W is made by `make`
 * or `through`, one of which must come first.
 */
export class ResidualMap {
  readonly backend: Backend;
  readonly terms: ResidualTerms;
  readonly whitening: Matrix;
  /** Of the scored rows. With them, targets and residuals are multiplied by their roots. */
  readonly weights: RowWeights | undefined;
  readonly #tall: TallData | undefined;
  readonly #whiten: Peculiarities['whiten'];
  #pending: Whitening | undefined;
  #isLost = false;
  #vectors: Matrix | undefined;
  #diagonal: Float64Array | undefined;

  constructor(
    backend: Backend,
    terms: ResidualTerms,
    work: Whitening,
    { tall, weights, whiten: ownWhiten }: Peculiarities = {},
  ) {
    this.backend = backend;
    this.terms = terms;
    this.whitening = work.whitening;
    this.weights = weights;
    this.#tall = tall;
    this.#whiten = ownWhiten;
    this.#pending = work;
    this.#vectors = tall && !work.rows ? undefined : work.vectors;
  }

  /** Null if λ is lost in rounding. */
  async make(): Promise<this | null> {
    if (this.#pending)
      this.#isLost = !(await (this.#whiten?.() ?? this.backend.run(whiten, this.#pending)));
    this.#pending = undefined;
    return this.#isLost ? null : this;
  }

  /** Runs a kernel that makes W and the diagonal on its way, and gives 0 if λ is lost in rounding. */
  async through(run: (input: ResidualInput) => Promise<number>): Promise<number> {
    if (!this.#vectors || this.#whiten) await this.make();
    if (this.#isLost) return 0;
    const { whitening, terms } = this;
    const vectors = await this.#allVectors();
    const diagonal = new Float64Array(vectors.rows);
    const result = await run(Object.assign({ whitening, vectors, diagonal }, this.#pending, terms));
    [this.#pending, this.#isLost, this.#diagonal] = [undefined, result === 0, diagonal];
    return result;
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

  /** Where only some rows are scored: AᵀY, for the targets of all. For labels, Y has a 1 in each row's class. */
  async sumsOfAllRows(y: EncodedLabels | Matrix): Promise<Matrix | undefined> {
    if (!this.#tall || !this.places) return undefined;
    const { operator, moments } = this.#tall;
    const sums =
      moments.get(y) ??
      (await ('codes' in y ? sumsByClass(operator, y) : operator.transposeTimes(y)));
    moments.set(y, sums);
    return sums;
  }

  /** `coordinates` for the Y of labels, without making it. */
  async classCoordinates(labels: EncodedLabels): Promise<Matrix> {
    const sums = await this.sumsOfAllRows(labels);
    if (sums) return this.coordinates(sums);
    return this.backend.perform(sumByClass(await this.#allVectors(), labels));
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
      const own = (sums ??=
        this.weights?.each.map((each) => identity - constant * each) ??
        new Float64Array(rows).fill(identity - constant));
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

  /** Set if the rows of A are not at hand. */
  #unscoredOperator(): DataOperator | undefined {
    return this.#tall?.scored ? undefined : this.#tall?.operator;
  }

  /** The scored rows of U. */
  async #allVectors(): Promise<Matrix> {
    const { whitening } = this;
    return (this.#vectors ??= (await this.#tall?.operator.times(whitening)) ?? whitening);
  }
}
