import type { Matrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import type { DenseView } from './blocked-product.js';

/** Column k of out is weights[k] times column columns[k] of A, or zero if A has no such column. */
export const gatherColumns = kernel(
  'gatherColumns',
  (input: DenseView & { columns: Int32Array; weights: Float64Array; out: Matrix }) => {
    const { x, mean, scale, columns, weights, out } = input;
    return eachIndex(x.rows, 4 * out.cols, (i) => {
      for (let k = 0; k < out.cols; k++) {
        const j = columns[k];
        out.data[i * out.cols + k] =
          j >= 0 && j < x.cols
            ? (x.data[i * x.cols + j] - (mean ? mean[j] : 0)) * (scale ? scale[j] : 1) * weights[k]
            : 0;
      }
    });
  },
);
