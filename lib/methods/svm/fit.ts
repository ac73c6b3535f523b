import { type Backend, callChecks, type CallOptions, withBackend } from '../../backend/backend.js';
import { readFiniteMatrix } from '../../backend/inspect.js';
import { mostPasses } from '../../backend/kernels/svm-descent.js';
import { requireNotEmpty } from '../../core/input.js';
import { type Labels, trainingLabels } from '../../core/labels.js';
import type { Data, MatrixLike } from '../../core/matrix.js';
import {
  integerBetween,
  listOf,
  oneOf,
  openFraction,
  positiveNumber,
  readOptions,
  requireOneEach,
  seedNumber,
  text,
  trueOrFalse,
} from '../../core/options.js';
import { SvmModel } from './model.js';
import { marginOf, solveSvm, svmDefaults, svmLosses } from './solver.js';

/** The options of `fitLinearSvm`. */
export interface SvmOptions extends CallOptions {
  /** The price of a row inside the margin. Default 1. */
  C?: number;
  /** Default `'hinge'`. */
  loss?: 'hinge' | 'squared-hinge';
  /** Fit an intercept, as the weight of one more feature that is always 1. Default true. */
  bias?: boolean;
  /** On the duality gap, as a share of the objective. Default 1e-6. */
  tolerance?: number;
  /**
   * Beyond this many passes over the rows, fail with `NOT_CONVERGED`. Without it, the solver stops
   * after 1,000 on large data and up to 10⁶ on small, and `report.converged` tells how it went.
   */
  maxIterations?: number;
  /** One for each column. They are kept with the model. */
  featureNames?: readonly string[];
  /** Chooses the order of the rows, and all other random choices. Default 0. */
  seed?: number;
}

export const svmChecks = {
  ...callChecks,
  C: positiveNumber,
  loss: oneOf(...svmLosses),
  bias: trueOrFalse,
  tolerance: openFraction,
  maxIterations: integerBetween(1, mostPasses),
  featureNames: listOf(text),
  seed: seedNumber,
};

export async function readTrainingRows(
  backend: Backend,
  X: unknown,
  featureNames: readonly string[] | undefined,
): Promise<Data> {
  backend.progress.enter('checking', 0.01);
  const x = await backend.perform(readFiniteMatrix(X, 'X'));
  requireNotEmpty(x, 'X');
  requireOneEach(featureNames, 'featureNames', x.cols, 'columns');
  return x;
}

/**
 * Trains a linear support vector machine.
 *
 * @param X - n×d, a sample a row; dense or sparse. Float arrays are borrowed, and never changed.
 * @param y - n labels of at least two classes.
 * @example
 * const model = await fitLinearSvm(X, y, { C: 0.1 });
 * await model.decisionFunction(newRows);
 * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad data or options;
 * `TOO_LARGE` beyond the memory limit; `NOT_CONVERGED` beyond `maxIterations`.
 */
export async function fitLinearSvm(
  X: MatrixLike,
  y: Labels | undefined,
  options?: SvmOptions,
): Promise<SvmModel> {
  const started = performance.now();
  const settings = { ...svmDefaults, ...readOptions(options, svmChecks) };
  const { C, loss, bias, featureNames } = settings;
  return withBackend(settings, async (backend) => {
    const x = await readTrainingRows(backend, X, featureNames);
    const labels = await backend.perform(trainingLabels(y, x.rows));
    const solution = await solveSvm(backend, x, labels, settings);
    const { weights, intercepts, supportVectors, ...outcome } = solution;
    const margin = await backend.perform(marginOf(weights));
    const seconds = (performance.now() - started) / 1000;
    const report = { backend: backend.name, C, loss, bias, ...outcome, seconds };
    const { classes } = labels;
    const state = { classes, weights, intercepts, supportVectors, margin, featureNames, report };
    return new SvmModel(state, settings.backend);
  });
}
