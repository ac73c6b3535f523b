import type { Backend } from '../backend/backend.js';
import type { Data, DenseData, Matrix, SparseMatrix } from '../core/matrix.js';
import type { RandomKey } from '../core/philox.js';
import type { SketchSpec } from './spec.js';

/** Data that is read as (x − mean)·scale. Sparse data takes no mean, which would fill it in. */
export interface DataView {
  x: Data;
  /** One for each column of x, as is `scale`. */
  mean?: Float64Array;
  scale?: Float64Array;
  /** Where x starts among the columns of the whole data, if it is only a block of them. */
  firstColumn?: number;
}

/** The algorithms of some kinds of sketch. Each gets data that is not empty, and zeros in `out`. */
export interface Family {
  /** out = AS, or a block's share of it. */
  right(backend: Backend, spec: SketchSpec, view: PlacedView, out: Matrix): Promise<void>;
  /** out = SᵀM */
  left(backend: Backend, spec: SketchSpec, m: DenseData, out: Matrix): Promise<void>;
  /** out = SᵀM, for kinds that need not transpose a sparse M. */
  leftSparse?(backend: Backend, spec: SketchSpec, m: SparseMatrix, out: Matrix): Promise<void>;
  /** out = S */
  entries(backend: Backend, spec: SketchSpec, out: Matrix): Promise<void>;
}

export type PlacedView = DataView & { firstColumn: number };

export function keyOf({ seed, draw }: SketchSpec, stream: number): RandomKey {
  return { seed, stream, draw };
}

/** Runs `body` on ranges of at most `step` that cover [0, count), and reports the progress. */
export async function inBlocks(
  { progress }: Backend,
  count: number,
  step: number,
  body: (begin: number, end: number) => Promise<unknown>,
): Promise<void> {
  for (let begin = 0; begin < count; begin += step) {
    const end = Math.min(count, begin + step);
    await body(begin, end);
    progress.advance(end / count);
  }
}
