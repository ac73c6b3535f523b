// After Dempster, Schmidt and Webb's MiniRocket (2021).
import { copyRows } from '../../backend/copy-rows.js';
import { call, type Plan } from '../../backend/kernel.js';
import { shapeThresholds } from '../../backend/kernels/shape-thresholds.js';
import {
  featuresOf,
  patterns,
  shapeCredit,
  type ShapeLayout,
  type Shapes,
  type ShapeScan,
  shapeTaps,
} from '../../backend/kernels/shapes.js';
import { type DenseData, type Matrix, placesWhere, zeros } from '../../core/matrix.js';
import { medianOf } from '../../core/median.js';
import { philox } from '../../core/philox.js';
import { streams, unitNumber } from '../../core/random.js';
import { evenlySpread } from '../../core/spread.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { firstAbove } from '../../core/weighted-median.js';
import { passesOf, viewOf } from '../passes.js';
import type { ColumnProfile } from '../profile.js';
import type { FittedRows } from '../stage.js';
import { withGapsBridged } from '../stages/dense-rows.js';
import { shapesStage } from '../stages/shapes.js';
import type { Derivation } from './derivation.js';

const dilationCount = 32;
/** Each pattern's thresholds, over all dilations. */
const thresholdCounts = { ofValues: 60, ofDifferences: 30 };
// Its multiples, less their whole parts, spread more evenly than those of any other number.
const levelStep = 0.381966;
// So many rows of a class, and of the others, show where its patterns fire.
const creditedRows = 32;

/** Dilations evenly spaced in logarithm, up to the one that spans the signal. One that repeats gets more thresholds. */
function scansOf(cols: number, ofDifferences: boolean): ShapeScan[] {
  const length = cols - Number(ofDifferences);
  const total = ofDifferences ? thresholdCounts.ofDifferences : thresholdCounts.ofValues;
  const widest = Math.max(1, (length - 1) / (shapeTaps - 1));
  const counts = new Map<number, number>();
  for (let k = 0; k < dilationCount && length > 0; k++) {
    const dilation = Math.floor(widest ** (k / (dilationCount - 1)));
    const [before, after] = [k, k + 1].map((done) => Math.ceil((done * total) / dilationCount));
    if (after > before) counts.set(dilation, (counts.get(dilation) ?? 0) + after - before);
  }
  return [...counts].map(([dilation, perPattern]) => ({ ofDifferences, dilation, perPattern }));
}

function* layoutFor({ means, deviations }: ColumnProfile): Steps<ShapeLayout> {
  const spread = yield* medianOf(deviations.filter((deviation) => deviation > 0));
  return {
    // Adding 0 turns −0, which JSON would not keep, into 0.
    centre: (yield* medianOf(means.slice())) + 0,
    // A power of two rounds nothing.
    factor: 2 ** -Math.round(Math.log2(spread)),
    scans: [false, true].flatMap((ofDifferences) => scansOf(means.length, ofDifferences)),
  };
}

/** Turns a number from 0 to 1 into a row, each as often as its weight says. */
function rowPicker({ rows, weights }: ColumnProfile): (share: number) => number {
  if (!weights) return (share) => share * rows;
  let sum = 0;
  const ends = weights.each.map((weight) => (sum += weight));
  return (share) => Math.min(rows - 1, firstAbove(ends, share * sum));
}

export function* learnShapes(profile: ColumnProfile, x: DenseData, seed: number): Plan<Shapes> {
  const layout = yield* layoutFor(profile);
  const rows = new Int32Array(layout.scans.length * patterns.length);
  const [key, words] = [{ seed, stream: streams.shapeRows, draw: 0 }, new Uint32Array(4)];
  const rowAt = rowPicker(profile);
  yield* eachIndex(rows.length, 200, (k) => {
    philox(key, k, words);
    rows[k] = rowAt(unitNumber(words[0], words[1]));
  });
  const thresholds = new Float64Array(featuresOf(layout.scans));
  const levels = thresholds.map((_, f) => ((f + 1) * levelStep) % 1);
  const input = { x: yield* withGapsBridged(x), rows, levels, out: thresholds };
  yield* call(shapeThresholds, { ...layout, ...input });
  return { ...layout, thresholds };
}

/** For each position and class, how much more the patterns that fire there add to its score in its own rows than in others. */
function* creditPositions({ x, labels, stages, weights }: FittedRows): Plan<Matrix> {
  const view = viewOf(passesOf(stages).at(-1) ?? [], weights.rows);
  const classes = weights.cols;
  const credit = zeros(x.cols, classes);
  for (let k = 0; k < classes; k++) {
    const ofShares = view.weights.map((scale, f) => scale * weights.data[f * classes + k]);
    for (const isOwn of [true, false]) {
      const all = yield* placesWhere(x.rows, (i) => (labels.codes[i] === k) === isOwn);
      const rows = evenlySpread(all, Math.min(creditedRows, labels.counts[k]));
      const some = yield* withGapsBridged(yield* copyRows(x as DenseData, rows));
      const out = zeros(rows.length, x.cols);
      yield* call(shapeCredit, {
        ...(stages[0].learnt as Shapes),
        x: some,
        weights: ofShares,
        out,
      });
      const share = (isOwn ? 1 : -1) / rows.length;
      yield* eachIndex(out.data.length, 4, (at) => {
        credit.data[(at % x.cols) * classes + k] += share * out.data[at];
      });
    }
  }
  return credit;
}

export const shapes: Derivation = {
  variants: (seed) => [
    [{ ...shapesStage, learn: (profile, x) => learnShapes(profile, x as DenseData, seed) }],
  ],
  summary: () =>
    'each row is read as a curve, and described by how often small patterns occur anywhere along it',
  fillsGaps: 'from their neighbours',
  preprocess: 'standardize',
  penalty: 6,
  ofCurves: true,
  // Each value meets every threshold.
  mostValues: 2 ** 21,
  // So many features leave RBF nothing to add, and it would store them for every training row.
  triesRbf: 'never',
  width: patterns.length * (thresholdCounts.ofValues + thresholdCounts.ofDifferences),
  credit: creditPositions,
};
