import type { DenseData, Matrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';

/**
 * Row k of `out` = the sum of the rows of x whose code is k, each less `mean`. One more row, the
 * last, receives each column's sum of squares.
 */
export const classSums = kernel(
  'classSums',
  (input: { x: DenseData; mean: Float64Array; codes: Int32Array; out: Matrix }) => {
    const { x, mean, codes, out } = input;
    const { cols, data } = x;
    const squares = (out.rows - 1) * cols;
    out.data.fill(0);
    return eachIndex(x.rows, 2 * cols, (i) => {
      for (let j = 0, own = codes[i] * cols; j < cols; j++) {
        const shifted = data[i * cols + j] - mean[j];
        out.data[own + j] += shifted;
        out.data[squares + j] += shifted * shifted;
      }
    });
  },
);
