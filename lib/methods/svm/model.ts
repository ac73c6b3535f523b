import type { Backend } from '../../backend/backend.js';
import type { EngineName } from '../../backend/engine.js';
import { readMatrix } from '../../backend/inspect.js';
import { call, type Plan } from '../../backend/kernel.js';
import { addToRows, transpose } from '../../backend/kernels/elementwise.js';
import type { BackendName } from '../../backend/settings.js';
import { type Label, type Labels, shareCorrect } from '../../core/labels.js';
import { type Matrix, type MatrixLike, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { type Decider, highestScores, Labeler, labelsAt } from '../../predict/labeler.js';
import type { NamedRows } from '../../predict/names/named-rows.js';
import { Projector } from '../../predict/projector.js';
import { type PredictOptions, TrainedModel } from '../../predict/trained-model.js';
import { importanceOf } from '../../scores/importance.js';

/** How an SVM was fitted. */
export interface SvmReport {
  backend: EngineName;
  C: number;
  loss: 'hinge' | 'squared-hinge';
  bias: boolean;
  /** ½(‖w‖² + b²) + C·Σ loss, summed over the classifiers. */
  objective: number;
  /** No classifier's objective exceeds its optimum by more than this share of itself. */
  gap: number;
  /** The passes over the rows that the slowest classifier took. */
  iterations: number;
  /** Whether `gap` is within the tolerance. */
  converged: boolean;
  seconds: number;
}

export type SvmState = Pick<
  SvmModel,
  'classes' | 'weights' | 'intercepts' | 'supportVectors' | 'margin' | 'featureNames' | 'report'
>;

function deciderFor(weights: Matrix, offsets: Float64Array): Decider {
  const isBinary = weights.cols === 1;
  return {
    *winners(m) {
      yield* call(addToRows, { m, row: offsets, factor: 1 });
      if (!isBinary) return yield* highestScores(m);
      const winners = new Int32Array(m.rows);
      yield* eachIndex(m.rows, 4, (i) => (winners[i] = Number(m.data[i] > 0)));
      return winners;
    },
    linearScores: isBinary ? undefined : { weights, offsets },
  };
}

/** A trained linear SVM for d features: k = 1 classifier for two classes, and else one a class. */
export class SvmModel extends TrainedModel {
  readonly kind = 'svm';
  /** The labels, sorted: numbers by value, strings by code unit. */
  readonly classes: Label[];
  /** k×d. With two classes, a positive decision means `classes[1]`. */
  readonly weights: Matrix;
  /** k values, which are 0 without a bias. */
  readonly intercepts: Float64Array;
  /** The training rows that support any classifier, ascending and counted from 0. */
  readonly supportVectors: Int32Array;
  /** 1/‖w‖; of several classifiers, the least. */
  readonly margin: number;
  readonly featureNames: string[] | undefined;
  readonly report: SvmReport;
  readonly #state: SvmState;
  #linear: { projector: Projector; labeler: Labeler } | undefined;

  /** @internal */
  constructor(state: SvmState, backend?: BackendName) {
    super(backend);
    this.classes = [...state.classes];
    this.weights = state.weights;
    this.intercepts = state.intercepts.slice();
    this.supportVectors = state.supportVectors.slice();
    this.margin = state.margin;
    this.featureNames = state.featureNames?.slice();
    this.report = state.report;
    this.#state = state;
  }

  /** @internal */
  static stateOf(model: SvmModel): SvmState {
    return model.#state;
  }

  /** w·x + b for each row and classifier: n×k. These are not probabilities. */
  decisionFunction(X: MatrixLike | NamedRows, options?: PredictOptions): Promise<Matrix> {
    return this.later(X, options, (backend, rows) => backend.perform(this.#decide(rows)));
  }

  /** The class of each row. */
  predict(X: MatrixLike | NamedRows, options?: PredictOptions): Promise<Label[]> {
    return this.later(X, options, (backend, rows) => backend.perform(this.#predict(backend, rows)));
  }

  /** `predict` on the calling thread, for a few rows inside a request handler. */
  predictSync(X: MatrixLike | NamedRows, options?: Pick<PredictOptions, 'absent'>): Label[] {
    return this.now(X, options, (backend, rows) => this.#predict(backend, rows));
  }

  /** The share of rows whose label is predicted. */
  score(
    X: MatrixLike | NamedRows,
    y: Labels | undefined,
    options?: PredictOptions,
  ): Promise<number> {
    return this.later(X, options, async (backend, rows) => {
      const predicted = await backend.perform(this.#predict(backend, rows));
      return backend.perform(shareCorrect(y, predicted, this.#state.classes));
    });
  }

  /** @internal */
  protected *importance(): Steps<Float64Array> {
    const { weights: m } = this.#state;
    const out = zeros(m.cols, m.rows);
    yield* transpose.inJavaScript({ m, out });
    return yield* importanceOf(out, this.pedigree.relevance);
  }

  *#linearMap(): Plan<{ projector: Projector; labeler: Labeler }> {
    if (this.#linear) return this.#linear;
    const { weights: m, intercepts } = this.#state;
    const weights = zeros(m.cols, m.rows);
    yield* call(transpose, { m, out: weights });
    const projector = new Projector(weights);
    const labeler = new Labeler(projector, deciderFor(weights, intercepts));
    return (this.#linear = { projector, labeler });
  }

  *#decide(X: unknown): Plan<Matrix> {
    const { projector } = yield* this.#linearMap();
    const m = yield* projector.project(yield* readMatrix(X, 'X'));
    yield* call(addToRows, { m, row: this.#state.intercepts, factor: 1 });
    return m;
  }

  *#predict(backend: Backend, X: unknown): Plan<Label[]> {
    const { labeler } = yield* this.#linearMap();
    const winners = yield* labeler.winners(backend, yield* readMatrix(X, 'X'));
    return yield* labelsAt(winners, this.#state.classes);
  }
}
