// Apart from the page, so that the command can print figures without loading the plotting code.
import { brief, percent } from '../core/printable.js';
import type { RegressionPermutations } from '../evaluation/assess-estimator.js';
import type { Design } from '../evaluation/design.js';
import type { JudgedEstimates, RegressionFigures } from '../evaluation/estimates.js';
import { threeDecimals } from './outcome.js';
import type { Provenance } from './page.js';

/** What a model said of some rows whose measurements are known, and how well it did. */
export interface MeasurementOutcome extends RegressionFigures {
  from: Provenance;
  /** All rows, or those of the first repeat. */
  first: JudgedEstimates;
  /** What a reader of the figures must know. */
  notes: string[];
  /** These two come with cross-validation. */
  design?: Design;
  permutation?: RegressionPermutations;
}

export function measurementFigures({
  rmse,
  mae,
  r2,
  coverage,
}: RegressionFigures): [value: string, name: string][] {
  return [
    [brief(rmse), 'RMSE'],
    [brief(mae), 'Mean absolute error'],
    [Number.isNaN(r2) ? 'none' : threeDecimals(r2), 'R²'],
    [percent(coverage), 'Within their 90% intervals'],
  ];
}
