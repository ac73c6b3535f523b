// A view is what one pass of the kernel `viewRows` does to rows as they are read.
import { call, type Plan } from '../backend/kernel.js';
import { scaleRows } from '../backend/kernels/elementwise.js';
import { filledAndRooted, unitFactor, viewRows } from '../backend/kernels/preprocess.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { storedIn } from '../backend/sparse-algebra.js';
import type { DenseData, Matrix, SparseMatrix } from '../core/matrix.js';
import { countingUp, sparseZeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';

/** The steps, in their order. */
export interface View {
  /** What stands in for each column's gaps. */
  fill: Float64Array;
  /** Whether each value becomes its square root, keeping its sign. */
  root: boolean;
  /** Multiplies each column. It is 0 for one that did not vary. */
  weights: Float64Array;
  /** Whether each row is then scaled to length 1. */
  unitRows: boolean;
}

/** Writes all of x's rows to `out`. Returns false if one of them is not finite. */
export function* viewDense(x: DenseData, view: View, out: Matrix): Plan<boolean> {
  const squares = new Float64Array(x.rows);
  yield* call(viewRows, { ...view, x, rows: countingUp(x.rows), left: 0, out, squares });
  if (view.unitRows)
    yield* call(scaleRows, { factors: squares.map(unitFactor), a: out, beta: 0, out });
  return squares.every(Number.isFinite);
}

/** A copy of the given rows. `x` must have no repeated entries, whose roots would not add up. */
export function* viewSparse(
  x: SparseMatrix,
  { fill, root, weights, unitRows }: View,
  rows: Int32Array,
): Steps<SparseMatrix<Float64Array>> {
  const out = sparseZeros(rows.length, x.cols, yield* storedIn(x, rows));
  const { data, indices, indptr } = out;
  yield* eachIndex(rows.length, 4, (i) => {
    indptr[i + 1] = indptr[i] + x.indptr[rows[i] + 1] - x.indptr[rows[i]];
  });
  yield* eachSparseRow(out, 8, (i, from, to) => {
    let squares = 0;
    for (let at = from, source = x.indptr[rows[i]]; at < to; at++, source++) {
      const j = (indices[at] = x.indices[source]);
      data[at] = filledAndRooted(x.data[source], fill[j], root) * weights[j];
      squares += data[at] ** 2;
    }
    const factor = unitRows ? unitFactor(squares) : 1;
    for (let at = from; unitRows && at < to; at++) data[at] *= factor;
  });
  return out;
}
