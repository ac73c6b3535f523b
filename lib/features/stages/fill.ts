import { atOnce } from '../../core/steps.js';
import type { View } from '../../operator/view.js';
import type { Stage } from '../stage.js';

/** Puts its column's mean in each gap. */
export const fill: Stage<Pick<View, 'fill'>> = {
  name: 'fill',
  slot: 'fill',
  learn: ({ means }) => atOnce({ fill: means }),
  restore: (stored, cols) => ({ fill: stored.vector('fill', cols) }),
};
