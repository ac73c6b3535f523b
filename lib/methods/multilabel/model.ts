import type { Backend } from '../../backend/backend.js';
import type { EngineName } from '../../backend/engine.js';
import { readMatrix } from '../../backend/inspect.js';
import type { Plan } from '../../backend/kernel.js';
import { requireMemory } from '../../backend/memory.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import { type Matrix, type SparseMatrix, zeros } from '../../core/matrix.js';
import { finish, type Steps } from '../../core/steps.js';
import type { FieldKind } from '../../data/field-kinds.js';
import { bestLabels, LabelSetWriter } from '../../data/label-sets.js';
import type { Samples } from '../../data/row-forms.js';
import { featuresIn, fieldsIn, originOf } from '../../features/columns.js';
import { featuresTakenBy } from '../../features/taken-features.js';
import { importanceOfFeatures } from '../../features/named-weights.js';
import { Replay } from '../../features/replay.js';
import type { LearntStage } from '../../features/stage.js';
import { denseWeights } from '../../predict/margin-map.js';
import type { ModelFeatures, NamedRows } from '../../predict/names/named-rows.js';
import { type PredictOptions, TrainedModel } from '../../predict/trained-model.js';
import { importanceOf } from '../../scores/importance.js';
import type { SketchKind } from '../../sketch/spec.js';
import type { Metric } from './options.js';
import { isVote, type LabelMap, type LabelScorer, labelScorerOf } from './scorers.js';
import { type ScoreVisitor, weightsIn } from './scorers.js';

/** How a model was fitted. X and Y are centred if the fit was, and the ridge term is left out. */
export interface MultiLabelReport {
  backend: EngineName;
  /** Null if the problem was solved exactly. */
  sketch: { kind: SketchKind; size: number } | null;
  /** How λ and the threshold were chosen. Null if both were given. */
  tuning: 'leave-one-out' | 'validation' | null;
  /** ‖XV − Y‖². With the hinge, the summed log-loss of the held-out rows. */
  objective: number;
  /** ‖Sᵀ(XV − Y)‖². Without a sketch, it is `objective`. */
  sketchedObjective: number;
  seconds: number;
  /** For texts, records and the hinge: what a user should know of the fit. */
  notes?: string[];
}

/** All that a model is. */
export interface MultiLabelState {
  /** None for the vote on a matrix. */
  stages: LearntStage[];
  map: LabelMap;
  lambda: number;
  threshold: number;
  /** Where there is no stage to have them. */
  featureNames: string[] | undefined;
  labelNames: string[] | undefined;
  report: MultiLabelReport;
}

/** What a method makes of some rows: `visit` gets their scores in order, and then comes `result`. */
type Job<Result> = (rows: number) => { visit: ScoreVisitor; result: () => Result };

/** A trained multi-label classifier for p features and q labels. */
export class MultiLabelModel extends TrainedModel {
  readonly kind = 'multilabel';
  readonly method: 'neighbors' | 'hinge';
  /** V (p×q). A row x is embedded as (x − mean)·V. With the hinge, the weights of the preprocessed columns. */
  declare readonly embedding: Matrix;
  /** The p training means, or undefined with `center: false` and with the hinge. */
  readonly mean: Float64Array | undefined;
  /** The ridge that was used. */
  readonly lambda: number;
  /** A label is predicted with this score, or more. */
  readonly threshold: number;
  /** How many training rows vote: 0 with the hinge. If there are fewer, all do. */
  readonly neighbors: number;
  readonly metric: Metric;
  readonly featureNames: string[] | undefined;
  readonly labelNames: string[] | undefined;
  readonly report: MultiLabelReport;
  readonly #state: MultiLabelState;
  readonly #labelCount: number;
  readonly #score: LabelScorer;
  readonly #replay: Replay | undefined;
  #fields: Record<string, FieldKind> | undefined;

  /** @internal */
  constructor(state: MultiLabelState, backend?: BackendName) {
    super(backend);
    const { map, stages } = state;
    const vote = isVote(map) ? map : undefined;
    const { rows, cols } = weightsIn(map);
    this.method = vote ? 'neighbors' : 'hinge';
    // The hinge keeps few of its weights, so they are spread out only when asked for.
    let dense: Matrix | undefined;
    Object.defineProperty(
      this,
      'embedding',
      isVote(map)
        ? { value: map.embedding, enumerable: true, writable: true }
        : { get: () => (dense ??= finish(denseWeights(map))) },
    );
    this.mean = vote?.mean?.slice();
    this.lambda = state.lambda;
    this.threshold = state.threshold;
    this.neighbors = vote?.voters.neighbors ?? 0;
    this.metric = vote?.voters.metric ?? 'cosine';
    this.featureNames = (featuresIn(stages)?.names ?? state.featureNames)?.slice();
    this.labelNames = state.labelNames?.slice();
    this.report = state.report;
    this.#state = state;
    this.#labelCount = cols;
    this.#score = labelScorerOf(map, originOf(stages));
    this.#replay = stages.length > 0 ? new Replay(stages, rows, cols) : undefined;
  }

  /** @internal */
  static stateOf(model: MultiLabelModel): MultiLabelState {
    return model.#state;
  }

  /** For a model that takes objects: what each of their fields is. */
  get fields(): Record<string, FieldKind> | undefined {
    return (this.#fields ??= fieldsIn(this.#state.stages));
  }

  /** The labels of each row: a sparse n×q matrix of ones, like Y. */
  predict(X: Samples | NamedRows, options?: PredictOptions): Promise<SparseMatrix<Float64Array>> {
    return this.#answer(X, options, (rows) => {
      const writer = new LabelSetWriter(rows, this.#labelCount);
      const visit: ScoreVisitor = (row, scores) => {
        writer.addWinners(row, scores, this.#state.threshold);
      };
      return { visit, result: () => writer.finish() };
    });
  }

  /** The names of each row's labels, in the order of `labelNames`. Without those, their numbers. */
  predictNames(X: Samples | NamedRows, options?: PredictOptions): Promise<string[][]> {
    const names = labelNamesOf(this.#state);
    const { threshold } = this.#state;
    return this.#eachRow(X, options, (scores) => names.filter((_, k) => scores[k] >= threshold));
  }

  /** n×q: the share of each row's neighbours that have each label. With the hinge, its calibrated probability. */
  predictScores(X: Samples | NamedRows, options?: PredictOptions): Promise<Matrix> {
    const cols = this.#labelCount;
    return this.#answer(X, options, (rows) => {
      requireMemory(8 * rows * cols, `The scores of ${rows} rows`, 'Pass fewer rows at a time');
      const out = zeros(rows, cols);
      const visit: ScoreVisitor = (row, scores) => {
        out.data.set(scores, row * cols);
      };
      return { visit, result: () => out };
    });
  }

  /** The `k` best label numbers of each row, best first; of equal ones, the lower. k is from 1 to q. */
  async rank(X: Samples | NamedRows, k: number, options?: PredictOptions): Promise<number[][]> {
    is.integerBetween(1, this.#labelCount)(k, 'k');
    return this.#eachRow(X, options, (scores) => bestLabels(scores, k));
  }

  /** @internal */
  protected *importance(): Steps<Float64Array> {
    const { map, stages } = this.#state;
    // The factors from the training rows are for a matrix's own columns.
    const relevance = stages.length === 0 ? this.pedigree.relevance : undefined;
    const ofColumns = yield* importanceOf(weightsIn(map), relevance);
    return yield* importanceOfFeatures(featuresIn(stages), ofColumns);
  }

  /** @internal */
  protected override takes(): ModelFeatures {
    return this.#replay ? featuresTakenBy(this.#state.stages) : super.takes();
  }

  #eachRow<Answer>(
    X: unknown,
    options: unknown,
    answer: (scores: Float64Array) => Answer,
  ): Promise<Answer[]> {
    const answers: Answer[] = [];
    return this.#answer(X, options, () => ({
      visit: (_, scores) => answers.push(answer(scores)),
      result: () => answers,
    }));
  }

  *#plan<Result>(backend: Backend, X: unknown, job: Job<Result>): Plan<Result> {
    const [replay, score] = [this.#replay, this.#score];
    const x = yield* replay?.read(X) ?? readMatrix(X, 'X');
    const { visit, result } = job(x.rows);
    backend.progress.enter('predicting', 1);
    yield* (
      replay?.eachBlock(x, (features, first, given) =>
        score(features, given, (row, scores) => {
          visit(first + row, scores);
        }),
      ) ?? score(x, undefined, visit)
    );
    return result();
  }

  #answer<Result>(X: unknown, options: unknown, job: Job<Result>): Promise<Result> {
    return this.later(
      X,
      options,
      (backend, rows) => backend.perform(this.#plan(backend, rows, job)),
      ['embedding', 0.1],
    );
  }
}

export function labelNamesOf({ labelNames, map }: MultiLabelState): string[] {
  return labelNames ?? Array.from({ length: weightsIn(map).cols }, (_, label) => String(label));
}
