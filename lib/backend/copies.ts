import type { Data, DenseValues, FloatArray, Matrix } from '../core/matrix.js';
import { allocate, isSparse, zeros } from '../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';
import { eachSparseRow } from './kernels/sparse-rows.js';
import { requireMemory } from './memory.js';

/** A new dense matrix of doubles. Repeated sparse entries add up. */
export function* denseCopy(x: Data): Steps<Matrix> {
  const { rows, cols, data } = x;
  requireMemory(8 * rows * cols, `A dense ${rows}×${cols} matrix`, 'Use fewer rows or columns');
  const out = zeros(rows, cols);
  yield* isSparse(x)
    ? eachSparseRow(x, 4, (i, from, to) => {
        for (let at = from; at < to; at++) out.data[i * cols + x.indices[at]] += data[at];
      })
    : inChunks(data.length, 1, (begin, end) => {
        out.data.set(data.subarray(begin, end), begin);
      });
  return out;
}

/** `x` as a dense matrix of doubles: itself, if it is one. */
export function* denseDoubles(x: Data): Steps<Matrix> {
  const { rows, cols, data } = x;
  return !isSparse(x) && data instanceof Float64Array ? { rows, cols, data } : yield* denseCopy(x);
}

/** A copy of some rows of a checked matrix, in floats of `itemBytes` bytes. */
export function* copyRows<Form extends Data>(
  x: Form,
  rows: ArrayLike<number>,
  itemBytes = Math.max(4, x.data.BYTES_PER_ELEMENT),
): Steps<Form> {
  const startOf = (row: number): number => (isSparse(x) ? x.indptr[row] : row * x.cols);
  const starts = new Float64Array(rows.length + 1);
  yield* eachIndex(rows.length, 4, (i) => {
    starts[i + 1] = starts[i] + startOf(rows[i] + 1) - startOf(rows[i]);
  });
  const stored = starts[rows.length];
  const bytes = stored * (itemBytes + (isSparse(x) ? 4 : 0));
  requireMemory(bytes, `Copying ${rows.length} rows of X`, 'Use fewer rows or columns');
  const gather = (
    from: DenseValues | Int32Array | Uint32Array,
    to: FloatArray | Int32Array,
  ): Steps =>
    eachIndex(rows.length, 32 + stored / (rows.length || 1), (i) => {
      to.set(from.subarray(startOf(rows[i]), startOf(rows[i] + 1)), starts[i]);
    });
  const data = allocate<FloatArray>(itemBytes === 4 ? Float32Array : Float64Array, stored);
  yield* gather(x.data, data);
  const dense = { rows: rows.length, cols: x.cols, data };
  if (!isSparse(x)) return dense as Form;
  const indices = allocate(Int32Array, stored);
  yield* gather(x.indices, indices);
  return { ...dense, indptr: new Int32Array(starts), indices } as Data as Form;
}
