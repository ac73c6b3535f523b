import type { Choice, SearchReport, TunedParts, TunedState } from '../tuned/state.js';
import type { Calibration } from './calibration.js';
import type { Loss } from './losses.js';
import type { ClassMap } from './scorers.js';

/** What `fitClassifier` chose. */
export interface ClassifierChoice extends Choice {
  /** Left out for least squares. */
  loss?: Loss;
}

/** How a classifier was chosen. */
export type ClassifierReport = SearchReport<
  ClassifierChoice & { logLoss: number; accuracy: number }
>;

export interface ClassifierParts extends TunedParts {
  choice: ClassifierChoice;
  map: ClassMap;
  calibration: Calibration;
}

/** All that a model is. */
export interface ClassifierState extends ClassifierParts, Pick<TunedState, 'leastKnown'> {
  /** Then the classes are stored as 0 and 1. */
  areBooleans: boolean;
  priors: Float64Array;
  report: ClassifierReport;
}
