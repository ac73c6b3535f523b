import type { Data, Matrix } from '../core/matrix.js';
import { isSparse, zeros } from '../core/matrix.js';
import { inChunks, type Steps } from '../core/steps.js';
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
