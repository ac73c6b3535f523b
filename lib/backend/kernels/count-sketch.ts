import { type Data, isSparse, type Matrix } from '../../core/matrix.js';
import { multiplyHigh, philox } from '../../core/philox.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import { rowNumber, type SketchRows } from './sketch-rows.js';
import { eachSparseRow } from './sparse-rows.js';

/**
 * `perRow` entries of ±1/√perRow for each of some rows of S, one in each of as many equal ranges of
 * the `size` buckets.
 */
export const drawSparseSigns = kernel(
  'drawSparseSigns',
  (
    input: SketchRows & {
      size: number;
      perRow: number;
      buckets: Int32Array;
      weights: Float64Array;
    },
  ) => {
    const { random, size, perRow, buckets, weights } = input;
    const words = new Uint32Array(4);
    return eachIndex(buckets.length / perRow, 200 * perRow, (i) => {
      const position = rowNumber(input, i) * Math.ceil(perRow / 2);
      for (let k = 0, from = 0; k < perRow; k++) {
        if (k % 2 === 0) philox(random, position + k / 2, words);
        const to = Math.floor((size * (k + 1)) / perRow);
        buckets[i * perRow + k] = from + multiplyHigh(words[(k % 2) * 2], to - from);
        weights[i * perRow + k] = (1 - 2 * (words[(k % 2) * 2 + 1] & 1)) / Math.sqrt(perRow);
        from = to;
      }
    });
  },
);

interface Scatter {
  x: Data;
  /** For dense data only. */
  mean?: Float64Array;
  scale?: Float64Array;
  /** S, with `perColumn` entries for each column of x. */
  buckets: Int32Array;
  weights: Float64Array;
  perColumn: number;
  out: Matrix;
}

/** out = ((x − mean)·scale)·S for a sparse S, in time proportional to what x stores. */
export const scatterColumns = kernel(
  'scatterColumns',
  ({ x, mean, scale, buckets, weights, perColumn, out }: Scatter) => {
    const add = (i: number, j: number, value: number): void => {
      const scaled = scale ? value * scale[j] : value;
      for (let at = j * perColumn; at < (j + 1) * perColumn; at++) {
        out.data[i * out.cols + buckets[at]] += weights[at] * scaled;
      }
    };
    out.data.fill(0);
    if (isSparse(x)) {
      return eachSparseRow(x, 4 * perColumn, (i, from, to) => {
        for (let at = from; at < to; at++) add(i, x.indices[at], x.data[at]);
      });
    }
    return eachIndex(x.rows, 2 * x.cols * perColumn, (i) => {
      for (let j = 0; j < x.cols; j++) add(i, j, x.data[i * x.cols + j] - (mean ? mean[j] : 0));
    });
  },
);
