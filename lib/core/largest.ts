import type { Matrix } from './matrix.js';
import { eachIndex, type Steps } from './steps.js';

/** The first of the largest of `count` values from `start` on, counted from there. */
export function placeOfLargest(values: Float64Array, start: number, count: number): number {
  let best = 0;
  for (let k = 1; k < count; k++) if (values[start + k] > values[start + best]) best = k;
  return best;
}

/** For each row, the column of its largest value. */
export function* placesOfLargest({ rows, cols, data }: Matrix): Steps<Int32Array> {
  const places = new Int32Array(rows);
  yield* eachIndex(rows, cols, (i) => (places[i] = placeOfLargest(data, i * cols, cols)));
  return places;
}
