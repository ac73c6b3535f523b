import type { Backend } from '../../backend/backend.js';
import type { EngineName } from '../../backend/engine.js';
import { blameInfinity, blameNonFinite, readFiniteMatrix } from '../../backend/inspect.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import type { BackendName } from '../../backend/settings.js';
import { requireWidth } from '../../core/input.js';
import type { DenseLike, Matrix, MatrixLike, SparseLike, SparseMatrix } from '../../core/matrix.js';
import { atOnce, type Steps } from '../../core/steps.js';
import { readGappyMatrix } from '../../data/row-forms.js';
import type { ModelFeatures, NamedRows } from '../../predict/names/named-rows.js';
import { type PredictOptions, TrainedModel } from '../../predict/trained-model.js';
import { takeColumns } from './columns.js';

export const selectionMethods = [
  'bss',
  'approximate-bss',
  'leverage',
  'rrqr',
  'rfe',
  'lpsvm',
  'random',
  'discriminant',
] as const;

/** A way to choose features. `'rfe'`, `'lpsvm'` and `'discriminant'` need labels. */
export type SelectionMethod = (typeof selectionMethods)[number];

export function needsLabels(method: SelectionMethod): boolean {
  return ['rfe', 'lpsvm', 'discriminant'].includes(method);
}

/** A certificate, measured on the support vectors; or on all rows, without labels. */
export interface SelectionReport {
  backend: EngineName;
  method: SelectionMethod;
  supervised: boolean;
  /** The `count` that was asked for. */
  requested: number;
  /** How many features were chosen. If that is fewer, a note says why. */
  count: number;
  /** How many rows the figures below were measured on. */
  rows: number;
  /** ℓ, the number of V's columns: the rank of those rows, or of their sketch. */
  rank: number;
  /** ‖VᵀV − VᵀRRᵀV‖: no squared length in V's span changes by more than this share. */
  distortion: number;
  /** The SVM's margin with all features, and with the chosen ones. Null without labels. */
  marginBefore: number | null;
  marginAfter: number | null;
  /** Of the smallest ball that holds the rows. */
  radiusBefore: number;
  radiusAfter: number;
  /** Whether every SVM that was trained on the way reached its tolerance. */
  converged: boolean;
  /** How many gaps the rows had, if any. `transform` then takes gaps too, and keeps them. */
  filled?: number;
  /** What a reader of the figures must know, in sentences. */
  notes: string[];
  seconds: number;
}

export type SelectionState = Pick<
  FeatureSelection,
  'indices' | 'weights' | 'cols' | 'featureNames' | 'report'
>;

type Chosen = Matrix | SparseMatrix<Float64Array>;

/** r weighted features out of d. */
export class FeatureSelection extends TrainedModel {
  readonly kind = 'selection';
  /** The r distinct columns, counted from 0, in the order of their choice. */
  readonly indices: Int32Array;
  /** The r positive factors by which `transform` multiplies them. They do not rank the features. */
  readonly weights: Float64Array;
  /** d */
  readonly cols: number;
  /** Of all d columns. */
  readonly featureNames: string[] | undefined;
  readonly report: SelectionReport;
  readonly #state: SelectionState;

  /** @internal */
  constructor(state: SelectionState, backend?: BackendName) {
    super(backend);
    this.indices = state.indices.slice();
    this.weights = state.weights.slice();
    this.cols = state.cols;
    this.featureNames = state.featureNames?.slice();
    this.report = state.report;
    this.#state = state;
  }

  /** @internal */
  static stateOf(model: FeatureSelection): SelectionState {
    return model.#state;
  }

  /** The chosen columns times their weights: n×r. Sparse data stays sparse. */
  transform(
    X: SparseLike | NamedRows<SparseLike>,
    options?: PredictOptions,
  ): Promise<SparseMatrix<Float64Array>>;
  transform(X: DenseLike | NamedRows<DenseLike>, options?: PredictOptions): Promise<Matrix>;
  transform(
    X: MatrixLike | NamedRows,
    options?: PredictOptions,
  ): Promise<Matrix | SparseMatrix<Float64Array>>;
  transform(
    X: MatrixLike | NamedRows,
    options?: PredictOptions,
  ): Promise<Matrix | SparseMatrix<Float64Array>> {
    return this.#choose(X, this.#state.report.filled !== undefined, options);
  }

  /** @internal `transform`, for rows that may have gaps although the training rows had none. */
  static keepingGaps(
    model: FeatureSelection,
    X: unknown,
    options?: PredictOptions,
  ): Promise<Chosen> {
    return model.#choose(X, true, options);
  }

  /** @internal The chosen features count alike. */
  protected importance(): Steps<Float64Array> {
    const importance = new Float64Array(this.cols);
    for (const j of this.#state.indices) importance[j] = 1;
    return atOnce(importance);
  }

  /** @internal */
  protected override takes(): ModelFeatures {
    return { ...super.takes(), toleratesAbsent: this.#state.report.filled !== undefined };
  }

  #choose(X: unknown, allowsGaps: boolean, options?: PredictOptions): Promise<Chosen> {
    const choose = async (backend: Backend, rows: unknown): Promise<Chosen> => {
      const x = await backend.perform(
        allowsGaps ? readGappyMatrix(rows) : readFiniteMatrix(rows, 'X'),
      );
      requireWidth(x, this.cols, 'X');
      const out = await takeColumns(backend, { ...x, cols: this.cols }, this.#state);
      if ((await backend.run(findNonFinite, { values: out.data, allowsGaps })) < 0) return out;
      return backend.perform((allowsGaps ? blameInfinity : blameNonFinite)(x, 'X'));
    };
    return this.later(X, options, choose, ['transforming', 1]);
  }
}
