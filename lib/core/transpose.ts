import type { DenseData, FloatArray } from './matrix.js';
import { inChunks, type Steps } from './steps.js';

/** Writes x's columns, one after another, to `out`. It is for callers that cannot yield kernels. */
export function transposeInto({ rows, cols, data }: DenseData, out: FloatArray): Steps {
  return inChunks(rows, cols, (begin, end) => {
    for (let j = 0; j < cols; j++)
      for (let i = begin; i < end; i++) out[j * rows + i] = data[i * cols + j];
  });
}
