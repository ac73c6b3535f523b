// Looks at data before it is trusted.
import type { DenseValues, IndexArray } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import { kernel } from '../kernel.js';

function* findFirst(count: number, isFault: (position: number) => boolean): Steps<number> {
  for (let position = 0; position < count; position++) {
    if (isFault(position)) return position;
    if (position % 65536 === 65535) yield;
  }
  return -1;
}

/** Returns the first position that holds an infinity, or NaN unless it `allowsGaps`; or −1. */
export const findNonFinite = kernel(
  'findNonFinite',
  ({ values, allowsGaps }: { values: DenseValues; allowsGaps?: boolean }) =>
    findFirst(values.length, (at) =>
      allowsGaps ? Math.abs(values[at]) === Infinity : !Number.isFinite(values[at]),
    ),
);

/** Returns the first position outside [0, bound), or with `ascending` below its predecessor; or −1. */
export const findBadIndex = kernel(
  'findBadIndex',
  ({ indices, bound, ascending }: { indices: IndexArray; bound: number; ascending: boolean }) =>
    findFirst(
      indices.length,
      (at) => indices[at] >>> 0 >= bound || (ascending && at > 0 && indices[at] < indices[at - 1]),
    ),
);
