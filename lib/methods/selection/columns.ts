// Picking and ranking columns.
import type { Backend } from '../../backend/backend.js';
import { gatherColumns } from '../../backend/kernels/gather-columns.js';
import { eachSparseRow } from '../../backend/kernels/sparse-rows.js';
import { requireMemory } from '../../backend/memory.js';
import type { Data, Matrix, SparseMatrix } from '../../core/matrix.js';
import { allocate, isSparse, placesWhere, sparseZeros, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';

/** The paper's R: its column k holds `weights[k]` in row `indices[k]`. No index comes twice. */
export interface WeightedSample {
  indices: Int32Array;
  weights: Float64Array;
}

export function unweighted(indices: Int32Array): WeightedSample {
  return { indices, weights: allocate(Float64Array, indices.length).fill(1) };
}

/** Draws of one index become one whose squared weight is their sum, which leaves RRᵀ as it is. */
export function* mergeDraws(picks: Int32Array, weights: Float64Array): Steps<WeightedSample> {
  const merged = new Map<number, number>();
  yield* eachIndex(picks.length, 32, (k) =>
    merged.set(picks[k], Math.hypot(merged.get(picks[k]) ?? 0, weights[k])),
  );
  return { indices: Int32Array.from(merged.keys()), weights: Float64Array.from(merged.values()) };
}

/** The places of the scores above `floor`, highest first, and in order where they tie. */
export function* ranked(scores: Float64Array, floor = 0): Steps<Int32Array> {
  let from = yield* placesWhere(scores.length, (place) => scores[place] > floor);
  const { length } = from;
  let to: Int32Array = allocate(Int32Array, length);
  // A merge sort, since the built-in sort of a million places would hold up the event loop.
  for (let width = 1; width < length; width *= 2) {
    let [left, middle, right, end] = [0, 0, 0, 0];
    yield* eachIndex(length, 8, (k) => {
      if (k === end) {
        left = k;
        right = middle = Math.min(length, k + width);
        end = Math.min(length, k + 2 * width);
      }
      const fromLeft =
        left < middle && (right === end || scores[from[left]] >= scores[from[right]]);
      to[k] = from[fromLeft ? left++ : right++];
    });
    [from, to] = [to, from];
  }
  return from;
}

/** The columns that hold anything but 0. */
export function* usedColumns(x: Data): Steps<Int32Array> {
  const used = allocate(Uint8Array, x.cols);
  const indices = isSparse(x) ? x.indices : undefined;
  yield* eachIndex(x.data.length, 4, (at) => {
    if (x.data[at] !== 0) used[indices ? indices[at] : at % x.cols] = 1;
  });
  return yield* placesWhere(x.cols, (j) => used[j] === 1);
}

function* takeSparseColumns(
  x: SparseMatrix,
  { indices, weights }: WeightedSample,
): Steps<SparseMatrix<Float64Array>> {
  requireMemory(4 * x.cols, `Indexing ${x.cols} columns`, 'Use fewer columns');
  const places = allocate(Int32Array, x.cols).fill(-1);
  yield* eachIndex(indices.length, 2, (k) => (places[indices[k]] = k));
  let stored = 0;
  yield* eachIndex(x.data.length, 4, (at) => (stored += Number(places[x.indices[at]] >= 0)));
  requireMemory(12 * stored, `Copying ${indices.length} columns of X`, 'Use fewer rows');
  const out = sparseZeros(x.rows, indices.length, stored);
  let kept = 0;
  yield* eachSparseRow(x, 4, (i, from, to) => {
    for (let at = from; at < to; at++) {
      const k = places[x.indices[at]];
      if (k < 0) continue;
      out.indices[kept] = k;
      out.data[kept++] = weights[k] * x.data[at];
    }
    out.indptr[i + 1] = kept;
  });
  return out;
}

/** XR. Sparse data stays sparse. */
export async function takeColumns(
  backend: Backend,
  x: Data,
  sample: WeightedSample,
): Promise<Matrix | SparseMatrix<Float64Array>> {
  if (isSparse(x)) return backend.perform(takeSparseColumns(x, sample));
  const { indices: columns, weights } = sample;
  const task = `Copying ${columns.length} columns of X`;
  requireMemory(8 * x.rows * columns.length, task, 'Use fewer rows');
  const out = zeros(x.rows, columns.length);
  if (x.rows > 0) await backend.run(gatherColumns, { x, columns, weights, out });
  return out;
}
