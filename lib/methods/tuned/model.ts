// What the self-tuned models share: their stages, their features' importance, and the methods that look behind a prediction.
import type { Backend } from '../../backend/backend.js';
import type { Plan } from '../../backend/kernel.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import type { Matrix, SparseMatrix } from '../../core/matrix.js';
import { type Check, readOptions } from '../../core/options.js';
import { finish, type Steps } from '../../core/steps.js';
import type { FieldKind } from '../../data/field-kinds.js';
import type { ClassifierInput } from '../../data/row-forms.js';
import { featuresIn, fieldsIn, originOf } from '../../features/columns.js';
import { type EvidenceRules, evidenceRulesOf } from '../../features/evidence.js';
import { importanceOfFeatures } from '../../features/named-weights.js';
import { type BlockUse, Replay } from '../../features/replay.js';
import { featuresTakenBy } from '../../features/taken-features.js';
import { requirePaneled } from '../../operator/blocks.js';
import { ExternalMatrix } from '../../operator/external.js';
import type { RawMatrix } from '../../operator/viewed.js';
import type { ModelFeatures, NamedRows } from '../../predict/names/named-rows.js';
import { predictChecks, type PredictOptions, TrainedModel } from '../../predict/trained-model.js';
import { importanceOf, type RankedFeature, rankFeatures } from '../../scores/importance.js';
import type { ExplainedPart } from './explain/parts.js';
import type { Comparison, SignedScoring } from './familiarity/compare.js';
import type { TunedState } from './state.js';

/** The options of a model's `explain`. */
export interface ExplainOptions extends PredictOptions {
  /** The most features to list for a row, or `Infinity` for all that contribute. Default 5. */
  count?: number;
}

const countOrAll: Check<number> = (value, name) =>
  value === Infinity ? value : is.positiveInteger(value, name);

/** @internal What a method makes of a matrix: `use` gets its blocks, and fills in `result`. */
export type Job<Result> = (
  x: RawMatrix,
  backend: Backend,
  rules: EvidenceRules,
) => { use: BlockUse; result: Result };

/** One row or more. */
export interface ExplainedRows {
  /** As the user gave them, and as a matrix. */
  samples: unknown;
  x: RawMatrix;
  rules: EvidenceRules;
  /** The most parts of a row. */
  count: number;
}

/** What a classifier and a regressor both have. */
export abstract class TunedModel extends TrainedModel {
  /** For a model of texts, these are its words and pairs; and for records, the likes of `plan=pro`. */
  readonly featureNames: string[] | undefined;
  readonly #state: TunedState;
  readonly #weights: Matrix | SparseMatrix;
  readonly #replay: Replay;
  readonly #rules: EvidenceRules;
  #fields: Record<string, FieldKind> | undefined;

  /** @internal `weights` has a row for each column that the first stage gives, and a column for each score. */
  constructor(state: TunedState, weights: Matrix | SparseMatrix, backend?: BackendName) {
    super(backend);
    const { stages, relevance } = state;
    this.featureNames = featuresIn(stages)?.names.slice();
    this.#state = state;
    this.#weights = weights;
    this.#replay = new Replay(stages, relevance.length, weights.cols);
    this.#rules = evidenceRulesOf(originOf(stages), state, () => importanceOf(weights, relevance));
  }

  /** @internal */
  static partsOf(model: TunedModel): TunedState & { weights: Matrix | SparseMatrix } {
    return { ...model.#state, weights: model.#weights };
  }

  /** For a model that takes objects: what each of their fields is. */
  get fields(): Record<string, FieldKind> | undefined {
    return (this.#fields ??= fieldsIn(this.#state.stages));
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
    const model = { state: this.#state, rules: this.#rules, scoring: await this.scoring() };
    return this.later(X, options, async (backend, rows) =>
      compareRows(backend, model, await this.#read(backend, rows)),
    );
  }

  /** @internal How many held-out rows `familiarity` goes by, at most 250. It is 0 for a model of an earlier release. */
  get heldOutCount(): number {
    return this.#state.ordinary?.strangeness.length ?? 0;
  }

  /** For each row, the features that count most. */
  abstract explain(
    X: ClassifierInput | NamedRows,
    options?: ExplainOptions,
  ): Promise<{ rest: number; parts: ExplainedPart[] }[]>;

  /** @internal It may load code that an app which only predicts does without. */
  protected abstract scoring(): Promise<SignedScoring>;

  /** @internal The body of `explain`. */
  protected async explained<Explained>(
    X: unknown,
    options: unknown,
    explainRows: (backend: Backend, rows: ExplainedRows) => Promise<Explained[]>,
  ): Promise<Explained[]> {
    const { count = 5, ...call } = readOptions(options, { ...predictChecks, count: countOrAll });
    return this.later(X, call, async (backend, samples) => {
      const x = await this.#read(backend, samples);
      return x.rows === 0 ? [] : explainRows(backend, { samples, x, rules: this.#rules, count });
    });
  }

  /** @internal The body of `topFeatures`: for all scores, or for the one at `place`. */
  protected ranked(count: number, place?: number): RankedFeature[] {
    const { stages, relevance } = this.#state;
    const features = featuresIn(stages);
    const ofColumns = finish(importanceOf(this.#weights, relevance, place));
    return rankFeatures(
      finish(importanceOfFeatures(features, ofColumns)),
      countOrAll(count, 'count'),
      features?.names,
    );
  }

  /** @internal */
  protected *importance(): Steps<Float64Array> {
    const ofColumns = yield* this.#rules.importance();
    return yield* importanceOfFeatures(featuresIn(this.#state.stages), ofColumns);
  }

  /** @internal */
  protected override takes(): ModelFeatures {
    return featuresTakenBy(this.#state.stages);
  }

  /** @internal Does a job on the calling thread. */
  protected inBlocksNow<Result>(X: unknown, options: unknown, job: Job<Result>): Result {
    return this.now(X, options, (backend, rows) => this.#inMemory(backend, rows, job));
  }

  /** @internal Does a job on rows of any form, in memory or on disk. */
  protected inBlocks<Result>(X: unknown, options: unknown, job: Job<Result>): Promise<Result> {
    return this.later(X, options, async (backend, rows) => {
      if (!(rows instanceof ExternalMatrix))
        return backend.perform(this.#inMemory(backend, rows, job));
      const x = requirePaneled(rows);
      const { use, result } = job(x, backend, this.#rules);
      await this.#replay.eachBlockOnDisk(backend, x, use);
      return result;
    });
  }

  *#inMemory<Result>(backend: Backend, X: unknown, job: Job<Result>): Plan<Result> {
    const x = yield* this.#replay.read(X);
    const { use, result } = job(x, backend, this.#rules);
    yield* this.#replay.eachBlock(x, use);
    return result;
  }

  async #read(backend: Backend, X: unknown): Promise<RawMatrix> {
    return X instanceof ExternalMatrix ? requirePaneled(X) : backend.perform(this.#replay.read(X));
  }
}
