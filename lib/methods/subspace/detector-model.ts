import type { Backend } from '../../backend/backend.js';
import { readFiniteMatrix } from '../../backend/inspect.js';
import type { BackendName } from '../../backend/settings.js';
import { requireWidth } from '../../core/input.js';
import { type Label, type Labels, shareCorrect } from '../../core/labels.js';
import type { Data, Matrix, MatrixLike } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import type { NamedRows } from '../../predict/names/named-rows.js';
import { Projector } from '../../predict/projector.js';
import { type PredictOptions, TrainedModel } from '../../predict/trained-model.js';
import { importanceOf } from '../../scores/importance.js';
import type { SketchSpec } from '../../sketch/spec.js';
import { normalizeRows } from './points.js';

export interface DetectorState {
  classes: Label[];
  /** The orthonormal bases of the classes, side by side as columns, in the sketched space. */
  bases: Matrix;
  dimensions: Int32Array;
  sketch: SketchSpec | undefined;
  featureNames: string[] | undefined;
}

/** The sketches load on first use, so that a page which predicts with other models does without them. */
async function compressed(backend: Backend, sketch: SketchSpec, x: Data): Promise<Matrix> {
  const { applySketch } = await import('../../sketch/sketch.js');
  return applySketch(backend, sketch, { x });
}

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
  predict(X: MatrixLike | NamedRows, options?: PredictOptions): Promise<Label[]> {
    return this.later(X, options, (backend, rows) => this.#predict(backend, rows));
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

  /** @internal A sketch mixes the features. */
  protected importance(): Steps<Float64Array> | undefined {
    const { bases, sketch } = this.#state;
    return sketch ? undefined : importanceOf(bases);
  }

  async #predict(backend: Backend, X: unknown): Promise<Label[]> {
    const { classes, bases, dimensions, sketch } = this.#state;
    const x = await backend.perform(readFiniteMatrix(X, 'X'));
    requireWidth(x, this.cols, 'X');
    const projected = await backend.perform(
      new Projector(bases).project(sketch ? await compressed(backend, sketch, x) : x),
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
