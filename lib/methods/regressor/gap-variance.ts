// What a row's gaps add to its squared error. Without this, its interval would be that of a whole row.
import type { Plan } from '../../backend/kernel.js';
import { type Data, eachInRow, type Matrix, rowRange, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { knownShares } from '../../features/evidence.js';
import { Replay } from '../../features/replay.js';
import { Projector } from '../../predict/projector.js';
import type { RegressorState } from './state.js';

export type GappyModel = Pick<
  RegressorState,
  'stages' | 'map' | 'relevance' | 'linearWeights' | 'targets' | 'mockRows'
>;

/** A mock row that is given the gaps of a row of x. */
interface Trial {
  row: number;
  mock: number;
}

// Trials are dense, whatever the rows are, so only 8 MB of them are made at once.
const mostTriedEntries = 2 ** 20;

/**
 * Without mock rows. A column's part in the prediction has the deviation of its weight times its own.
 * Missing parts may be independent, or all move together. The worse of those is taken.
 */
function* ofMissingParts(
  { map, linearWeights, relevance, targets }: GappyModel,
  x: Data,
): Steps<Float64Array> {
  const { data: weights } = linearWeights ?? map.projection;
  let total = 0;
  yield* eachIndex(relevance.length, 2, (j) => (total += Math.abs(weights[j] * relevance[j])));
  const variances = new Float64Array(x.rows);
  yield* eachIndex(x.rows, 8 + (8 * x.data.length) / x.rows, (i) => {
    let [apart, missing] = [0, 0];
    eachInRow(x, i, (j, value) => {
      if (!Number.isNaN(value)) return;
      apart += (weights[j] * relevance[j]) ** 2;
      missing += Math.abs(weights[j] * relevance[j]);
    });
    const together = missing > 0 ? ((missing / total) * targets.deviation) ** 2 : 0;
    variances[i] = Math.max(apart, together);
  });
  return variances;
}

/** The model's distances from the targets' mean, for rows of so many columns, whatever they lack. */
export function estimatorOf(
  { stages, map }: GappyModel,
  cols: number,
): (rows: Data) => Plan<Float64Array> {
  const [replay, projector] = [
    new Replay(stages, cols, 1),
    new Projector(map.projection, map.mean),
  ];
  return function* (rows) {
    const estimates = new Float64Array(rows.rows);
    yield* replay.eachBlock(rows, function* (features, first) {
      estimates.set((yield* projector.project(features)).data, first);
    });
    return estimates;
  };
}

/** For each row of x, the mean square of how far its gaps move the predictions for the mock rows that `mocksFor` names. */
function* ofTrials(
  model: GappyModel,
  mockRows: Matrix,
  x: Data,
  mocksFor: (row: number) => number[],
): Plan<Float64Array> {
  const { cols } = mockRows;
  const estimate = estimatorOf(model, cols);
  const variances = new Float64Array(x.rows);
  const known = yield* knownShares(x, () => 1);
  const trials: Trial[] = [];
  yield* eachIndex(x.rows, 32, (row) => {
    if (known[row] < 1) trials.push(...mocksFor(row).map((mock) => ({ row, mock })));
  });
  if (trials.length === 0) return variances;
  const whole = yield* estimate(mockRows);
  const holed = zeros(Math.min(trials.length, Math.ceil(mostTriedEntries / cols)), cols);
  for (let first = 0; first < trials.length; first += holed.rows) {
    const some = trials.slice(first, first + holed.rows);
    yield* eachIndex(some.length, 8 * cols, (k) => {
      holed.data.set(rowRange(mockRows, some[k].mock, some[k].mock + 1).data, k * cols);
      eachInRow(x, some[k].row, (j, value) => {
        if (Number.isNaN(value)) holed.data[k * cols + j] = NaN;
      });
    });
    const estimates = yield* estimate(rowRange(holed, 0, some.length));
    some.forEach(({ row, mock }, k) => {
      variances[row] += (estimates[k] - whole[mock]) ** 2 / mocksFor(row).length;
    });
  }
  return variances;
}

/** For new rows: what their gaps add, beyond the `usual` of the training rows. */
export function* excessGapVariances(model: GappyModel, x: Data, usual: number): Plan<Float64Array> {
  const { mockRows } = model;
  const all = Array.from({ length: mockRows?.rows ?? 0 }, (_, mock) => mock);
  const variances = yield* mockRows
    ? ofTrials(model, mockRows, x, () => all)
    : ofMissingParts(model, x);
  // A mean of k squares is uncertain, as Student's t allows for: its variance is k/(k − 2).
  // So only a clear excess counts, and that counts for more.
  const allowance = mockRows ? all.length / (all.length - 2) : 1;
  return variances.map((variance) => allowance * Math.max(0, variance - allowance * usual));
}

/** For rows of which only the mean matters, so that one mock row for each is enough. `first` is the number of x's first row. */
export function* roughGapVariances(model: GappyModel, x: Data, first: number): Plan<Float64Array> {
  const { mockRows } = model;
  if (!mockRows) return yield* ofMissingParts(model, x);
  return yield* ofTrials(model, mockRows, x, (row) => [(first + row) % mockRows.rows]);
}
