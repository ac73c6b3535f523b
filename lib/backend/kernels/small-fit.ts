// Ridge regression of wide data with few rows, from its statistics to its weights.
import { type DenseData, type Matrix, traceOf, zeros } from '../../core/matrix.js';
import { call, fusedKernel, type Plan } from '../kernel.js';
import { denseRowGram, type Moments, roughRowGram } from './dense-gram.js';
import { denseSweep, denseTransposeTimes } from './dense-products.js';
import { centerColumns, combine, innerProduct } from './elementwise.js';
import { summarizeVariances } from './summarize-variances.js';
import { cholesky, gemm, plainProduct, solveTriangular } from './linalg.js';

/** A is x, less its columns' means, times `scale`. The moments are results, as are the last four. */
export interface SmallProblem extends Moments {
  x: DenseData;
  scale?: Float64Array;
  /** Ω, with centred columns. */
  targets: Matrix;
  /** If known, a vector without zeros that Ω takes to zero. The addon then saves a column in its passes. */
  nullVector?: Float64Array;
  /** 0 stands for `ridgeShare` of the columns' count times their variances' geometric mean. */
  lambda: number;
  ridgeShare: number;
  /** The largest estimate of G's relative error that may be returned. */
  allowedError: number;
  /** Whether to try a Gram matrix in 16-bit integers first, and refine against the data. */
  rough: boolean;
  /** G */
  weights: Matrix;
  /** Z = AG */
  fitted: Matrix;
  /** GᵀG */
  weightGram: Matrix;
  /** λ, and then the estimated error after each solve. */
  summary: Float64Array;
}

export const mostSmallSolves = 4;

/** A generous bound on the rounding in a Gram matrix with this trace, and in its factor. */
export function gramRounding(trace: number): number {
  return 16 * Number.EPSILON * trace;
}

/** Beyond this many times a row's squared length, λ would make Z = Ω − λF cancel. */
export const largestRidge = 1e4;

// The pace is the factor by which a solve shrinks the error. Rounding a row to 16 bits moves it by at
// most this share of its length, which over √λ is the pace to expect in the worst direction.
const roundingShare = 5e-4;
// The pace that one step has shown may be beaten by this factor in the next.
const paceMargin = 10;
// At a slower pace the exact matrix is the quicker way.
const slowestPace = 0.1;

class SmallFit {
  readonly #problem: SmallProblem;
  readonly #gram: Matrix;
  /** F, where G = AᵀF. */
  readonly #f: Matrix;
  readonly #errors: Float64Array;
  #lambda = 0;
  #trace = 0;

  constructor(problem: SmallProblem) {
    const { rows, cols } = problem.targets;
    this.#problem = problem;
    this.#gram = zeros(rows, rows);
    this.#f = zeros(rows, cols);
    this.#errors = problem.summary.subarray(1);
  }

  *run(): Plan<number> {
    const { x, scale, means, variances, rough } = this.#problem;
    const pass = { x, scale, means, variances, out: this.#gram };
    if (rough) {
      const signs = { seed: 0, stream: 0, draw: 0 };
      yield* call(roughRowGram, { ...pass, size: x.cols, signs, bits: 16 });
      if (!(yield* this.#settleLambda())) return 0;
      let longestRow = 0;
      for (let i = 0; i < x.rows; i++)
        longestRow = Math.max(longestRow, this.#gram.data[i * x.rows + i]);
      const solves = yield* this.#refine(roundingShare * Math.sqrt(longestRow / this.#lambda));
      if (solves > 0) return solves;
    }
    yield* call(denseRowGram, { ...pass, center: true });
    if (!(yield* this.#settleLambda()) || !(yield* this.#solveFirst())) return 0;
    const size = yield* this.#updateFitted();
    const leftOver = Math.sqrt(yield* call(innerProduct, { a: this.#f, b: this.#f }));
    this.#errors[0] = (gramRounding(this.#trace) * leftOver) / (2 * Math.sqrt(this.#lambda) * size);
    return yield* this.#finish(1);
  }

  /** Whether λ is in the range where neither rounding nor cancellation needs watching. */
  *#settleLambda(): Plan<boolean> {
    const { x, means, variances, ridgeShare, allowedError, summary } = this.#problem;
    let { lambda } = this.#problem;
    if (lambda === 0) {
      const sums = new Float64Array(4);
      yield* call(summarizeVariances, { means, variances, summary: sums });
      const [varying, , logTotal] = sums;
      lambda = ridgeShare * varying * Math.exp(logTotal / varying);
    }
    summary[0] = this.#lambda = lambda;
    const trace = (this.#trace = traceOf(this.#gram));
    return (
      gramRounding(trace) < (lambda * allowedError) / 2 && lambda * x.rows < largestRidge * trace
    );
  }

  *#solve(b: Matrix, out: Matrix): Plan<void> {
    out.data.set(b.data);
    for (const transposed of [false, true])
      yield* call(solveTriangular, { factor: this.#gram, transposed, b: out });
    yield* call(centerColumns, { m: out });
  }

  *#solveFirst(): Plan<boolean> {
    const m = this.#gram;
    const constant = this.#trace / m.data.length;
    if (!(yield* call(cholesky, { m, ridge: this.#lambda, constant, out: m }))) return false;
    yield* this.#solve(this.#problem.targets, this.#f);
    return true;
  }

  /** Z = Ω − λF. Returns ‖G‖. */
  *#updateFitted(): Plan<number> {
    const { targets, fitted } = this.#problem;
    yield* call(combine, { alpha: 1, a: targets, beta: -this.#lambda, b: this.#f, out: fitted });
    return Math.sqrt(yield* call(innerProduct, { a: this.#f, b: fitted }));
  }

  *#refine(expectedPace: number): Plan<number> {
    const { x, scale, means: mean, targets, fitted: residual } = this.#problem;
    if (!(expectedPace < slowestPace) || !(yield* this.#solveFirst())) return 0;
    const [f, correction] = [this.#f, zeros(targets.rows, targets.cols)];
    let lastEnergy = yield* call(innerProduct, { a: f, b: targets });
    for (let step = 1; step < mostSmallSolves; step++) {
      yield* call(denseSweep, { x, mean, scale, p: f, out: residual });
      yield* call(combine, { alpha: 1, a: targets, beta: -1, b: residual, out: residual });
      yield* call(combine, { alpha: 1, a: residual, beta: -this.#lambda, b: f, out: residual });
      yield* this.#solve(residual, correction);
      const energy = Math.abs(yield* call(innerProduct, { a: residual, b: correction }));
      const pace = Math.sqrt(energy / lastEnergy);
      if (!(pace < slowestPace)) return 0;
      yield* call(combine, { alpha: 1, a: f, beta: 1, b: correction, out: f });
      // The correction measures the error before it. The pace tells what is left after.
      const error = Math.sqrt(energy) / (yield* this.#updateFitted());
      this.#errors.set([error, error * Math.max(paceMargin * pace, expectedPace)], step - 1);
      if ((yield* this.#finish(step + 1)) > 0) return step + 1;
      lastEnergy = energy;
    }
    return 0;
  }

  *#finish(solves: number): Plan<number> {
    const { x, scale, means: mean, allowedError, weights, fitted, weightGram } = this.#problem;
    if (!(this.#errors[solves - 1] <= allowedError)) return 0;
    yield* call(denseTransposeTimes, { x, mean, scale, p: this.#f, out: weights });
    yield* call(gemm, {
      ...plainProduct,
      transposeA: true,
      a: this.#f,
      b: fitted,
      out: weightGram,
    });
    return solves;
  }
}

/** Returns the solves that it took, of which 1 means an exact matrix; or 0 if it cannot vouch for G. */
export const smallFit = fusedKernel('smallFit', (problem: SmallProblem) =>
  new SmallFit(problem).run(),
);
