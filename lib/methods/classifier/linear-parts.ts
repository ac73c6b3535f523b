// The parts of a linear map: each column's weight, times its distance from an average training row.
import type { Plan } from '../../backend/kernel.js';
import { dot } from '../../backend/kernels/dot.js';
import { denseRow, rowVector } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { Replay } from '../../features/replay.js';
import type { LearntStage } from '../../features/stage.js';
import { fill } from '../../features/stages/fill.js';
import { unitRows } from '../../features/stages/switches.js';
import { MarginMap } from '../../predict/margin-map.js';
import { type ClassMap, type HingeState, isHinge } from './scorers.js';

/** A class, and the one that it is compared with. */
export type ClassPair = readonly [number, number];

/** The weights of these columns in the first class's score, less those in the second's. */
export function* weightsBetween(
  map: ClassMap,
  [first, second]: ClassPair,
  columns: Int32Array,
): Steps<Float64Array> {
  const weights = new Float64Array(columns.length);
  if (isHinge(map)) {
    const { indptr, indices, data, cols } = map.weights;
    yield* eachIndex(columns.length, 4 + cols, (k) => {
      for (let at = indptr[columns[k]]; at < indptr[columns[k] + 1]; at++)
        if (indices[at] === first) weights[k] += map.scale * data[at];
        else if (indices[at] === second) weights[k] -= map.scale * data[at];
    });
    return weights;
  }
  const { projection, rotation, centroids } = map;
  const behind = denseRow(centroids, second);
  const apart = denseRow(centroids, first).map((place, q) => place - behind[q]);
  const mixture = new Float64Array(rotation.rows).map((_, k) =>
    dot(rotation.data, k * apart.length, apart, 0, apart.length),
  );
  yield* eachIndex(columns.length, 4 + mixture.length, (k) => {
    weights[k] = dot(projection.data, columns[k] * mixture.length, mixture, 0, mixture.length);
  });
  return weights;
}

/** What the stages make of a row of gaps, from the last stage on that fills them with means. */
function* rowOfMeans(stages: readonly LearntStage[], cols: number): Plan<Float64Array> {
  const filling = stages.findLastIndex(({ name }) => name === fill.name);
  const gaps = rowVector(new Float64Array(cols).fill(NaN));
  let row = gaps.data;
  // eslint-disable-next-line require-yield -- there is nothing to pause for
  yield* new Replay(stages.slice(Math.max(0, filling)), cols, 0).eachBlock(gaps, function* (x) {
    row = denseRow(x, 0);
  });
  return row;
}

/** The mean of rows of length 1 is shorter than 1. Its length is the one that gives the mean margins. */
function* shortened(hinge: HingeState, direction: Float64Array): Plan<Float64Array> {
  const { intercepts, centre } = hinge;
  const margins = yield* new MarginMap(hinge).project(rowVector(direction));
  const [own, wanted] = [margins.data, centre].map((all) => all.map((m, k) => m - intercepts[k]));
  const length = dot(own, 0, wanted, 0, own.length) / dot(own, 0, own, 0, own.length);
  return direction.map((value) => value * Math.min(1, Math.max(0, length || 0)));
}

/** The mean of the training rows after the stages. The hinge does not keep it, and has it from their fills. */
export function* averageRow(map: ClassMap, stages: readonly LearntStage[]): Plan<Float64Array> {
  if (!isHinge(map)) return map.mean;
  const row = yield* rowOfMeans(stages, map.weights.rows);
  return stages.some(({ name }) => name === unitRows.name) ? yield* shortened(map, row) : row;
}
