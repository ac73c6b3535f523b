import { allocate, type Matrix, zeros } from '../core/matrix.js';
import type { Steps } from '../core/steps.js';
import { call, type Plan } from './kernel.js';
import { nearestPoints } from './kernels/neighbors.js';
import { squaredRowNorms } from './row-lengths.js';

/** ½‖p‖² for each row p: the penalties that turn inner products into Euclidean nearness. */
export function* halfSquaredNorms(m: Matrix): Steps<Float64Array> {
  return (yield* squaredRowNorms(m)).map((squares) => squares / 2);
}

/** Each query's `count` best points, or all of them if there are fewer. See `nearestPoints`. */
export function* findNeighbors(
  queries: Matrix,
  points: Matrix,
  penalties: Float64Array,
  count: number,
): Plan<{ indices: Int32Array; scores: Matrix }> {
  const scores = zeros(queries.rows, Math.min(count, points.rows));
  const indices = allocate(Int32Array, scores.data.length);
  yield* call(nearestPoints, { queries, points, penalties, indices, scores });
  return { indices, scores };
}
