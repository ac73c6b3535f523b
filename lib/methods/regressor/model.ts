import type { Plan } from '../../backend/kernel.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import { invalidArgument } from '../../core/errors.js';
import type { Data } from '../../core/matrix.js';
import { type MeasuredValues, toMeasurements } from '../../core/measurements.js';
import { readOptions } from '../../core/options.js';
import { eachIndex, finish } from '../../core/steps.js';
import type { ClassifierInput } from '../../data/row-forms.js';
import { errorsOf } from '../../evaluation/estimates.js';
import { type Estimates, type PredictionIntervals, usualLevel } from '../../evaluation/learner.js';
import { originOf } from '../../features/columns.js';
import { type EvidenceRules, trustIn } from '../../features/evidence.js';
import type { BlockUse } from '../../features/replay.js';
import type { NamedRows } from '../../predict/names/named-rows.js';
import { Projector } from '../../predict/projector.js';
import { predictChecks, type PredictOptions } from '../../predict/trained-model.js';
import type { RankedFeature } from '../../scores/importance.js';
import type { SignedScoring } from '../tuned/familiarity/compare.js';
import { type ExplainOptions, type Job, TunedModel } from '../tuned/model.js';
import type { RegressorExplanation } from './explain.js';
import { signsOfEstimates } from './signs.js';
import type { RegressorChoice, RegressorReport, RegressorState } from './state.js';

/** The options of `RegressorModel.predictInterval`. */
export interface IntervalOptions extends PredictOptions {
  /** The share of new rows whose measurement is to lie within their interval. Default 0.9. */
  level?: number;
}

/** A self-tuned model of a measurement, with intervals. */
export class RegressorModel extends TunedModel {
  readonly kind = 'regressor';
  readonly choice: RegressorChoice;
  readonly report: RegressorReport;
  readonly #state: RegressorState;
  readonly #projector: Projector;

  /** @internal */
  constructor(state: RegressorState, backend?: BackendName) {
    super(state, state.linearWeights ?? state.map.projection, backend);
    this.choice = { ...state.choice };
    this.report = state.report;
    this.#state = state;
    this.#projector = new Projector(state.map.projection, state.map.mean);
  }

  /** @internal */
  static stateOf(model: RegressorModel): RegressorState {
    return model.#state;
  }

  /** The value of each row. */
  predict(X: ClassifierInput | NamedRows, options?: PredictOptions): Promise<Float64Array> {
    return this.inBlocks(X, options, this.#values());
  }

  /** `predict` on the calling thread, for a few rows inside a request handler. */
  predictSync(
    X: ClassifierInput | NamedRows,
    options?: Pick<PredictOptions, 'absent'>,
  ): Float64Array {
    return this.inBlocksNow(X, options, this.#values());
  }

  /**
   * For each row, bounds around its prediction. They hold the measurements of about `level` of the
   * rows that are like those of training: `familiarity` tells which are. A row with gaps gets wider ones.
   *
   * @example
   * const { lower, upper } = await model.predictInterval([newRow], { level: 0.95 });
   * @throws `INVALID_ARGUMENT` unless `level` is between 0 and 1. Otherwise as `predict`.
   */
  async predictInterval(
    X: ClassifierInput | NamedRows,
    options?: IntervalOptions,
  ): Promise<PredictionIntervals> {
    const { lower, upper } = await this.estimates(X, options);
    return { lower, upper };
  }

  /** @internal `predict` and `predictInterval`, in one pass over the rows. */
  async estimates(X: ClassifierInput | NamedRows, options?: IntervalOptions): Promise<Estimates> {
    const { level = usualLevel, ...call } = readOptions(options, {
      ...predictChecks,
      level: is.openFraction,
    });
    const { halfWidths } = await import('./half-widths.js');
    const [state, estimate] = [this.#state, this.#estimate.bind(this)];
    return this.inBlocks(X, call, (x, _, rules) => {
      const [predicted, lower, upper] = [0, 1, 2].map(() => new Float64Array(x.rows));
      const use: BlockUse = function* (features, first, given) {
        const { values, trust } = yield* estimate(features, given, rules);
        const halves = new Float64Array(values.length);
        yield* halfWidths(state, level, { given, trust }, halves);
        predicted.set(values, first);
        yield* eachIndex(values.length, 4, (i) => {
          lower[first + i] = values[i] - halves[i];
          upper[first + i] = values[i] + halves[i];
        });
      };
      return { use, result: { predicted, lower, upper } };
    });
  }

  /** R²: 1 less the mean squared error over the variance of `y`. 1 is perfect, and 0 is no better than the mean. */
  async score(
    X: ClassifierInput | NamedRows,
    y: MeasuredValues,
    options?: PredictOptions,
  ): Promise<number> {
    const predicted = await this.predict(X, options);
    const measured = finish(toMeasurements(y, predicted.length));
    const { r2 } = finish(errorsOf(measured, predicted));
    if (!Number.isNaN(r2)) return r2;
    throw invalidArgument(
      'y has no two values that differ, so it has no R². Pass more rows, or compare the predictions yourself.',
    );
  }

  /**
   * For each row, the features that move its prediction most, in the user's own columns, words or
   * fields. Their contributions and `rest` add up to `prediction`.
   *
   * @example
   * const [{ prediction, parts }] = await model.explain([newRow], { count: 3 });
   * @throws `INVALID_ARGUMENT` for a bad `count`. Otherwise as `predict`.
   */
  async explain(
    X: ClassifierInput | NamedRows,
    options?: ExplainOptions,
  ): Promise<RegressorExplanation[]> {
    const { explainRows } = await import('./explain.js');
    const scoring = await this.scoring();
    return this.explained(X, options, (backend, rows) =>
      explainRows(backend, this.#state, scoring, rows),
    );
  }

  /**
   * The `count` features that the model relies on most, best first. An importance is how far one standard
   * deviation of the feature moves the prediction. An RBF model ranks them by the best linear model of its search.
   */
  topFeatures(count = 20): RankedFeature[] {
    return this.ranked(count);
  }

  /** @internal */
  protected scoring(): Promise<SignedScoring> {
    const { targets, stages } = this.#state;
    return Promise.resolve({
      outputs: 1,
      scores: (features) => this.#projector.project(features),
      signsOf: (scores) => signsOfEstimates(scores, targets.deviation, originOf(stages).isText),
    });
  }

  /** A row with little to go on moves towards the targets' mean. */
  *#estimate(
    features: Data,
    given: Data | undefined,
    rules: EvidenceRules,
  ): Plan<{ values: Float64Array; trust: Float64Array | undefined }> {
    const { mean } = this.#state.targets;
    const trust = yield* trustIn(given, rules);
    const { data: values } = yield* this.#projector.project(features);
    yield* eachIndex(values.length, 4, (i) => (values[i] = mean + (trust?.[i] ?? 1) * values[i]));
    return { values, trust };
  }

  #values(): Job<Float64Array> {
    const estimate = this.#estimate.bind(this);
    return (x, _, rules) => {
      const result = new Float64Array(x.rows);
      const use: BlockUse = function* (features, first, given) {
        result.set((yield* estimate(features, given, rules)).values, first);
      };
      return { use, result };
    };
  }
}
