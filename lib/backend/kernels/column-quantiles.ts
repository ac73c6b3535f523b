import type { DenseData, Matrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { firstAbove } from '../../core/weighted-median.js';
import { kernel } from '../kernel.js';

interface QuantileInput {
  x: DenseData;
  /** How many rows each stands for. Default 1. */
  copies?: Float64Array;
  out: Matrix;
}

/** Row k of out is each column's value of rank (k + ½)/out.rows, among those that are no gaps. A column of gaps gets zeros. */
export const columnQuantiles = kernel('columnQuantiles', ({ x, copies, out }: QuantileInput) => {
  const [column, ofPlaces] = [new Float64Array(x.rows), new Float64Array(x.rows).fill(1)];
  return eachIndex(x.cols, (copies ? 128 : 64) * x.rows, (j) => {
    let known = 0;
    for (let at = j; at < x.data.length; at += x.cols)
      if (!Number.isNaN(x.data[at])) column[known++] = x.data[at];
    const sorted = column.subarray(0, known).sort();
    let total = copies ? 0 : known;
    if (copies) ofPlaces.fill(0);
    for (let i = 0, at = j; copies && i < x.rows; i++, at += x.cols) {
      if (Number.isNaN(x.data[at])) continue;
      ofPlaces[firstAbove(sorted, x.data[at]) - 1] += copies[i];
      total += copies[i];
    }
    for (let k = 0, place = 0, sum = ofPlaces[0]; k < out.rows; k++) {
      while (place < known - 1 && sum <= ((k + 0.5) * total) / out.rows) sum += ofPlaces[++place];
      out.data[k * x.cols + j] = known === 0 ? 0 : sorted[place];
    }
  });
});
