// What a few entries tell the planner about dense data, before any pass.
import { call, type Plan } from '../backend/kernel.js';
import { cholesky, gram } from '../backend/kernels/linalg.js';
import { type DenseData, traceOf, zeros } from '../core/matrix.js';
import { medianOf } from '../core/median.js';

// `unexplainedShare` looks at this many rows, and at ten times as many columns.
const sampledRows = 48;
const sampledColumns = 10 * sampledRows;

/** About the mean variance of the columns, from a few pairs of entries. */
export function sampleVariance({ rows, cols, data }: DenseData): number {
  const samples = 256;
  let sum = 0;
  for (let k = 0; k < samples; k++) {
    const j = Math.floor((k * cols) / samples);
    const i = (k * 7919) % rows;
    const other = (i + 1 + (k % Math.max(1, rows - 1))) % rows;
    sum += (data[i * cols + j] - data[other * cols + j]) ** 2 / 2;
  }
  return sum / samples;
}

/** Places that are spread evenly over a range, and in step with no period of the data. */
function scattered(count: number, range: number): number[] {
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  return Array.from({ length: count }, (_, k) => Math.floor(((k * goldenRatio) % 1) * range));
}

/**
 * The share of a row's squared length that a few other rows cannot explain: near 1 for a flat
 * spectrum, and near 0 for a steep one. NaN if the sample does not vary, or is not finite.
 */
export function* unexplainedShare({ rows, cols, data }: DenseData): Plan<number> {
  const columns = scattered(sampledColumns, cols);
  const [origin, ...others] = scattered(sampledRows, rows);
  const a = zeros(others.length, sampledColumns);
  for (let k = 0; k < a.rows; k++) {
    for (let j = 0; j < a.cols; j++)
      a.data[k * a.cols + j] =
        data[others[k] * cols + columns[j]] - data[origin * cols + columns[j]];
  }
  const m = zeros(a.rows, a.rows);
  yield* call(gram, { a, ofColumns: false, out: m });
  // The difference of two rows is twice as long, squared, as a centred row.
  const whole = traceOf(m) / a.rows / 2;
  if (!(yield* call(cholesky, { m, ridge: 1e-9 * whole, constant: 0, out: m }))) return NaN;
  // A squared pivot is what the rows before leave of a row, less what they explain by chance.
  const last = Array.from({ length: sampledRows / 4 }, (_, k) => a.rows - 1 - k);
  const left = last.map((k) => m.data[k * m.cols + k] ** 2 / (1 - k / a.cols));
  return Math.min(1, (yield* medianOf(Float64Array.from(left))) / whole);
}
