import type { Checked } from '../../core/options.js';
import type { tuningChecks, TuningOptions } from '../tuned/options.js';

/** The options of `fitRegressor`. None is needed. */
export type RegressorOptions = TuningOptions;

export type RegressorSettings = Checked<typeof tuningChecks>;
