// The stages that learn nothing, and only switch on a step of the view.
import { atOnce } from '../../core/steps.js';
import type { Stage } from '../stage.js';

function switchFor(slot: 'root' | 'unitRows'): Stage {
  return {
    name: slot,
    slot,
    learn: () => atOnce({ [slot]: true }),
    restore: () => ({ [slot]: true }),
  };
}

/** Takes each value's square root, and keeps its sign. */
export const signedRoot = switchFor('root');

/** Scales each row to length 1. */
export const unitRows = switchFor('unitRows');
