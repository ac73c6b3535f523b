import { atOnce } from '../../core/steps.js';
import type { View } from '../../operator/view.js';
import type { Stage } from '../stage.js';

function fillWith(statistic: 'means' | 'rootMeans'): Stage<Pick<View, 'fill'>> {
  return {
    name: 'fill',
    slot: 'fill',
    learn: (profile) => atOnce({ fill: profile[statistic] }),
    restore: (stored, cols) => ({ fill: stored.vector('fill', cols) }),
  };
}

/** Puts its column's mean in each gap. */
export const fill = fillWith('means');

/** The root of a skewed column's mean lies above the mean of its roots, and would count as evidence. */
export const fillBeforeRoot = fillWith('rootMeans');
