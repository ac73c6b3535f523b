// What a row's gaps add to its squared error. Without this, its interval would be that of a whole row.
import type { Plan } from '../../backend/kernel.js';
import { countingUp, type Data, eachInRow, type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { knownShares } from '../../features/evidence.js';
import type { ColumnProfile } from '../../features/profile.js';
import { Replay } from '../../features/replay.js';
import { Projector } from '../../predict/projector.js';
import type { RegressorState } from './state.js';

export type GappyModel = Pick<
  RegressorState,
  'stages' | 'map' | 'relevance' | 'linearWeights' | 'targets' | 'moments'
>;

// Probes are dense, whatever the rows are, so only 16 MB of them are made at once.
const mostProbedEntries = 2 ** 20;

/**
 * A column's part in the prediction has the deviation of its weight times its own. Missing parts may be independent,
 * or move with their neighbours as in a spectrum, or all move together. The worst of those is taken.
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
    let [apart, ofRuns, run, last, missing] = [0, 0, 0, -1, 0];
    eachInRow(x, i, (j, value) => {
      if (!Number.isNaN(value)) return;
      const part = weights[j] * relevance[j];
      if (j !== last + 1) [ofRuns, run] = [ofRuns + run ** 2, 0];
      [apart, run, last, missing] = [apart + part ** 2, run + part, j, missing + Math.abs(part)];
    });
    const together = missing > 0 ? ((missing / total) * targets.deviation) ** 2 : 0;
    variances[i] = Math.max(apart, ofRuns + run ** 2, together);
  });
  return variances;
}

/** The columns' means, and below them their deviations. */
export function momentsOf({ means, deviations }: ColumnProfile): Matrix {
  const moments = zeros(2, means.length);
  moments.data.set(means);
  moments.data.set(deviations, means.length);
  return moments;
}

/** By how many deviations a row lies above the means, over the columns that it has. */
function levelOf(x: Data, row: number, { cols, data }: Matrix): number {
  let [above, spread] = [0, 0];
  for (let j = 0; j < cols; j++) [above, spread] = [above - data[j], spread + data[cols + j]];
  eachInRow(x, row, (j, value) => {
    above += Number.isNaN(value) ? data[j] : value;
    if (Number.isNaN(value)) spread -= data[cols + j];
  });
  return spread > 0 ? above / spread : 0;
}

/** How far the gaps of each of `rows` would move the prediction for a probe: a whole row, so many deviations above the means. */
function* shiftsOf(
  { stages, map }: GappyModel,
  { cols, data }: Matrix,
  x: Data,
  rows: Int32Array,
  level: (row: number) => number,
): Plan<Float64Array> {
  // Each probe is followed by its copy with gaps.
  const probes = zeros(2 * rows.length, cols);
  yield* eachIndex(rows.length, 16 * cols, (k) => {
    const [whole, holed, height] = [2 * k * cols, (2 * k + 1) * cols, level(rows[k])];
    for (let j = 0; j < cols; j++)
      probes.data[whole + j] = probes.data[holed + j] = data[j] + height * data[cols + j];
    eachInRow(x, rows[k], (j, value) => {
      if (Number.isNaN(value)) probes.data[holed + j] = NaN;
    });
  });
  const projector = new Projector(map.projection, map.mean);
  const estimates = new Float64Array(probes.rows);
  yield* new Replay(stages, cols, 1).eachBlock(probes, function* (features, first) {
    estimates.set((yield* projector.project(features)).data, first);
  });
  return Float64Array.from(rows, (_, k) => estimates[2 * k + 1] - estimates[2 * k]);
}

/**
 * Where a model is not linear in the columns, their weights do not tell all. A line across a gap has slopes of its own,
 * and a mean in the gap of a high curve is a notch. So a row's gaps are also tried on the mean row, and on that raised to the row's level.
 */
export function* gapVariances(model: GappyModel, x: Data): Plan<Float64Array> {
  const variances = yield* ofMissingParts(model, x);
  const { moments } = model;
  if (!moments) return variances;
  const known = yield* knownShares(x, () => 1);
  const gappy = countingUp(x.rows).filter((i) => known[i] < 1);
  const step = Math.ceil(mostProbedEntries / x.cols);
  for (let first = 0; first < gappy.length; first += step) {
    const rows = gappy.subarray(first, first + step);
    const atMean = yield* shiftsOf(model, moments, x, rows, () => 0);
    const atLevel = yield* shiftsOf(model, moments, x, rows, (row) => levelOf(x, row, moments));
    rows.forEach((row, k) => {
      variances[row] = atMean[k] ** 2 + Math.max(variances[row], (atLevel[k] - atMean[k]) ** 2);
    });
  }
  return variances;
}
