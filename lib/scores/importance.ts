// Which columns a discriminant relies on.
import { allocate, isSparse, type Matrix, type SparseMatrix } from '../core/matrix.js';
import { medianOf } from '../core/median.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';
import { weightOfAll } from '../core/total-weight.js';
import type { DataOperator } from '../operator/operator.js';

/** One feature in a ranking. */
export interface RankedFeature {
  /** Its column, counted from 0. */
  index: number;
  name: string | undefined;
  /** Larger is more important. Only the ratios within one ranking mean anything. */
  importance: number;
}

function* weighSpreads(
  variances: Float64Array,
  classSums: Matrix,
  rows: number,
): Steps<Float64Array> {
  const { cols: classes, data } = classSums;
  const between = allocate(Float64Array, variances.length);
  const within = allocate(Float64Array, variances.length);
  let varying = 0;
  yield* inChunks(variances.length, classes, (begin, end) => {
    for (let j = begin; j < end; j++) {
      let squares = 0;
      for (let at = j * classes; at < (j + 1) * classes; at++) squares += data[at] * data[at];
      between[j] = squares / rows;
      if (variances[j] > 0) within[varying++] = Math.max(0, variances[j] - between[j]);
    }
  });
  // Without this floor, a column that happens to be steady within classes would outrank all others.
  const floor = yield* medianOf(within.subarray(0, varying));
  yield* inChunks(variances.length, 16, (begin, end) => {
    for (let j = begin; j < end; j++) {
      const noise = Math.max(variances[j] - between[j], 1e-12 * variances[j]) + floor;
      between[j] = variances[j] > 0 ? Math.sqrt(variances[j] * (between[j] / noise)) : 0;
    }
  });
  return between;
}

/**
 * sd·√(between/(within + median within)) for each column of A, from its variances between and within
 * classes. `classSums` is AᵀΩ. Times a column's weights, it gives the column's importance.
 */
export async function columnRelevance(
  operator: DataOperator,
  classSums: Matrix,
): Promise<Float64Array> {
  const { variances: given, scale } = await operator.statistics();
  const variances = scale ? scale.map((factor) => Number(factor > 0)) : given;
  return operator.backend.perform(weighSpreads(variances, classSums, weightOfAll(operator)));
}

/**
 * The length of each column's row of `weights` (d×c), times its relevance. For one class, it is that
 * class's weight instead, or 0 where larger values speak against the class.
 */
export function* importanceOf(
  weights: Matrix | SparseMatrix,
  relevance?: Float64Array,
  forClass?: number,
): Steps<Float64Array> {
  const { rows, cols, data } = weights;
  const importance = new Float64Array(rows);
  yield* eachIndex(rows, 4 + cols, (j) => {
    const from = isSparse(weights) ? weights.indptr[j] : j * cols;
    const to = isSparse(weights) ? weights.indptr[j + 1] : from + cols;
    let squares = 0;
    for (let at = from; at < to; at++) {
      if (forClass === undefined) squares += data[at] ** 2;
      else if (forClass === (isSparse(weights) ? weights.indices[at] : at - from))
        squares += Math.max(0, data[at]) ** 2;
    }
    importance[j] = Math.sqrt(squares) * (relevance ? relevance[j] : 1);
  });
  return importance;
}

/** The `count` most important columns, best first. Those of no importance are left out. */
export function rankFeatures(
  importance: Float64Array,
  count: number,
  names?: readonly string[],
): RankedFeature[] {
  const least = importance.toSorted().at(-Math.min(count, importance.length)) ?? 0;
  const kept: number[] = [];
  importance.forEach((value, j) => value >= least && value > 0 && kept.push(j));
  return kept
    .sort((a, b) => importance[b] - importance[a])
    .slice(0, count)
    .map((index) => ({ index, name: names?.[index], importance: importance[index] }));
}
