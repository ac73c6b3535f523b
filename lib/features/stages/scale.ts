import { allocate } from '../../core/matrix.js';
import { inChunks } from '../../core/steps.js';
import type { View } from '../../operator/view.js';
import type { ColumnProfile } from '../profile.js';
import type { Stage } from '../stage.js';

/** Multiplies each column that varies by its weight, and the others by 0. */
export function scaleBy(
  weightOf: (profile: ColumnProfile, column: number) => number,
): Stage<Pick<View, 'weights'>> {
  return {
    name: 'scale',
    slot: 'weights',
    *learn(profile) {
      const weights = allocate(Float64Array, profile.means.length);
      yield* inChunks(weights.length, 16, (begin, end) => {
        for (let j = begin; j < end; j++) {
          if (profile.deviations[j] > 0) weights[j] = weightOf(profile, j);
        }
      });
      return { weights };
    },
    restore: (stored, cols) => ({ weights: stored.vector('weights', cols) }),
  };
}

/** A weight that grows as a column's standard deviation shrinks. Faint columns get 0, which bounds it. */
export function scaleBySpread(weightOf: (deviation: number) => number): ReturnType<typeof scaleBy> {
  return scaleBy(({ deviations, faint }, j) => (faint.has(j) ? 0 : weightOf(deviations[j])));
}
