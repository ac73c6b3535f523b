// Checks of arrays that came from a file.
import type { FloatArray } from './matrix.js';
import { eachIndex, type Steps } from './steps.js';

/** Whether row pointers rise from 0 to `stored`. */
export function* spansEntries(indptr: Int32Array, stored: number): Steps<boolean> {
  let falls = 0;
  yield* eachIndex(indptr.length - 1, 2, (i) => (falls += Number(indptr[i + 1] < indptr[i])));
  return falls === 0 && indptr[0] === 0 && indptr.at(-1) === stored;
}

/** The place of the first NaN or infinity, or −1. */
export function firstNonFinite(values: FloatArray): number {
  for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return k;
  return -1;
}
