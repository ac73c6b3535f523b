import { allocate } from './matrix.js';
import { philox, type RandomKey } from './philox.js';
import { eachIndex, type Steps } from './steps.js';

/** The uses of random words. The numbers never change. */
export const streams = {
  countSketch: 1,
  fold: 2,
  split: 3,
  folds: 4,
  sparseSign: 5,
  denseSketch: 6,
  sampling: 7,
  transformSigns: 8,
  transformPicks: 9,
  transformFilter: 10,
  scores: 11,
  multiLabelRows: 20,
  lineProbe: 12,
  centres: 13,
  svmOrder: 30,
  randomFeatures: 31,
  searchRows: 40,
  calibrationRows: 41,
  searchSigns: 42,
  permutations: 43,
  groupFolds: 44,
  hingeFolds: 45,
  shapeRows: 46,
  mockRows: 47,
  roundingProbes: 48,
} as const;

/** A number in [0, 1) with 53 random bits, from two words. */
export function unitNumber(high: number, low: number): number {
  return (high * 2 ** 21 + (low >>> 11)) / 2 ** 53;
}

/** The first `count` of the numbers below `total`, in a random order (Fisher and Yates). */
export function* shuffledRange(key: RandomKey, total: number, count = total): Steps<Int32Array> {
  const order = allocate(Int32Array, total);
  yield* eachIndex(total, 1, (i) => (order[i] = i));
  const words = new Uint32Array(4);
  yield* eachIndex(count, 200, (i) => {
    philox(key, i, words);
    const other = i + Math.floor(unitNumber(words[0], words[1]) * (total - i));
    const kept = order[other];
    order[other] = order[i];
    order[i] = kept;
  });
  return order.subarray(0, count);
}
