import { allocate, type Data, type FloatArray, isSparse } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { requireMemory } from './memory.js';
import { storedIn } from './sparse-algebra.js';

/** A copy of some rows of a checked matrix, in floats of `itemBytes` bytes. */
export function* copyRows<Form extends Data>(
  x: Form,
  rows: ArrayLike<number>,
  itemBytes = Math.max(4, x.data.BYTES_PER_ELEMENT),
): Steps<Form> {
  const { cols, data: from } = x;
  const stored = isSparse(x) ? yield* storedIn(x, rows) : rows.length * cols;
  const bytes = stored * (itemBytes + (isSparse(x) ? 4 : 0));
  requireMemory(bytes, `Copying ${rows.length} rows of X`, 'Use fewer rows or columns');
  const data = allocate<FloatArray>(itemBytes === 4 ? Float32Array : Float64Array, stored);
  if (!isSparse(x)) {
    yield* eachIndex(rows.length, 32 + cols, (i) => {
      data.set(from.subarray(rows[i] * cols, (rows[i] + 1) * cols), i * cols);
    });
    return { rows: rows.length, cols, data } as Form;
  }
  const [indptr, indices] = [new Int32Array(rows.length + 1), allocate(Int32Array, stored)];
  yield* eachIndex(rows.length, 64 + (2 * stored) / (rows.length || 1), (i) => {
    const [begin, end] = [x.indptr[rows[i]], x.indptr[rows[i] + 1]];
    data.set(from.subarray(begin, end), indptr[i]);
    indices.set(x.indices.subarray(begin, end), indptr[i]);
    indptr[i + 1] = indptr[i] + end - begin;
  });
  return { rows: rows.length, cols, data, indptr, indices } as Data as Form;
}
