// How far each row's interval reaches on either side of its prediction.
import type { Plan } from '../../backend/kernel.js';
import type { Data } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { emptyFieldDeviations } from './empty-fields.js';
import { halfWidth } from './error-sizes.js';
import { excessGapVariances } from './gap-variance.js';
import type { RegressorState } from './state.js';

/** Within so many deviations lies this share of a normal law, to 1% up to 0.995, by Tukey's formula. */
function normalReach(level: number): number {
  return 4.91 * (((1 + level) / 2) ** 0.14 - ((1 - level) / 2) ** 0.14);
}

/** Writes one for each row of a block to `out`. `trust` is undefined if its rows lack nothing. */
export function* halfWidths(
  state: RegressorState,
  level: number,
  { given, trust }: { given: Data | undefined; trust: Float64Array | undefined },
  out: Float64Array,
): Plan<void> {
  const { errors, errorsOfMean, targets, usualGapVariance } = state;
  const ofModel = halfWidth(errors, level);
  out.fill(ofModel);
  if (!trust || !given) return;
  const ofMean = halfWidth(errorsOfMean, level);
  // What gaps hide may be spread as the targets are, or normally.
  const reach = Math.max(ofMean / targets.deviation, normalReach(level));
  const excess = yield* excessGapVariances(state, given, usualGapVariance);
  const ofEmptyFields = yield* emptyFieldDeviations(state.emptyFields, given);
  yield* eachIndex(out.length, 32, (i) => {
    const own = Math.hypot(ofModel, reach * Math.sqrt(excess[i]), reach * ofEmptyFields[i]);
    out[i] = own + (1 - trust[i]) * (ofMean - own);
  });
}
