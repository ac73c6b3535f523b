import type { Backend, CallOptions } from '../../backend/backend.js';
import type { EngineName } from '../../backend/engine.js';
import { readMatrix } from '../../backend/inspect.js';
import type { Plan } from '../../backend/kernel.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import type { Matrix, MatrixLike, SparseMatrix } from '../../core/matrix.js';
import { bestLabels, LabelSetWriter } from '../../data/label-sets.js';
import { Projector } from '../../predict/projector.js';
import { TrainedModel } from '../../predict/trained-model.js';
import type { SketchKind } from '../../sketch/spec.js';
import type { Metric } from './options.js';
import { vote, type Voters } from './votes.js';

/** How a model was fitted. X and Y are centred if the fit was, and the ridge term is left out. */
export interface MultiLabelReport {
  backend: EngineName;
  /** Null if the problem was solved exactly. */
  sketch: { kind: SketchKind; size: number } | null;
  /** How λ and the threshold were chosen. Null if both were given. */
  tuning: 'leave-one-out' | 'validation' | null;
  /** ‖XV − Y‖² */
  objective: number;
  /** ‖Sᵀ(XV − Y)‖². Without a sketch, it is `objective`. */
  sketchedObjective: number;
  seconds: number;
}

/** All that a model is. */
export interface MultiLabelState {
  embedding: Matrix;
  mean: Float64Array | undefined;
  lambda: number;
  threshold: number;
  voters: Voters;
  featureNames: string[] | undefined;
  labelNames: string[] | undefined;
  report: MultiLabelReport;
}

/** A trained multi-label classifier for p features and q labels. */
export class MultiLabelModel extends TrainedModel {
  readonly kind = 'multilabel';
  /** V (p×q). A row x is embedded as (x − mean)·V. */
  readonly embedding: Matrix;
  /** The p training means, or undefined with `center: false`. */
  readonly mean: Float64Array | undefined;
  /** The ridge that was used. */
  readonly lambda: number;
  /** A label is predicted with this share of the votes, or more. */
  readonly threshold: number;
  /** How many training rows vote. If there are fewer, all do. */
  readonly neighbors: number;
  readonly metric: Metric;
  readonly featureNames: string[] | undefined;
  readonly labelNames: string[] | undefined;
  readonly report: MultiLabelReport;
  readonly #state: MultiLabelState;
  readonly #projector: Projector;

  /** @internal */
  constructor(state: MultiLabelState, backend?: BackendName) {
    super(backend);
    this.embedding = state.embedding;
    this.mean = state.mean?.slice();
    this.lambda = state.lambda;
    this.threshold = state.threshold;
    this.neighbors = state.voters.neighbors;
    this.metric = state.voters.metric;
    this.featureNames = state.featureNames?.slice();
    this.labelNames = state.labelNames?.slice();
    this.report = state.report;
    this.#state = state;
    this.#projector = new Projector(state.embedding, state.mean);
  }

  /** @internal */
  static stateOf(model: MultiLabelModel): MultiLabelState {
    return model.#state;
  }

  /** The labels of each row: a sparse n×q matrix of ones, like Y. */
  predict(X: MatrixLike, options?: CallOptions): Promise<SparseMatrix<Float64Array>> {
    return this.#answer(X, options, (z) => this.#winners(z));
  }

  /** The share of each row's neighbours that have each label: n×q. */
  predictScores(X: MatrixLike, options?: CallOptions): Promise<Matrix> {
    return this.#answer(X, options, (z) => this.#shares(z));
  }

  /** The `k` best label numbers of each row, best first; of equal ones, the lower. k is from 1 to q. */
  rank(X: MatrixLike, k: number, options?: CallOptions): Promise<number[][]> {
    return this.#answer(X, options, (z) => this.#best(z, k));
  }

  *#winners(z: Matrix): Plan<SparseMatrix<Float64Array>> {
    const { voters, threshold } = this.#state;
    const writer = new LabelSetWriter(z.rows, z.cols);
    yield* vote(voters, z, (row, shares) => {
      writer.addWinners(row, shares, threshold);
    });
    return writer.finish();
  }

  /** The shares take the place of the embedding, which the search has finished with. */
  *#shares(z: Matrix): Plan<Matrix> {
    yield* vote(this.#state.voters, z, (row, shares) => {
      z.data.set(shares, row * z.cols);
    });
    return z;
  }

  *#best(z: Matrix, k: number): Plan<number[][]> {
    is.integerBetween(1, z.cols)(k, 'k');
    const ranks: number[][] = [];
    yield* vote(this.#state.voters, z, (_, shares) => ranks.push(bestLabels(shares, k)));
    return ranks;
  }

  #answer<Result>(
    X: unknown,
    options: unknown,
    decide: (z: Matrix) => Plan<Result>,
  ): Promise<Result> {
    const answer = async (backend: Backend): Promise<Result> => {
      const x = await backend.perform(readMatrix(X, 'X'));
      const z = await backend.perform(this.#projector.project(x));
      backend.progress.enter('predicting', 1);
      return backend.perform(decide(z));
    };
    return this.later(options, answer, ['embedding', 0.1]);
  }
}
