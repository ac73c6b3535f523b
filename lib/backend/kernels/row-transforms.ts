// Kernels that turn each dense row into another of the same length.
import type { DenseData, Matrix } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import { dot } from './dot.js';

const leastNormal = 2 ** -1022;
// A row that varies by less than this share of its largest value is flat.
const flatShare = 1e-14;

/** out = 2 for each of its column's quantiles that is below a value, and 1 for each that is neither below nor above. */
export const rankRows = kernel(
  'rankRows',
  ({ x, quantiles, out }: { x: DenseData; quantiles: Matrix; out: Uint8Array }) => {
    const { rows: count, cols, data } = quantiles;
    return eachIndex(out.length, 4 * count, (at) => {
      const value = x.data[at];
      let lead = 0;
      for (let k = at % cols; k < data.length; k += cols)
        lead += +(data[k] < value) - +(data[k] > value);
      out[at] = count + lead;
    });
  },
);

/** out = ln max(x, half the row's least positive value), less the row's mean of those. Gaps stay. */
export const logRows = kernel('logRows', ({ x, out }: { x: DenseData; out: Matrix }) =>
  eachIndex(x.rows, 24 * x.cols, (i) => {
    const [begin, end] = [i * x.cols, (i + 1) * x.cols];
    let [least, sum, known] = [Number.MAX_VALUE, 0, 0];
    for (let at = begin; at < end; at++)
      if (x.data[at] > 0 && x.data[at] < least) least = x.data[at];
    const floor = Math.max(least / 2, leastNormal);
    const ofFloor = Math.log(floor);
    for (let at = begin; at < end; at++) {
      out.data[at] = x.data[at] <= floor ? 0 : Math.log(x.data[at]) - ofFloor;
      if (Number.isNaN(out.data[at])) continue;
      sum += out.data[at];
      known++;
    }
    for (let at = begin; at < end; at++) out.data[at] -= sum / known;
  }),
);

function standardize(row: Float64Array): void {
  let [largest, sum] = [0, 0];
  for (const value of row) largest = Math.max(largest, Math.abs(value));
  if (largest === 0) return;
  // First to a size whose squares can neither overflow nor vanish.
  for (let t = 0; t < row.length; t++) sum += row[t] /= largest;
  for (let t = 0; t < row.length; t++) row[t] -= sum / row.length;
  const deviation = Math.sqrt(dot(row, 0, row, 0, row.length) / row.length);
  const factor = deviation > flatShare ? 1 / deviation : 0;
  for (let t = 0; t < row.length; t++) row[t] *= factor;
}

/**
 * Brings each row to mean 0 and deviation 1, unless it `keepsSize`, and slides a window along it, which stops at the ends.
 * Row p of the square `filters` weighs a window for the position p within it.
 */
export const filterRows = kernel(
  'filterRows',
  (input: { x: DenseData; filters: Matrix; keepsSize?: boolean; out: Matrix }) => {
    const { filters, keepsSize, out } = input;
    const { rows, cols, data } = input.x;
    const [row, window] = [new Float64Array(cols), filters.rows];
    return eachIndex(rows, (16 + window) * cols, (i) => {
      row.set(data.subarray(i * cols, (i + 1) * cols));
      if (!keepsSize) standardize(row);
      for (let t = 0; t < cols; t++) {
        const start = Math.min(Math.max(0, t - (window >> 1)), cols - window);
        out.data[i * cols + t] = dot(filters.data, (t - start) * window, row, start, window);
      }
    });
  },
);
