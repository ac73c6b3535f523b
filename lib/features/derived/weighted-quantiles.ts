import type { DenseData, Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { firstAbove } from '../../core/weighted-median.js';
import type { RowWeights } from '../../core/weights.js';

/** The kernel `columnQuantiles`, for rows that count unequally. */
export function weightedQuantiles(x: DenseData, { each }: RowWeights, out: Matrix): Steps {
  const [column, ofPlaces] = [new Float64Array(x.rows), new Float64Array(x.rows)];
  return eachIndex(x.cols, 128 * x.rows, (j) => {
    let [known, total] = [0, 0];
    for (let at = j; at < x.data.length; at += x.cols)
      if (!Number.isNaN(x.data[at])) column[known++] = x.data[at];
    const sorted = column.subarray(0, known).sort();
    ofPlaces.fill(0);
    for (let i = 0, at = j; i < x.rows; i++, at += x.cols) {
      if (Number.isNaN(x.data[at])) continue;
      ofPlaces[firstAbove(sorted, x.data[at]) - 1] += each[i];
      total += each[i];
    }
    for (let k = 0, place = 0, sum = ofPlaces[0]; k < out.rows; k++) {
      while (place < known - 1 && sum <= ((k + 0.5) * total) / out.rows) sum += ofPlaces[++place];
      out.data[k * x.cols + j] = known === 0 ? 0 : sorted[place];
    }
  });
}
