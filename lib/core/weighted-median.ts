// Quantiles of values that count unequally. Whole weights give those of so many copies.
import { inChunks, type Steps } from './steps.js';

/**
 * The least value at which the weights, summed from the smallest value up, reach `mark`; and the least
 * at which they pass it. It reorders both arrays, which must not be empty.
 */
export function* valuesAtWeight(
  values: Float64Array,
  weights: Float64Array,
  mark: number,
): Steps<{ reaching: number; passing: number }> {
  const swap = (i: number, j: number): void => {
    const [value, weight] = [values[i], weights[i]];
    values[i] = values[j];
    weights[i] = weights[j];
    values[j] = value;
    weights[j] = weight;
  };
  // The answer is among the values from `low` up to `high`. `above` is the least of those after them.
  let [low, high, below, above] = [0, values.length, 0, Infinity];
  for (;;) {
    const [a, b, c] = [values[low], values[(low + high) >>> 1], values[high - 1]];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let [smaller, at, larger, ofSmaller, ofEqual, next] = [low, low, high, 0, 0, above];
    yield* inChunks(high - low, 8, (begin, end) => {
      for (let step = begin; step < end; step++) {
        if (values[at] > pivot) {
          next = Math.min(next, values[at]);
          swap(at, --larger);
        } else if (values[at] === pivot) ofEqual += weights[at++];
        else {
          ofSmaller += weights[at];
          swap(at++, smaller++);
        }
      }
    });
    const upToPivot = below + ofSmaller + ofEqual;
    if (smaller > low && below + ofSmaller >= mark) [high, above] = [smaller, pivot];
    else if (larger < high && upToPivot < mark) [low, below] = [larger, upToPivot];
    else return { reaching: pivot, passing: upToPivot > mark || next === Infinity ? pivot : next };
  }
}

/** `medianOf`. It reorders both arrays. */
export function* weightedMedian(values: Float64Array, weights: Float64Array): Steps<number> {
  let total = 0;
  yield* inChunks(weights.length, 1, (begin, end) => {
    for (let i = begin; i < end; i++) total += weights[i];
  });
  const { reaching, passing } = yield* valuesAtWeight(values, weights, total / 2);
  return (reaching + passing) / 2;
}

/** The first place in a rising list that holds more than `value`, or the list's length. */
export function firstAbove(rising: Float64Array, value: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rising[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}
