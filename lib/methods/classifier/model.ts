import type { Backend } from '../../backend/backend.js';
import type { Plan } from '../../backend/kernel.js';
import { requireMemory } from '../../backend/memory.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import { argumentError, describe } from '../../core/errors.js';
import { type AnyLabels, asGiven, type ClassLabel, shareCorrect } from '../../core/labels.js';
import { type Matrix, type SparseMatrix, zeros } from '../../core/matrix.js';
import { type Check, readOptions } from '../../core/options.js';
import { eachIndex, finish, type Steps } from '../../core/steps.js';
import type { FieldKind } from '../../data/field-kinds.js';
import { bestLabels } from '../../data/label-sets.js';
import type { ClassifierInput } from '../../data/row-forms.js';
import { featuresIn, fieldsIn, originOf } from '../../features/columns.js';
import { type EvidenceRules, evidenceRulesOf, trustIn } from '../../features/evidence.js';
import { importanceOfFeatures } from '../../features/named-weights.js';
import { type BlockUse, Replay } from '../../features/replay.js';
import { featuresTakenBy } from '../../features/taken-features.js';
import { requirePaneled } from '../../operator/blocks.js';
import { ExternalMatrix } from '../../operator/external.js';
import type { RawMatrix } from '../../operator/viewed.js';
import type { ModelFeatures, NamedRows } from '../../predict/names/named-rows.js';
import { predictChecks, type PredictOptions, TrainedModel } from '../../predict/trained-model.js';
import { importanceOf, type RankedFeature, rankFeatures } from '../../scores/importance.js';
import { product } from '../rfda/decision-rules.js';
import { readTransformOptions, type TransformOptions } from '../rfda/model.js';
import type { Explanation } from './explain/parts.js';
import type { Comparison } from './familiarity/compare.js';
import { Predictor } from './predictor.js';
import { isHinge } from './scorers.js';
import type { ClassifierReport, ClassifierState } from './state.js';
import type { ClassifierChoice, Trained } from './train.js';

/** The options of `ClassifierModel.explain`. */
export interface ExplainOptions extends PredictOptions {
  /** The most features to list for a row, or `Infinity` for all that contribute. Default 5. */
  count?: number;
}

const countOrAll: Check<number> = (value, name) =>
  value === Infinity ? value : is.positiveInteger(value, name);

type Weighted = Pick<Trained, 'map' | 'linearWeights' | 'relevance'>;

/** A row for each column that the first stage gives, and a column for each class. */
export function columnWeights({ map, linearWeights }: Weighted): Matrix | SparseMatrix {
  return linearWeights ?? (isHinge(map) ? map.weights : map.projection);
}

/** Of those columns: for all classes, or for the one at `place`. */
export function columnImportance(model: Weighted, place?: number): Steps<Float64Array> {
  return importanceOf(columnWeights(model), model.relevance, place);
}

/** What a method makes of a matrix: `use` gets its blocks, and fills in `result`. */
type Job<Result> = (x: RawMatrix, backend: Backend) => { use: BlockUse; result: Result };

/** A self-tuned classifier with calibrated probabilities, for labels of the type `L`. */
export class ClassifierModel<L extends ClassLabel = ClassLabel> extends TrainedModel {
  readonly kind = 'classifier';
  /** The labels, sorted: numbers by value, strings by code unit, and false before true. */
  readonly classes: L[];
  readonly choice: ClassifierChoice;
  /** One for each class. */
  readonly priors: Float64Array;
  /** For a model of texts, these are its words and pairs; and for records, the likes of `plan=pro`. */
  readonly featureNames: string[] | undefined;
  readonly report: ClassifierReport;
  readonly #state: ClassifierState;
  readonly #classes: L[];
  readonly #predictor: Predictor;
  readonly #replay: Replay;
  readonly #evidenceRules: EvidenceRules;
  #fields: Record<string, FieldKind> | undefined;

  /** @internal */
  constructor(state: ClassifierState, backend?: BackendName) {
    super(backend);
    this.#classes = state.map.classes.map((label) => asGiven(label, state.areBooleans) as L);
    this.classes = [...this.#classes];
    this.choice = { ...state.choice };
    this.priors = state.priors.slice();
    this.featureNames = featuresIn(state.stages)?.names.slice();
    this.report = state.report;
    this.#state = state;
    this.#predictor = new Predictor(state.map, state.calibration, state.priors);
    this.#replay = new Replay(state.stages, state.relevance.length, state.priors.length);
    this.#evidenceRules = evidenceRulesOf(originOf(state.stages), state, () =>
      columnImportance(state),
    );
  }

  /** @internal */
  static stateOf(model: ClassifierModel): ClassifierState {
    return model.#state;
  }

  /** For a model that takes objects: what each of their fields is. */
  get fields(): Record<string, FieldKind> | undefined {
    return (this.#fields ??= fieldsIn(this.#state.stages));
  }

  /** The most likely class of each row. */
  predict(X: ClassifierInput | NamedRows, options?: PredictOptions): Promise<L[]> {
    return this.#later(X, options, this.#labels());
  }

  /** `predict` on the calling thread, for a few rows inside a request handler. */
  predictSync(X: ClassifierInput | NamedRows, options?: Pick<PredictOptions, 'absent'>): L[] {
    return this.now(X, options, (backend, rows) => this.#inMemory(backend, rows, this.#labels()));
  }

  /** Each row's calibrated probability of each of `classes`: n×c, also with two classes. */
  predictProba(X: ClassifierInput | NamedRows, options?: PredictOptions): Promise<Matrix> {
    return this.#later(X, options, (x) => {
      const result = this.#room(x.rows, this.#classes.length);
      const use = this.#byRow((row, i) => {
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
    return this.#later(X, options, () => {
      const result: ReturnType<typeof best>[] = [];
      return { result, use: this.#byRow((row) => result.push(best(row))) };
    });
  }

  /** The rows' coordinates along the directions that separate the classes, strongest first. */
  async transform(X: ClassifierInput | NamedRows, options?: TransformOptions): Promise<Matrix> {
    const { kept, call } = readTransformOptions(options, this.#state.map);
    const predictor = this.#predictor;
    return this.#later(X, call, (x) => {
      const result = this.#room(x.rows, kept.cols);
      const use: BlockUse = function* (features, first) {
        const { data } = yield* product(yield* predictor.project(features), kept);
        result.data.set(data, first * kept.cols);
      };
      return { use, result };
    });
  }

  /**
   * For each row, the share of held-out training rows that look as strange or stranger. Under 0.05
   * means "unlike what I was trained on", and about one ordinary row in twenty gets that.
   *
   * @example
   * const [share] = await model.familiarity([newRow]);
   * if (share < 0.05) sendForReview(newRow);
   * @throws `BAD_MODEL` for a model that an earlier release stored: train it again. Otherwise as `predict`.
   */
  async familiarity(
    X: ClassifierInput | NamedRows,
    options?: PredictOptions,
  ): Promise<Float64Array> {
    return (await this.compareWithTraining(X, options)).familiarity;
  }

  /** @internal `familiarity`, with what makes the unfamiliar rows so. */
  async compareWithTraining(
    X: ClassifierInput | NamedRows,
    options?: PredictOptions,
  ): Promise<Comparison> {
    const { compareRows } = await import('./familiarity/compare.js');
    return this.later(X, options, async (backend, rows) =>
      compareRows(backend, this.#state, this.#evidenceRules, await this.#read(backend, rows)),
    );
  }

  /** @internal How many held-out rows `familiarity` goes by, at most 250. It is 0 for a model of an earlier release. */
  get heldOutCount(): number {
    return this.#state.ordinary?.strangeness.length ?? 0;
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
    const { count = 5, ...call } = readOptions(options, { ...predictChecks, count: countOrAll });
    const { explainRows } = await import('./explain/explain.js');
    return this.later(X, call, async (backend, samples) => {
      const rows = {
        samples,
        x: await this.#read(backend, samples),
        classes: this.#classes,
        count,
      };
      return explainRows(backend, this.#state, this.#evidenceRules, rows);
    });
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
    const features = featuresIn(this.#state.stages);
    const placeOf = (label: unknown, name: string): number => {
      const place = this.#classes.indexOf(label as L);
      if (place >= 0) return place;
      throw argumentError(name, `one of the classes, such as ${describe(this.#classes[0])}`, label);
    };
    const { label } = readOptions(options, { label: placeOf });
    const ofColumns = finish(columnImportance(this.#state, label));
    return rankFeatures(
      finish(importanceOfFeatures(features, ofColumns)),
      countOrAll(count, 'count'),
      features?.names,
    );
  }

  /** @internal */
  protected *importance(): Steps<Float64Array> {
    const ofColumns = yield* this.#evidenceRules.importance();
    return yield* importanceOfFeatures(featuresIn(this.#state.stages), ofColumns);
  }

  /** @internal */
  protected override takes(): ModelFeatures {
    return featuresTakenBy(this.#state.stages);
  }

  #room(rows: number, cols: number): Matrix {
    requireMemory(8 * rows * cols, `The result for ${rows} rows`, 'Pass fewer rows at a time');
    return zeros(rows, cols);
  }

  #labels(): Job<L[]> {
    const [predictor, classes, rules] = [this.#predictor, this.#classes, this.#evidenceRules];
    return (_, backend) => {
      const result: L[] = [];
      const use: BlockUse = function* (features, _first, given) {
        const winners = yield* predictor.winners(backend, features, yield* trustIn(given, rules));
        yield* eachIndex(winners.length, 8, (i) => result.push(classes[winners[i]]));
      };
      return { use, result };
    };
  }

  /** Hands each row's probabilities to `visit`. */
  #byRow(visit: (probabilities: Float64Array, row: number) => void): BlockUse {
    const [predictor, rules] = [this.#predictor, this.#evidenceRules];
    return function* (features, first, given) {
      const trust = yield* trustIn(given, rules);
      const { rows, cols, data } = yield* predictor.probabilities(features, trust);
      yield* eachIndex(rows, 64 + 4 * cols, (i) => {
        visit(data.subarray(i * cols, (i + 1) * cols), first + i);
      });
    };
  }

  *#inMemory<Result>(backend: Backend, X: unknown, job: Job<Result>): Plan<Result> {
    const x = yield* this.#replay.read(X);
    const { use, result } = job(x, backend);
    yield* this.#replay.eachBlock(x, use);
    return result;
  }

  async #read(backend: Backend, X: unknown): Promise<RawMatrix> {
    return X instanceof ExternalMatrix ? requirePaneled(X) : backend.perform(this.#replay.read(X));
  }

  #later<Result>(X: unknown, options: unknown, job: Job<Result>): Promise<Result> {
    return this.later(X, options, async (backend, rows) => {
      if (!(rows instanceof ExternalMatrix))
        return backend.perform(this.#inMemory(backend, rows, job));
      const x = requirePaneled(rows);
      const { use, result } = job(x, backend);
      await this.#replay.eachBlockOnDisk(backend, x, use);
      return result;
    });
  }
}
