// One pass over data that is not in memory, as plain data that can travel to another machine.
import type { Backend } from '../backend/backend.js';
import { addTo } from '../backend/algebra.js';
import type { GramBits } from '../backend/engine.js';
import type { Moments } from '../backend/kernels/dense-gram.js';
import { type Matrix, rowRange, zeros } from '../core/matrix.js';
import type { RandomKey } from '../core/philox.js';
import type { SketchSpec } from '../sketch/spec.js';
import { emptyMoments } from './statistics.js';

export const passKinds = [
  'moments',
  'inspect',
  'rowGram',
  'columnGram',
  'sketch',
  'times',
  'transposeTimes',
  'sweep',
] as const;

/** Work on A = (X − mean)·scale. `'inspect'` only throws, at the first value that is not finite. */
export interface Pass {
  kind: (typeof passKinds)[number];
  mean?: Float64Array;
  scale?: Float64Array;
  /** M for `'times'`, and P for `'transposeTimes'` and `'sweep'`. */
  operand?: Matrix;
  sketch?: SketchSpec;
  /** For `'rowGram'`: shift the columns, and gather their moments. The caller centres the sum. */
  center?: boolean;
  /** For `'rowGram'`: in integers, with the columns folded to this share of their number. */
  rough?: { share: number; bits: GramBits; signs: RandomKey };
  /** For `'sweep'`: keep AᵀP. */
  project?: boolean;
  /** Where this data starts among the columns of the whole, if it is a shard. */
  firstColumn?: number;
}

/** Blocks of columns add up in `byRow`, and stack in the others. A Gram matrix is a lower triangle. */
export interface PassResult extends Moments {
  byRow: Matrix;
  byColumn: Matrix;
}

export interface Extent {
  rows: number;
  cols: number;
}

/** The zeros that a pass over data of this size starts from. Parts that it lacks are empty. */
export function emptyResult(
  { kind, operand, sketch, center, project }: Pass,
  { rows, cols }: Extent,
): PassResult {
  const sides = operand?.cols ?? 0;
  const perRow: Partial<Record<Pass['kind'], number>> = {
    rowGram: rows,
    sketch: sketch?.size,
    times: sides,
    sweep: sides,
  };
  const perColumn: typeof perRow = {
    columnGram: cols,
    transposeTimes: sides,
    sweep: project ? sides : 0,
  };
  return {
    byRow: zeros(rows, perRow[kind] ?? 0),
    byColumn: zeros(cols, perColumn[kind] ?? 0),
    ...emptyMoments(kind === 'moments' || center ? cols : 0),
  };
}

/** The part of a pass that concerns columns [begin, end). */
export function passOnColumns(pass: Pass, begin: number, end: number): Pass {
  const { kind, mean, scale, operand, firstColumn = 0 } = pass;
  return {
    ...pass,
    mean: mean?.subarray(begin, end),
    scale: scale?.subarray(begin, end),
    operand: kind === 'times' && operand ? rowRange(operand, begin, end) : operand,
    firstColumn: firstColumn + begin,
  };
}

/** Takes in the result for the block of columns that starts at `begin`. */
export async function addColumnBlock(
  backend: Backend,
  total: PassResult,
  part: PassResult,
  begin: number,
): Promise<void> {
  await addTo(backend, total.byRow, 1, part.byRow);
  await addTo(
    backend,
    rowRange(total.byColumn, begin, begin + part.byColumn.rows),
    1,
    part.byColumn,
  );
  if (part.means.length === 0) return;
  total.means.set(part.means, begin);
  total.variances.set(part.variances, begin);
}
