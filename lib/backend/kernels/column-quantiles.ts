import type { DenseData, Matrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';

/** Row k of out is each column's value of rank (k + ½)/out.rows, among those that are no gaps. A column of gaps gets zeros. */
export const columnQuantiles = kernel(
  'columnQuantiles',
  ({ x, out }: { x: DenseData; out: Matrix }) => {
    const column = new Float64Array(x.rows);
    return eachIndex(x.cols, 64 * x.rows, (j) => {
      let known = 0;
      for (let at = j; at < x.data.length; at += x.cols)
        if (!Number.isNaN(x.data[at])) column[known++] = x.data[at];
      column.subarray(0, known).sort();
      for (let k = 0; k < out.rows; k++)
        out.data[k * x.cols + j] =
          known === 0 ? 0 : column[Math.floor(((k + 0.5) * known) / out.rows)];
    });
  },
);
