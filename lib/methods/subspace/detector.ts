import type { CallOptions } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import type { EncodedLabels, Labels } from '../../core/labels.js';
import type { Data, MatrixLike } from '../../core/matrix.js';
import { type Checked, readOptions } from '../../core/options.js';
import { finiteNumbers } from '../../data/row-forms.js';
import { oneLabel } from '../../data/training-set.js';
import { applySketch } from '../../sketch/sketch.js';
import type { SketchOptions } from '../../sketch/spec.js';
import { fitWith, type Method, methodChecks } from '../method.js';
import { classBases } from './class-bases.js';
import { checkCompression, compressionFor } from './compression.js';
import { type DetectorState, SubspaceDetector } from './detector-model.js';
import { refuseDominantColumn } from './dominant-column.js';
import { roundingOf } from './points.js';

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

const detectorChecks = {
  ...methodChecks,
  dimension: is.positiveInteger,
  sketch: checkCompression,
};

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
