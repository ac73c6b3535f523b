import { type Matrix, traceOf } from '../../core/matrix.js';
import { medianOf } from '../../core/median.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { weightedMedian } from '../../core/weighted-median.js';
import { kernel } from '../kernel.js';

function squaredDistance({ rows: n, data: k }: Matrix, i: number, j: number): number {
  return Math.max(0, k[i * n + i] + k[j * n + j] - 2 * k[i * n + j]);
}

/** The median squared distance of the rows that differ. `room` is overwritten. */
export function* medianDistance(
  gram: Matrix,
  room: Float64Array,
  weights?: Float64Array,
): Steps<number> {
  const rounding = (1e-12 * traceOf(gram)) / gram.rows;
  // The pairs fill less than half of the room, and their weights go in the other half.
  const ofPairs = room.subarray(room.length >>> 1);
  let pairs = 0;
  yield* eachIndex(gram.rows, 4 * gram.rows, (i) => {
    for (let j = 0; j < i; j++) {
      const distance = squaredDistance(gram, i, j);
      if (!(distance > rounding)) continue;
      if (weights) ofPairs[pairs] = weights[i] * weights[j];
      room[pairs++] = distance;
    }
  });
  const distances = room.subarray(0, pairs);
  return yield* weights && pairs > 0
    ? weightedMedian(distances, ofPairs.subarray(0, pairs))
    : medianOf(distances);
}

/**
 * out = exp(−distance²/width) for every pair of rows, from their Gram matrix, and `means` those of
 * its rows. A width of 0 stands for `widening` times the median squared distance. Returns the width.
 */
export const rbfOfGram = kernel(
  'rbfOfGram',
  function* (input: {
    gram: Matrix;
    width: number;
    widening?: number;
    out: Matrix;
    means: Float64Array;
  }) {
    const { gram, widening = 1, out, means } = input;
    const n = gram.rows;
    const width =
      input.width === 0 ? widening * (yield* medianDistance(gram, out.data)) : input.width;
    yield* eachIndex(n, 16 * n, (i) => {
      for (let j = 0; j <= i; j++)
        out.data[i * n + j] = out.data[j * n + i] = Math.exp(-squaredDistance(gram, i, j) / width);
    });
    yield* eachIndex(n, n, (i) => {
      means[i] = out.data.subarray(i * n, (i + 1) * n).reduce((sum, value) => sum + value) / n;
    });
    return width;
  },
);
