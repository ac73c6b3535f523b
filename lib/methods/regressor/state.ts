import type { Matrix } from '../../core/matrix.js';
import type { Choice, SearchReport, TunedState } from '../tuned/state.js';
import type { RidgeMap } from '../tuned/winner.js';
import type { ErrorSizes } from './error-sizes.js';

/** What `fitRegressor` chose. */
export type RegressorChoice = Choice;

/** How a regressor was chosen. */
export type RegressorReport = SearchReport<RegressorChoice & { rmse: number }>;

/** All that a model is. */
export interface RegressorState extends TunedState {
  /** It gives a row's distance from the targets' mean. */
  map: Omit<RidgeMap, 'lambda'>;
  targets: { mean: number; deviation: number };
  /** Of the held-out rows: by this model, and by the targets' mean. */
  errors: ErrorSizes;
  errorsOfMean: ErrorSizes;
  /** Rows like those of training, on which gaps are tried. Sparse data has none, unless it was made dense. */
  mockRows: Matrix | undefined;
  /** For records: what it costs that a text, a list or a date is absent. See `learnEmptyFields`. */
  emptyFields: Matrix | undefined;
  /** What gaps added to the training rows' squared errors, on average, which `errors` allows for already. */
  usualGapVariance: number;
  report: RegressorReport;
}
