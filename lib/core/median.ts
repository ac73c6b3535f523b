import type { Steps } from './steps.js';

/** Moves the value of the given rank to its sorted place, with none larger before it (Hoare). */
export function* placeRank(values: Float64Array, rank: number): Steps {
  let swaps = 0;
  for (let [low, high] = [0, values.length - 1]; low < high;) {
    // The middle of three keeps sorted and reversed input from taking quadratic time.
    const [a, b, c] = [values[low], values[(low + high) >>> 1], values[high]];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const kept = values[i];
      values[i++] = values[j];
      values[j--] = kept;
      if (++swaps % 2 ** 15 === 0) yield;
    }
    if (rank <= j) high = j;
    else if (rank >= i) low = i;
    else return;
  }
}

/** The median of one or more numbers, which it reorders. */
export function* medianOf(values: Float64Array): Steps<number> {
  const middle = values.length >>> 1;
  yield* placeRank(values, middle);
  if (values.length % 2 === 1) return values[middle];
  yield* placeRank(values.subarray(0, middle), middle - 1);
  return (values[middle - 1] + values[middle]) / 2;
}
