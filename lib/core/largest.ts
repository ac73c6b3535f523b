/** The first of the largest of `count` values from `start` on, counted from there. */
export function placeOfLargest(
  values: Float64Array | Int32Array,
  start: number,
  count: number,
): number {
  let best = 0;
  for (let k = 1; k < count; k++) if (values[start + k] > values[start + best]) best = k;
  return best;
}
