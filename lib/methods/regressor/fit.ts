import type { MeasuredValues, Measurements } from '../../core/measurements.js';
import { readOptions } from '../../core/options.js';
import { anySamples } from '../../data/any-samples.js';
import type { AnyRows, ClassifierInput } from '../../data/row-forms.js';
import { oneMeasurement } from '../../data/training-set.js';
import { mostBytesToDerive } from '../../search/budget.js';
import { mostSearchRows } from '../../search/scope.js';
import { fitWith, type Method } from '../method.js';
import { forAnyWeights } from '../tuned/any-weights.js';
import { tuningChecks } from '../tuned/options.js';
import { RegressorModel } from './model.js';
import type { RegressorOptions, RegressorSettings } from './options.js';
import type { RegressorState } from './state.js';
import { regressionStyle } from './style.js';
import { trainRegressor } from './train.js';

export const regressorMethod: Method<
  RegressorModel,
  RegressorSettings,
  AnyRows,
  Measurements,
  RegressorState
> = {
  kind: 'regressor',
  searchOrder: (rows) => Math.min(rows, mostSearchRows),
  copyBytes: (size) => mostBytesToDerive(size, regressionStyle),
  modelOf: (state, backend) => new RegressorModel(state, backend),
  rows: anySamples,
  targets: oneMeasurement,
  takesWeights: true,
  readOptions: (options) => readOptions(options, tuningChecks),
  train: forAnyWeights(trainRegressor),
};

/**
 * Trains a model that predicts a number, with an interval. It fills gaps, and chooses the
 * representation, the preprocessing, the ridge and the kernel by how well held-out rows are predicted.
 *
 * @param X - n samples, in any form that `fitClassifier` takes. Float arrays are borrowed, and never changed.
 * @param y - n finite numbers, which are not all the same.
 * @example
 * const model = await fitRegressor(spectra, fat, { groups: sampleIds });
 * const [estimate] = await model.predict([newSpectrum]);
 * const { lower, upper } = await model.predictInterval([newSpectrum], { level: 0.95 });
 * @throws `INVALID_ARGUMENT` or `SHAPE_MISMATCH` for bad data or options; `NOT_FINITE` for an
 * infinity, or a NaN in `y`; `TOO_LARGE` beyond the memory limit.
 */
export function fitRegressor(
  X: ClassifierInput,
  y: MeasuredValues,
  options?: RegressorOptions,
): Promise<RegressorModel> {
  return fitWith(regressorMethod, { X, y }, options);
}
