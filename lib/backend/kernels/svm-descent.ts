// Dual coordinate descent with shrinking for a linear SVM (Hsieh et al., 2008).
import { type Data, isSparse } from '../../core/matrix.js';
import { multiplyHigh, philox, type RandomKey } from '../../core/philox.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { kernel } from '../kernel.js';

export const mostPasses = 1_000_000;
// A row this near the margin is on it. Otherwise a large C would price rounding, for ever.
const onMargin = 1e-12;
// Any factor below 2 converges, and stepping past each minimum saves half of the passes on text.
const overRelaxation = 1.4;
// The active rows are swept until their steepest slope has fallen to this share.
const roundGain = 0.1;
// A held row is set aside once its slope exceeds this share of the last sweep's steepest.
const firmShare = 0.1;

/** Each array has a row for each of several SVMs on the same x. */
interface SvmProblem {
  x: Data;
  /**
   * Whether x holds the rows' inner products. `weights` then holds each row's product with w, so that
   * a margin costs nothing, and a step costs as many operations as there are rows.
   */
  isGram: boolean;
  /** 1 or −1 for each row, or 0 for one that is left out, whose dual must be 0. */
  signs: Float64Array;
  /** C */
  cost: number;
  /** For each row, how many it stands for in every SVM: its C is so many times as large. With 0 it is left out. Default 1. */
  copies?: Float64Array;
  squared: boolean;
  /** Adds a feature that is always 1. */
  bias: boolean;
  /** On the duality gap, as a share of the objective. */
  tolerance: number;
  /** A pass is as many steps as there are rows, however few of those are still active. */
  maxPasses: number;
  /** Of the first SVM. Each later one takes the next draw. */
  random: RandomKey;
  /** α, from which the descent starts and where it ends. */
  duals: Float64Array;
  /** Receives a weight for each column, and then the intercept. */
  weights: Float64Array;
  /** Receives the objective, the duality gap, and the passes taken; infinite on overflow. */
  outcome: Float64Array;
  /** Receives w·x for the rows that are left out. */
  margins?: Float64Array;
}

function dot(x: Data, i: number, w: Float64Array): number {
  const { cols, data } = x;
  let sum = 0;
  if (!isSparse(x)) for (let j = 0; j < cols; j++) sum += data[i * cols + j] * w[j];
  else for (let at = x.indptr[i]; at < x.indptr[i + 1]; at++) sum += data[at] * w[x.indices[at]];
  return sum;
}

function add(x: Data, i: number, factor: number, w: Float64Array): void {
  const { cols, data } = x;
  if (!isSparse(x)) for (let j = 0; j < cols; j++) w[j] += factor * data[i * cols + j];
  else for (let at = x.indptr[i]; at < x.indptr[i + 1]; at++) w[x.indices[at]] += factor * data[at];
}

/** Repeated entries add up before they are squared. */
function square(x: Data, i: number, zeros: Float64Array): number {
  add(x, i, 1, zeros);
  const sum = dot(x, i, zeros);
  if (!isSparse(x)) zeros.fill(0);
  else for (let at = x.indptr[i]; at < x.indptr[i + 1]; at++) zeros[x.indices[at]] = 0;
  return sum;
}

function rowWork({ rows, data }: Data): number {
  return 16 + (3 * data.length) / rows;
}

class Descent {
  readonly #problem: SvmProblem;
  readonly #rowWork: number;
  readonly #squares: Float64Array;
  readonly #active: number[] = [];
  #visits = 0;
  #blocks = 0;

  /** `squares` are those of the rows' lengths. */
  constructor(problem: SvmProblem, squares: Float64Array) {
    this.#problem = problem;
    this.#rowWork = rowWork(problem.x);
    this.#squares = squares;
  }

  *run(): Steps {
    const { x, signs, copies, duals, weights, outcome, margins, tolerance, maxPasses } =
      this.#problem;
    weights.fill(0);
    yield* eachIndex(x.rows, this.#rowWork, (i) => {
      if (duals[i] !== 0) this.#move(i, duals[i]);
    });
    const pass = copies?.reduce((rows, count) => rows + Number(count > 0), 0) ?? x.rows;
    const budget = maxPasses * pass;
    for (;;) {
      const worst = yield* this.#survey();
      const open = outcome[1] > tolerance * outcome[0];
      if (!open || this.#active.length === 0 || this.#visits >= budget) break;
      // Rows that were set aside too early must not wait long for the next survey.
      const until = Math.min(budget, this.#visits + 16 * pass);
      let violation = worst;
      do {
        violation = yield* this.#sweep(violation);
        yield;
      } while (violation > roundGain * worst && this.#visits < until);
    }
    outcome[2] = Math.ceil(this.#visits / Math.max(1, pass));
    if (!margins) return;
    yield* eachIndex(x.rows, this.#rowWork, (i) => {
      if (signs[i] === 0) margins[i] = this.#margin(i);
    });
  }

  #margin(i: number): number {
    const { x, isGram, weights } = this.#problem;
    return (isGram ? weights[i] : dot(x, i, weights)) + weights[x.cols];
  }

  /** How far row i lies beyond the margin. */
  #excess(i: number): number {
    return this.#problem.signs[i] * this.#margin(i) - 1;
  }

  #move(i: number, step: number): void {
    const { x, signs, bias, weights } = this.#problem;
    add(x, i, step * signs[i], weights);
    if (bias) weights[x.cols] += step * signs[i];
  }

  #cost(i: number): number {
    const { cost, copies } = this.#problem;
    return copies ? cost * copies[i] : cost;
  }

  /** The bound on a row's dual. */
  #most(i: number): number {
    return this.#problem.squared ? Infinity : this.#cost(i);
  }

  #ridge(i: number): number {
    return this.#problem.squared ? 0.5 / this.#cost(i) : 0;
  }

  /** Whether the slope presses a row's dual against one of its bounds. */
  #held(i: number, slope: number): boolean {
    const dual = this.#problem.duals[i];
    return slope > 0 ? dual <= 0 : dual >= this.#most(i);
  }

  /** Measures the gap, and activates the rows that can move. Returns their steepest slope. */
  *#survey(): Steps<number> {
    const { x, isGram, signs, squared, duals, weights, outcome } = this.#problem;
    let [objective, gap, worst] = [0, 0, 0];
    this.#active.length = 0;
    yield* eachIndex(x.rows, this.#rowWork, (i) => {
      const cost = this.#cost(i);
      if (signs[i] === 0 || cost === 0) return;
      const measured = this.#excess(i);
      const beyond = Math.abs(measured) < onMargin ? 0 : measured;
      const shortfall = Math.max(-beyond, 0);
      const penalty = cost * shortfall * (squared ? shortfall : 1);
      objective += penalty;
      gap += penalty + duals[i] * (beyond + 0.5 * this.#ridge(i) * duals[i]);
      const slope = beyond + this.#ridge(i) * duals[i];
      if (this.#held(i, slope)) return;
      this.#active.push(i);
      worst = Math.max(worst, Math.abs(slope));
    });
    yield* eachIndex(weights.length, 2, (j) => {
      objective += 0.5 * weights[j] * (isGram && j < x.cols ? duals[j] * signs[j] : weights[j]);
    });
    outcome.set([objective, gap]);
    return worst;
  }

  #shuffle(): Steps {
    const active = this.#active;
    const words = new Uint32Array(4);
    return eachIndex(active.length, 60, (k) => {
      if (k % 4 === 0) philox(this.#problem.random, this.#blocks++, words);
      const other = multiplyHigh(words[k % 4], k + 1);
      [active[k], active[other]] = [active[other], active[k]];
    });
  }

  /** Steps once on each active row, and sets aside those that are firmly held. */
  *#sweep(lastViolation: number): Steps<number> {
    const { duals, bias } = this.#problem;
    const active = this.#active;
    yield* this.#shuffle();
    this.#visits += active.length;
    let [violation, kept] = [0, 0];
    yield* eachIndex(active.length, this.#rowWork, (k) => {
      const i = active[k];
      const dual = duals[i];
      const slope = this.#excess(i) + this.#ridge(i) * dual;
      const still = this.#held(i, slope);
      if (!still || Math.abs(slope) <= firmShare * lastViolation) active[kept++] = i;
      if (still) return;
      violation = Math.max(violation, Math.abs(slope));
      const curvature = this.#squares[i] + Number(bias) + this.#ridge(i);
      duals[i] = Math.min(this.#most(i), Math.max(0, dual - (overRelaxation * slope) / curvature));
      this.#move(i, duals[i] - dual);
    });
    active.length = kept;
    return violation;
  }
}

/** Minimises ½‖w‖² + C·Σ max(0, 1 − signᵢ·w·xᵢ), or the same with each loss squared. */
export const svmDescent = kernel('svmDescent', function* (all: SvmProblem) {
  const { x, random } = all;
  const count = all.outcome.length / 3;
  const squares = new Float64Array(x.rows);
  all.weights.fill(0, 0, x.cols);
  const zeros = all.weights.subarray(0, x.cols);
  yield* eachIndex(
    x.rows,
    rowWork(x),
    (i) => (squares[i] = all.isGram ? x.data[i * x.cols + i] : square(x, i, zeros)),
  );
  if (!squares.every(Number.isFinite)) {
    all.outcome.fill(Infinity);
    return;
  }
  for (let k = 0; k < count; k++) {
    const own = (values: Float64Array): Float64Array =>
      values.subarray((k * values.length) / count, ((k + 1) * values.length) / count);
    const problem = {
      ...all,
      random: { ...random, draw: random.draw + k },
      signs: own(all.signs),
      duals: own(all.duals),
      weights: own(all.weights),
      outcome: own(all.outcome),
      margins: all.margins && own(all.margins),
    };
    yield* new Descent(problem, squares).run();
  }
});
