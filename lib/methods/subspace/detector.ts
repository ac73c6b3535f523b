import type { Backend, CallOptions } from '../../backend/backend.js';
import { readFiniteMatrix } from '../../backend/inspect.js';
import type { BackendName } from '../../backend/settings.js';
import * as is from '../../core/checks.js';
import { requireWidth } from '../../core/input.js';
import { type EncodedLabels, type Label, type Labels, shareCorrect } from '../../core/labels.js';
import type { Data, Matrix, MatrixLike } from '../../core/matrix.js';
import { type Checked, readOptions } from '../../core/options.js';
import { finiteNumbers } from '../../data/row-forms.js';
import { oneLabel } from '../../data/training-set.js';
import { Projector } from '../../predict/projector.js';
import { TrainedModel } from '../../predict/trained-model.js';
import { applySketch } from '../../sketch/sketch.js';
import type { SketchOptions, SketchSpec } from '../../sketch/spec.js';
import { fitWith, type Method, methodChecks } from '../method.js';
import { classBases } from './class-bases.js';
import { checkCompression, compressionFor } from './compression.js';
import { refuseDominantColumn } from './dominant-column.js';
import { normalizeRows, roundingOf } from './points.js';

/** The options of `fitSubspaceDetector`. */
export interface DetectorOptions extends CallOptions {
  /** The most dimensions of a class. Default: the ranks of the classes where all are clear, and otherwise 10. */
  dimension?: number;
  /** Compress the rows, in training and in prediction. Its default size is 2,000. */
  sketch?: SketchOptions;
  /** One for each column. They are kept in the model. */
  featureNames?: readonly string[];
  /** Chooses the sketch. Default 0. */
  seed?: number;
}

export interface DetectorState {
  classes: Label[];
  /** The orthonormal bases of the classes, side by side as columns, in the sketched space. */
  bases: Matrix;
  dimensions: Int32Array;
  sketch: SketchSpec | undefined;
  featureNames: string[] | undefined;
}

const detectorChecks = {
  ...methodChecks,
  dimension: is.positiveInteger,
  sketch: checkCompression,
};

/** A subspace for each class. A row goes to the one that holds most of its energy. */
export class SubspaceDetector extends TrainedModel {
  readonly kind = 'subspace-detector';
  /** The c labels, sorted: numbers by value, strings by code unit. */
  readonly classes: Label[];
  /** The dimension of each class's subspace. */
  readonly dimensions: Int32Array;
  /** The number of columns that it takes. */
  readonly cols: number;
  readonly featureNames: string[] | undefined;
  readonly #state: DetectorState;

  /** @internal */
  constructor(state: DetectorState, backend?: BackendName) {
    super(backend);
    this.classes = [...state.classes];
    this.dimensions = state.dimensions.slice();
    this.cols = state.sketch?.dimension ?? state.bases.rows;
    this.featureNames = state.featureNames?.slice();
    this.#state = state;
  }

  /** @internal */
  static stateOf(model: SubspaceDetector): DetectorState {
    return model.#state;
  }

  /** The class of each row. A zero row gets the first. */
  predict(X: MatrixLike, options?: CallOptions): Promise<Label[]> {
    return this.later(options, (backend) => this.#predict(backend, X));
  }

  /** The share of rows whose label is predicted. */
  score(X: MatrixLike, y: Labels | undefined, options?: CallOptions): Promise<number> {
    return this.later(options, async (backend) =>
      backend.perform(shareCorrect(y, await this.#predict(backend, X), this.#state.classes)),
    );
  }

  async #predict(backend: Backend, X: unknown): Promise<Label[]> {
    const { classes, bases, dimensions, sketch } = this.#state;
    const x = await backend.perform(readFiniteMatrix(X, 'X'));
    requireWidth(x, this.cols, 'X');
    const projected = await backend.perform(
      new Projector(bases).project(sketch ? await applySketch(backend, sketch, { x }) : x),
    );
    const { cols, data } = await backend.perform(normalizeRows(projected));
    const labels: Label[] = [];
    await backend.forEach(x.rows, 8 + cols, (i) => {
      let [at, winner, most] = [i * cols, 0, 0];
      dimensions.forEach((dimension, k) => {
        let energy = 0;
        for (const end = at + dimension; at < end; at++) energy += data[at] ** 2;
        if (energy > most) [winner, most] = [k, energy];
      });
      labels.push(classes[winner]);
    });
    return labels;
  }
}

export type DetectorSettings = Checked<typeof detectorChecks>;

export const detectorMethod: Method<
  SubspaceDetector,
  DetectorSettings,
  Data,
  EncodedLabels,
  DetectorState
> = {
  kind: 'subspace-detector',
  modelOf: (state, backend) => new SubspaceDetector(state, backend),
  rows: finiteNumbers,
  targets: oneLabel,
  readOptions: (options) => readOptions(options, detectorChecks),

  async train(backend, { X: x, y: labels, featureNames }, settings) {
    const { dimension, seed = 0 } = settings;
    backend.progress.enter('preparing', 0.3);
    // Prediction compares squared lengths, in which a smaller angle is lost.
    await backend.perform(refuseDominantColumn(x, Math.sqrt(Number.EPSILON)));
    const sketch = settings.sketch && compressionFor(settings.sketch, x.cols, seed);
    const points = sketch ? await applySketch(backend, sketch, { x }) : x;
    const found = await classBases(backend, points, labels, dimension, roundingOf(x));
    return { classes: labels.classes, ...found, sketch, featureNames };
  },
};

/**
 * Trains the compressed active subspace detector of Xu, Li and Gu.
 *
 * @param X - n×d, a sample a row; dense or sparse.
 * @param y - n labels of at least two classes.
 * @example
 * const model = await fitSubspaceDetector(X, y, { dimension: 9 });
 * await model.predict(newRows);
 * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad data or options;
 * `TOO_LARGE` beyond the memory limit.
 */
export function fitSubspaceDetector(
  X: MatrixLike,
  y: Labels | undefined,
  options?: DetectorOptions,
): Promise<SubspaceDetector> {
  return fitWith(detectorMethod, { X, y }, options);
}
