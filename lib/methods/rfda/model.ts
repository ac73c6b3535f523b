import type { Backend } from '../../backend/backend.js';
import type { EngineName } from '../../backend/engine.js';
import { readMatrix } from '../../backend/inspect.js';
import type { Plan } from '../../backend/kernel.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import { type Label, type LabelList, type Labels, shareCorrect } from '../../core/labels.js';
import { columnRange, type Matrix, type MatrixLike } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import type { Steps } from '../../core/steps.js';
import { ExternalMatrix } from '../../operator/external.js';
import { Labeler, labelsAt } from '../../predict/labeler.js';
import type { NamedRows } from '../../predict/names/named-rows.js';
import { Projector } from '../../predict/projector.js';
import { predictChecks, type PredictOptions, TrainedModel } from '../../predict/trained-model.js';
import { importanceOf } from '../../scores/importance.js';
import type { SolverReport } from '../../solve/ridge.js';
import type { DecisionRule, Voters } from './decision-rules.js';
import { deciderFor, decisionRuleFor, product } from './decision-rules.js';
import type { Discriminant } from './discriminant.js';

/** How a model was fitted. */
export interface RfdaReport extends SolverReport {
  backend: EngineName;
  seconds: number;
  /** Present if there is something to know, such as that `lambda: 'cv'` ended at the edge of its grid. */
  notes?: string[];
}

/** The options of `RfdaModel.transform`. */
export interface TransformOptions extends PredictOptions {
  /** How many of the strongest directions to keep. Default: all. */
  components?: number;
}

/** The columns of the rotation that `transform` keeps, and its other options. */
export function readTransformOptions(
  options: unknown,
  { rotation }: Pick<Discriminant, 'rotation'>,
): { kept: Matrix; call: PredictOptions } {
  const checks = { ...predictChecks, components: is.integerBetween(1, rotation.cols) };
  const { components = rotation.cols, ...call } = readOptions(options, checks);
  return { kept: columnRange(rotation, 0, components), call };
}

/** All that a model is. */
export interface RfdaState extends Discriminant {
  classes: Label[];
  lambda: number;
  mean: Float64Array;
  projection: Matrix;
  priors: Float64Array;
  /** Null for the Gaussian classifier. */
  voters: Voters | null;
  featureNames: string[] | undefined;
  report: RfdaReport;
}

// Longer means take a tenth of the time of fitRfdaMany to copy.
const mostMeansCopiedAtOnce = 2 ** 16;

/** A property with a user's own copy of the means, which models may share. A long one is made on first use. */
function copyOf(means: Float64Array): PropertyDescriptor {
  const plain = { enumerable: true, configurable: true };
  if (means.length <= mostMeansCopiedAtOnce)
    return { ...plain, writable: true, value: means.slice() };
  let copy: Float64Array | undefined;
  return {
    ...plain,
    get: () => (copy ??= means.slice()),
    set: (value: Float64Array) => (copy = value),
  };
}

/** A trained classifier for d features and c classes, with q ≤ c − 1 discriminant directions. */
export class RfdaModel<L extends Label = Label> extends TrainedModel {
  readonly kind = 'rfda';
  /** The c labels, sorted: numbers by value, strings by code unit. */
  readonly classes: LabelList<L>;
  /** The ridge that was used. With `standardize`, it applies to the scaled columns. */
  readonly lambda: number;
  /** The d training means. New rows are always centred by these. */
  declare readonly mean: Float64Array;
  /** G (d×c), in the units of the columns as given. */
  readonly projection: Matrix;
  /** For each direction, the share of its scatter that lies between classes: q values in (0, 1]. */
  readonly eigenvalues: Float64Array;
  /** One for each class. */
  readonly priors: Float64Array;
  readonly classifier: 'gaussian' | 'knn';
  readonly featureNames: string[] | undefined;
  readonly report: RfdaReport;
  readonly #state: RfdaState;
  readonly #projector: Projector;
  readonly #classify: DecisionRule;
  readonly #labeler: Labeler;
  #directions: Matrix | undefined;

  /** @internal */
  constructor(state: RfdaState, backend?: BackendName) {
    super(backend);
    this.classes = [...state.classes] as LabelList<L>;
    this.lambda = state.lambda;
    Object.defineProperty(this, 'mean', copyOf(state.mean));
    this.projection = state.projection;
    this.eigenvalues = state.eigenvalues.slice();
    this.priors = state.priors.slice();
    this.classifier = state.voters ? 'knn' : 'gaussian';
    this.featureNames = state.featureNames?.slice();
    this.report = state.report;
    this.#state = state;
    this.#projector = new Projector(state.projection, state.mean);
    this.#classify = decisionRuleFor(state, state.priors, state.voters);
    this.#labeler = new Labeler(this.#projector, deciderFor(state, state.priors, state.voters));
  }

  /** @internal */
  static stateOf(model: RfdaModel): RfdaState {
    return model.#state;
  }

  /** The directions (d×q), whitened and strongest first. They are computed on first use. */
  get directions(): Matrix {
    return (this.#directions ??= this.now(undefined, undefined, () =>
      product(this.projection, this.#state.rotation),
    ));
  }

  /** The rows' coordinates along the directions: n×q, or n×`components`. */
  async transform(X: MatrixLike | NamedRows, options?: TransformOptions): Promise<Matrix> {
    const { kept, call } = readTransformOptions(options, this.#state);
    return this.#later(X, call, (z) => product(z, kept));
  }

  /** The most likely class of each row. */
  predict(X: MatrixLike | NamedRows, options?: PredictOptions): Promise<LabelList<L>> {
    return this.later(X, options, (backend, rows) => this.#predict(backend, rows)) as Promise<
      LabelList<L>
    >;
  }

  /** `predict` on the calling thread, for a few rows inside a request handler. */
  predictSync(X: MatrixLike | NamedRows, options?: Pick<PredictOptions, 'absent'>): LabelList<L> {
    return this.now(X, options, (backend, rows) => this.#labels(backend, rows)) as LabelList<L>;
  }

  /** Each row's probability of each of `classes`: n×c, also with two classes. */
  predictProba(X: MatrixLike | NamedRows, options?: PredictOptions): Promise<Matrix> {
    return this.#later(X, options, (z) => this.#probabilities(z));
  }

  /** The share of rows whose label is predicted. */
  score(
    X: MatrixLike | NamedRows,
    y: Labels | undefined,
    options?: PredictOptions,
  ): Promise<number> {
    return this.later(X, options, async (backend, rows) =>
      backend.perform(shareCorrect(y, await this.#predict(backend, rows), this.#state.classes)),
    );
  }

  /** @internal */
  protected importance(): Steps<Float64Array> {
    return importanceOf(this.#state.projection, this.pedigree.relevance);
  }

  *#project(X: unknown): Plan<Matrix> {
    return yield* this.#projector.project(yield* readMatrix(X, 'X'));
  }

  *#probabilities(projected: Matrix): Plan<Matrix> {
    return (yield* this.#classify(projected)).probabilities;
  }

  *#labels(backend: Backend, X: unknown): Plan<Label[]> {
    const winners = yield* this.#labeler.winners(backend, yield* readMatrix(X, 'X'));
    return yield* labelsAt(winners, this.#state.classes);
  }

  async #predict(backend: Backend, X: unknown): Promise<Label[]> {
    if (!(X instanceof ExternalMatrix)) return backend.perform(this.#labels(backend, X));
    const winners = await this.#labeler.winnersOfExternal(backend, X);
    return backend.perform(labelsAt(winners, this.#state.classes));
  }

  /** Projects the rows by G, and goes on with `use`. */
  #later<Result>(
    X: unknown,
    options: unknown,
    use: (projected: Matrix) => Plan<Result>,
  ): Promise<Result> {
    return this.later(X, options, async (backend, rows) => {
      const projected = await (rows instanceof ExternalMatrix
        ? this.#projector.projectExternal(backend, rows)
        : backend.perform(this.#project(rows)));
      return backend.perform(use(projected));
    });
  }
}
