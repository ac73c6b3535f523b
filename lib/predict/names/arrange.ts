import { requireMemory } from '../../backend/memory.js';
import {
  allocate,
  type Data,
  eachInRow,
  type FloatArray,
  type FloatData,
} from '../../core/matrix.js';
import { isSparse, sparseTop, sparseZeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { AbsentRule, Placing } from './match.js';

/** A copy of x with the model's `cols` columns. The absent ones are gaps, unless the rule is `'zero'`. */
export function* arrangeColumns(
  x: Data,
  cols: number,
  { placeOf, absent }: Placing,
  rule: AbsentRule | undefined,
): Steps<FloatData> {
  const { rows, data } = x;
  const gaps = rule === 'zero' ? [] : absent;
  const Kind = data instanceof Float32Array ? Float32Array : Float64Array;
  const stored = isSparse(x) ? data.length + rows * gaps.length : rows * cols;
  requireMemory(
    stored * (isSparse(x) ? 12 : Kind.BYTES_PER_ELEMENT),
    "Putting the columns in the model's order",
    'Use fewer rows at a time',
  );
  const sparse = isSparse(x) ? sparseZeros(rows, cols, stored) : undefined;
  const values = sparse?.data ?? allocate<FloatArray>(Kind, stored);
  let next = 0;
  yield* eachIndex(rows, (8 * (stored + data.length)) / (rows + 1), (i) => {
    const put = (place: number, value: number): void => {
      if (place < 0) return;
      if (sparse) sparse.indices[next] = place;
      values[sparse ? next++ : i * cols + place] = value;
    };
    eachInRow(x, i, (j, value) => {
      put(placeOf[j], value);
    });
    for (const place of gaps) put(place, NaN);
    if (sparse) sparse.indptr[i + 1] = next;
  });
  return sparse ? sparseTop(sparse, rows) : { rows, cols, data: values };
}
