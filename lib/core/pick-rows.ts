import { type Matrix, zeros } from './matrix.js';
import { eachIndex, type Steps } from './steps.js';

/** A copy of the given rows of a matrix of doubles. */
export function* pickRows({ cols, data }: Matrix, rows: Int32Array): Steps<Matrix> {
  const out = zeros(rows.length, cols);
  yield* eachIndex(rows.length, 32 + cols, (k) => {
    out.data.set(data.subarray(rows[k] * cols, (rows[k] + 1) * cols), k * cols);
  });
  return out;
}
