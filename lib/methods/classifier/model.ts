import { requireMemory } from '../../backend/memory.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import { argumentError, describe } from '../../core/errors.js';
import { type AnyLabels, asGiven, type ClassLabel, shareCorrect } from '../../core/labels.js';
import { type Matrix, type SparseMatrix, zeros } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { eachIndex, finish } from '../../core/steps.js';
import { bestLabels } from '../../data/label-sets.js';
import type { ClassifierInput } from '../../data/row-forms.js';
import { originOf } from '../../features/columns.js';
import { type EvidenceRules, trustIn } from '../../features/evidence.js';
import type { BlockUse } from '../../features/replay.js';
import type { NamedRows } from '../../predict/names/named-rows.js';
import type { PredictOptions } from '../../predict/trained-model.js';
import type { RankedFeature } from '../../scores/importance.js';
import { product } from '../rfda/decision-rules.js';
import { readTransformOptions, type TransformOptions } from '../rfda/model.js';
import type { SignedScoring } from '../tuned/familiarity/compare.js';
import { type ExplainOptions, type Job, TunedModel } from '../tuned/model.js';
import type { Explanation } from './explain.js';
import { Predictor } from './predictor.js';
import { isHinge, scorerOf } from './scorers.js';
import type {
  ClassifierChoice,
  ClassifierParts,
  ClassifierReport,
  ClassifierState,
} from './state.js';

/** A row for each column that the first stage gives, and a column for each class. */
export function columnWeights({ map, linearWeights }: ClassifierParts): Matrix | SparseMatrix {
  return linearWeights ?? (isHinge(map) ? map.weights : map.projection);
}

/** A self-tuned classifier with calibrated probabilities, for labels of the type `L`. */
export class ClassifierModel<L extends ClassLabel = ClassLabel> extends TunedModel {
  readonly kind = 'classifier';
  /** The labels, sorted: numbers by value, strings by code unit, and false before true. */
  readonly classes: L[];
  readonly choice: ClassifierChoice;
  /** One for each class. */
  readonly priors: Float64Array;
  readonly report: ClassifierReport;
  readonly #state: ClassifierState;
  readonly #classes: L[];
  readonly #predictor: Predictor;

  /** @internal */
  constructor(state: ClassifierState, backend?: BackendName) {
    super(state, columnWeights(state), backend);
    this.#classes = state.map.classes.map((label) => asGiven(label, state.areBooleans) as L);
    this.classes = [...this.#classes];
    this.choice = { ...state.choice };
    this.priors = state.priors.slice();
    this.report = state.report;
    this.#state = state;
    this.#predictor = new Predictor(state.map, state.calibration, state.priors);
  }

  /** @internal */
  static stateOf(model: ClassifierModel): ClassifierState {
    return model.#state;
  }

  /** The most likely class of each row. */
  predict(X: ClassifierInput | NamedRows, options?: PredictOptions): Promise<L[]> {
    return this.inBlocks(X, options, this.#labels());
  }

  /** `predict` on the calling thread, for a few rows inside a request handler. */
  predictSync(X: ClassifierInput | NamedRows, options?: Pick<PredictOptions, 'absent'>): L[] {
    return this.inBlocksNow(X, options, this.#labels());
  }

  /** Each row's calibrated probability of each of `classes`: n×c, also with two classes. */
  predictProba(X: ClassifierInput | NamedRows, options?: PredictOptions): Promise<Matrix> {
    return this.inBlocks(X, options, (x, _, rules) => {
      const result = this.#room(x.rows, this.#classes.length);
      const use = this.#byRow(rules, (row, i) => {
        result.data.set(row, i * result.cols);
      });
      return { use, result };
    });
  }

  /** For each row, its `count` likeliest classes, best first. */
  async rank(
    X: ClassifierInput | NamedRows,
    count: number,
    options?: PredictOptions,
  ): Promise<{ label: L; probability: number }[][]> {
    is.positiveInteger(count, 'count');
    const best = (row: Float64Array): { label: L; probability: number }[] =>
      bestLabels(row, count).map((k) => ({ label: this.#classes[k], probability: row[k] }));
    return this.inBlocks(X, options, (_x, _backend, rules) => {
      const result: ReturnType<typeof best>[] = [];
      return { result, use: this.#byRow(rules, (row) => result.push(best(row))) };
    });
  }

  /** The rows' coordinates along the directions that separate the classes, strongest first. */
  async transform(X: ClassifierInput | NamedRows, options?: TransformOptions): Promise<Matrix> {
    const { kept, call } = readTransformOptions(options, this.#state.map);
    const predictor = this.#predictor;
    return this.inBlocks(X, call, (x) => {
      const result = this.#room(x.rows, kept.cols);
      const use: BlockUse = function* (features, first) {
        const { data } = yield* product(yield* predictor.project(features), kept);
        result.data.set(data, first * kept.cols);
      };
      return { use, result };
    });
  }

  /**
   * For each row, the features that most set its label apart from the runner-up, in the user's own
   * columns, words or fields. Their contributions and `rest` add up to `lead`, which is in log-odds.
   *
   * @example
   * const [{ label, against, parts }] = await model.explain([newRow], { count: 3 });
   * // parts[0] is { index: 41, name: 'FGFR4', value: 3.2, contribution: 0.81 }
   * @throws `INVALID_ARGUMENT` for a bad `count`. Otherwise as `predict`.
   */
  async explain(
    X: ClassifierInput | NamedRows,
    options?: ExplainOptions,
  ): Promise<Explanation<L>[]> {
    const { explainRows } = await import('./explain.js');
    return this.explained(X, options, (backend, rows) =>
      explainRows(backend, this.#state, this.#classes, rows),
    );
  }

  /** The share of rows whose label is predicted. */
  async score(
    X: ClassifierInput | NamedRows,
    y: AnyLabels,
    options?: PredictOptions,
  ): Promise<number> {
    return finish(shareCorrect(y, await this.predict(X, options), this.#classes));
  }

  /**
   * The `count` features that the model relies on most, best first. With a `label`, those whose
   * larger values speak for it. An RBF model ranks them by the best linear model of its search.
   */
  topFeatures(count = 20, options?: { label?: L }): RankedFeature[] {
    const placeOf = (label: unknown, name: string): number => {
      const place = this.#classes.indexOf(label as L);
      if (place >= 0) return place;
      throw argumentError(name, `one of the classes, such as ${describe(this.#classes[0])}`, label);
    };
    return this.ranked(count, readOptions(options, { label: placeOf }).label);
  }

  /** @internal */
  protected async scoring(): Promise<SignedScoring> {
    const { signsOfScores } = await import('./score-signs.js');
    const { map, stages } = this.#state;
    const { isText } = originOf(stages);
    return { ...scorerOf(map), signsOf: (scores) => signsOfScores(map, scores, isText) };
  }

  #room(rows: number, cols: number): Matrix {
    requireMemory(8 * rows * cols, `The result for ${rows} rows`, 'Pass fewer rows at a time');
    return zeros(rows, cols);
  }

  #labels(): Job<L[]> {
    const [predictor, classes] = [this.#predictor, this.#classes];
    return (_, backend, rules) => {
      const result: L[] = [];
      const use: BlockUse = function* (features, _first, given) {
        const winners = yield* predictor.winners(backend, features, yield* trustIn(given, rules));
        yield* eachIndex(winners.length, 8, (i) => result.push(classes[winners[i]]));
      };
      return { use, result };
    };
  }

  /** Hands each row's probabilities to `visit`. */
  #byRow(
    rules: EvidenceRules,
    visit: (probabilities: Float64Array, row: number) => void,
  ): BlockUse {
    const predictor = this.#predictor;
    return function* (features, first, given) {
      const trust = yield* trustIn(given, rules);
      const { rows, cols, data } = yield* predictor.probabilities(features, trust);
      yield* eachIndex(rows, 64 + 4 * cols, (i) => {
        visit(data.subarray(i * cols, (i + 1) * cols), first + i);
      });
    };
  }
}
