// Rows that count unequally. Whole weights give what so many copies of each row would.
import { eachIndex, type Steps } from './steps.js';

/** All are positive. */
export interface RowWeights {
  each: Float64Array;
  /** Least squares multiplies each row by the root of its weight. */
  roots: Float64Array;
  total: number;
}

export function* weighing(each: Float64Array): Steps<RowWeights> {
  const weights = { each, roots: new Float64Array(each.length), total: 0 };
  yield* eachIndex(each.length, 8, (i) => {
    weights.roots[i] = Math.sqrt(each[i]);
    weights.total += each[i];
  });
  return weights;
}

export function* weightsAmong(
  all: RowWeights | undefined,
  rows: ArrayLike<number>,
): Steps<RowWeights | undefined> {
  if (!all) return undefined;
  const each = new Float64Array(rows.length);
  yield* eachIndex(rows.length, 2, (i) => (each[i] = all.each[rows[i]]));
  return yield* weighing(each);
}

/** How many rows each class has, and all of them, if each counts as its weight. */
export function classSizes({
  codes,
  counts,
  weights,
}: {
  codes: Int32Array;
  counts: Int32Array;
  weights?: RowWeights;
}): { sizes: Float64Array; total: number } {
  if (!weights) return { sizes: new Float64Array(counts), total: codes.length };
  const sizes = new Float64Array(counts.length);
  for (let i = 0; i < codes.length; i++) sizes[codes[i]] += weights.each[i];
  return { sizes, total: weights.total };
}
