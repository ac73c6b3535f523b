import type { CallOptions } from '../../backend/backend.js';
import { mostPasses } from '../../backend/kernels/svm-descent.js';
import * as is from '../../core/checks.js';
import type { EncodedLabels, Labels } from '../../core/labels.js';
import type { Data, MatrixLike } from '../../core/matrix.js';
import { type Checked, readOptions } from '../../core/options.js';
import { finiteNumbers } from '../../data/row-forms.js';
import { oneLabel } from '../../data/training-set.js';
import { fitWeighted } from '../../data/weighted-set.js';
import { rowWeights } from '../../data/weights.js';
import { fitWith, type Method, methodChecks } from '../method.js';
import { SvmModel, type SvmState } from './model.js';
import { marginOf, solveSvm, svmDefaults, svmLosses, type SvmSettings } from './solver.js';

/** The options of `fitLinearSvm`. */
export interface SvmOptions extends CallOptions {
  /** The price of a row inside the margin. Default 1. */
  C?: number;
  /** How much each row counts: a weight of 3 is three copies of it, and 0 leaves it out. Default 1. */
  weights?: ArrayLike<number>;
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
  ...methodChecks,
  C: is.positiveNumber,
  loss: is.oneOf(...svmLosses),
  bias: is.trueOrFalse,
  tolerance: is.openFraction,
  maxIterations: is.integerBetween(1, mostPasses),
};

export type SvmFitSettings = SvmSettings & Checked<typeof svmChecks>;

export const svmMethod: Method<SvmModel, SvmFitSettings, Data, EncodedLabels, SvmState> = {
  kind: 'svm',
  modelOf: (state, backend) => new SvmModel(state, backend),
  rows: finiteNumbers,
  targets: oneLabel,
  takesWeights: true,
  readOptions: (options) => ({
    ...svmDefaults,
    ...readOptions(options, { ...svmChecks, weights: rowWeights }),
  }),

  train: (backend, set, settings) =>
    fitWeighted(backend, set, async ({ X, y, featureNames }, places) => {
      const { C, loss, bias } = settings;
      const solution = await solveSvm(backend, X, y, settings);
      const { weights, intercepts, supportVectors: supports, ...outcome } = solution;
      const supportVectors = places ? supports.map((row) => places[row]) : supports;
      const margin = await backend.perform(marginOf(weights));
      const report = { ...backend.usage, C, loss, bias, ...outcome };
      const { classes } = y;
      return { classes, weights, intercepts, supportVectors, margin, featureNames, report };
    }),
};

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
export function fitLinearSvm(
  X: MatrixLike,
  y: Labels | undefined,
  options?: SvmOptions,
): Promise<SvmModel> {
  return fitWith(svmMethod, { X, y }, options);
}
