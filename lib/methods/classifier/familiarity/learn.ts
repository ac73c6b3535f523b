// Measures held-out training rows, so that a model can tell later how strange a new row is.
import type { Backend } from '../../../backend/backend.js';
import { copyRows } from '../../../backend/copies.js';
import { viewRows } from '../../../backend/kernels/preprocess.js';
import { squaredDistances } from '../../../backend/row-lengths.js';
import type { EncodedLabels } from '../../../core/labels.js';
import { countingUp, type Matrix, placesWhere, zeros } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import type { ColumnOrigin } from '../../../features/columns.js';
import { type Features, throughStages, viewOf } from '../../../features/passes.js';
import type { LearntStage } from '../../../features/stage.js';
import { withBlocks } from '../../../operator/blocks.js';
import { viewSparse } from '../../../operator/view.js';
import { foldViewed, isSparseRaw, type ViewedRows } from '../../../operator/viewed.js';
import type { FitSetup } from '../../../search/setup.js';
import type { ClassMap } from '../scorers.js';
import { heldOutDistances } from './class-distances.js';
import { fold, foldingSign, type OrdinaryRows, type OwnClasses } from './signs.js';
import { type SignScale, signsOfScores, standardized } from './signs.js';

/** Some training rows, each with the scores that it got while its group was held out. */
export interface HeldOutRows {
  rows: Int32Array;
  scores: Matrix;
  /** A map whose scores have the same scale. */
  map: ClassMap;
}

export interface FittedClasses {
  setup: FitSetup;
  origin: ColumnOrigin;
  labels: EncodedLabels;
  /** The stages before any RBF, with the rows after them if those are at hand. */
  features: Features | { stages: LearntStage[] };
  heldOut: HeldOutRows | undefined;
  /** One for each training row, all positive. A whole weight k is k copies in one group. */
  weights?: Float64Array;
}

// So many rows place the 5% level to within half a point.
const mostRows = 2000;
const mostQuantiles = 250;
// Folding into so many columns moves a squared distance by about 6% at most.
const foldedColumns = 512;
// The pass that measures raw lengths must write something, and folds that into so few columns.
const throwawayWidth = 64;
// Where there are more rows than that, a class's mean is of at least so many.
const fewestOfClass = 16;
// Held-out rows may all look alike. No sign is taken to be steadier than this.
const leastSpread = 0.01;
// Beside the mean squared distance, one below this share is no sign of anything.
const negligibleShare = 0.1;
const goldenStep = (Math.sqrt(5) - 1) / 2;

/** Whether a place is among about `mostRows` of `count`. The step falls in with no rhythm of the labels. */
const isSampled = (place: number, count: number): boolean =>
  (place * goldenStep) % 1 < mostRows / count;

/** At `count` evenly spaced levels. */
function quantilesOf(values: Float64Array, weights: Float64Array, count: number): Float64Array {
  const order = countingUp(values.length).sort((a, b) => values[a] - values[b]);
  const total = weights.reduce((sum, weight) => sum + weight);
  let [place, below] = [0, weights[order[0]]];
  return new Float64Array(count).map((_, level) => {
    while (below * count < (level + 0.5) * total && place + 1 < order.length)
      below += weights[order[++place]];
    return values[order[place]];
  });
}

function meanOf(values: Float64Array, weights: Float64Array): number {
  const total = weights.reduce((sum, weight) => sum + weight);
  return values.reduce((sum, value, i) => sum + (weights[i] / total) * value, 0);
}

function scaleOf(signs: Float64Array, weights: Float64Array): SignScale {
  const mean = meanOf(signs, weights);
  const squares = signs.map((sign) => (sign - mean) ** 2);
  return {
    // Adding 0 turns −0, which JSON would not keep, into 0.
    centre: quantilesOf(signs, weights, 1)[0] + 0,
    spread: Math.max(leastSpread, Math.sqrt(meanOf(squares, weights))),
  };
}

/** The rising rows that make the class means: all, or those that are `measured` and a few of each class. */
function* rowsOfMeans({ codes, counts }: EncodedLabels, measured: Int32Array): Steps<Int32Array> {
  if (codes.length <= mostRows) return countingUp(codes.length);
  const [isTaken, taken] = [new Uint8Array(codes.length), new Int32Array(counts.length)];
  for (const row of measured) taken[codes[row]] += isTaken[row] = 1;
  return yield* placesWhere(
    codes.length,
    (row) => isTaken[row] === 1 || taken[codes[row]]++ < fewestOfClass,
  );
}

async function foldedRows(backend: Backend, { x, view, rows }: ViewedRows): Promise<Matrix> {
  const width = Math.min(x.cols, foldedColumns);
  if (isSparseRaw(x))
    return backend.perform(fold(await backend.perform(viewSparse(x, view, rows)), width));
  const weights = new Float64Array(x.cols);
  await backend.forEach(x.cols, 8, (j) => (weights[j] = foldingSign(j) * view.weights[j]));
  const out = zeros(rows.length, width);
  return foldViewed(backend, { x, rows, view: { ...view, weights } }, out);
}

/** The lengths of the rising rows as they were given, with their columns' means in their gaps. */
async function rawLengths(
  backend: Backend,
  { x, profile }: FitSetup,
  rows: Int32Array,
): Promise<Float64Array> {
  const view = viewOf([{ name: 'fill', learnt: { fill: profile?.means } }], x.cols);
  if (isSparseRaw(x)) {
    const filled = await backend.perform(viewSparse(x, view, rows));
    return (await backend.perform(squaredDistances(filled))).map(Math.sqrt);
  }
  const squares = new Float64Array(rows.length);
  await withBlocks(backend, x, (eachBlock) =>
    eachBlock({ rows, left: 0, cols: x.cols }, (block) => {
      const { first, rows: own } = block;
      const out = zeros(own.length, Math.min(x.cols, throwawayWidth));
      const into = { out, squares: squares.subarray(first, first + own.length) };
      return backend.run(viewRows, { ...view, ...block, ...into });
    }),
  );
  return squares.map((sum) => Math.sqrt(Math.min(sum, Number.MAX_VALUE)));
}

function* ownClassesOf(
  { setup: { groups }, labels: { codes, counts }, weights }: FittedClasses,
  rows: Int32Array,
): Steps<OwnClasses> {
  const [totals, inGroup] = [new Float64Array(counts.length), new Float64Array(counts.length)];
  const leaving = new Float64Array(codes.length);
  yield* eachIndex(groups.count, 8 + (8 * codes.length) / groups.count, (g) => {
    const [from, to, members] = [groups.starts[g], groups.starts[g + 1], groups.rows];
    for (let at = from; at < to; at++) inGroup[codes[members[at]]] += weights?.[members[at]] ?? 1;
    for (let at = from; at < to; at++) leaving[members[at]] = inGroup[codes[members[at]]];
    for (let at = from; at < to; at++) {
      const code = codes[members[at]];
      totals[code] += inGroup[code];
      inGroup[code] = 0;
    }
  });
  return {
    codes: rows.map((row) => codes[row]),
    sharesLeft: new Float64Array(rows).map((row) => 1 - leaving[row] / totals[codes[row]]),
  };
}

function* blankShareOf({ setup: { isBlank }, weights }: FittedClasses): Steps<number> {
  if (!isBlank) return 0;
  let [blank, total] = [0, 0];
  yield* eachIndex(isBlank.length, 4, (i) => {
    blank += isBlank[i] * (weights?.[i] ?? 1);
    total += weights?.[i] ?? 1;
  });
  return blank / total;
}

/** At most about `mostRows` of the held-out rows; or of all, without scores, if none was held out. */
async function rowsToMeasure(
  backend: Backend,
  { heldOut, labels }: FittedClasses,
): Promise<{ rows: Int32Array; scores?: Matrix }> {
  const count = heldOut?.rows.length ?? labels.codes.length;
  if (count <= mostRows) return heldOut ?? { rows: countingUp(count) };
  const places = await backend.perform(placesWhere(count, (place) => isSampled(place, count)));
  if (!heldOut) return { rows: places };
  const scores = await backend.perform(copyRows(heldOut.scores, places));
  return { rows: places.map((place) => heldOut.rows[place]), scores };
}

async function featuresOf(backend: Backend, { features, setup }: FittedClasses): Promise<Features> {
  if ('x' in features) return features;
  if (features.stages.length > 0) return throughStages(backend, features.stages, setup.x);
  return { ...features, x: setup.x, view: viewOf([], setup.x.cols) };
}

async function learn(backend: Backend, fitted: FittedClasses): Promise<OrdinaryRows> {
  const { setup, origin, labels, heldOut } = fitted;
  const weightsOf = (some: Int32Array): Float64Array =>
    new Float64Array(some.length).map((_, i) => fitted.weights?.[some[i]] ?? 1);
  const measured = await rowsToMeasure(backend, fitted);
  const weights = weightsOf(measured.rows);
  const sums = new Float64Array(weights.length);
  const addSign = (signs: Float64Array): SignScale => {
    const scale = scaleOf(signs, weights);
    signs.forEach((sign, i) => (sums[i] += standardized(sign, scale)));
    return scale;
  };

  const learnt: Partial<OrdinaryRows> = {};
  if (heldOut && measured.scores) {
    const own = await backend.perform(ownClassesOf(fitted, measured.rows));
    const signs = signsOfScores(heldOut.map, measured.scores, origin.isText, own);
    const { miss, doubt } = await backend.perform(signs);
    learnt.miss = addSign(miss);
    if (doubt) learnt.doubt = addSign(doubt);
  }
  if (!origin.isText || !heldOut) {
    const rows = await backend.perform(rowsOfMeans(labels, measured.rows));
    const folded = await foldedRows(backend, { ...(await featuresOf(backend, fitted)), rows });
    const training = { rows, folded, weights: weightsOf(rows), labels, groups: setup.groups };
    const { means, distances } = await backend.perform(heldOutDistances(training, measured));
    const floor = Math.max(negligibleShare * meanOf(distances, weights), Number.MIN_VALUE);
    learnt.far = { ...addSign(distances.map((each) => Math.log(each + floor))), floor };
    learnt.means = means;
    if (!origin.isText && !origin.isMixed) {
      const lengths = await rawLengths(backend, setup, rows);
      learnt.raw = {
        shortest: lengths.reduce((a, b) => Math.min(a, b)),
        usual: quantilesOf(lengths, training.weights, 1)[0],
        longest: lengths.reduce((a, b) => Math.max(a, b)),
        hasNegative: setup.profile?.hasNegative ?? false,
      };
    }
  }
  const total = Math.round(weights.reduce((sum, weight) => sum + weight));
  const count = Math.min(mostQuantiles, Math.max(weights.length, total));
  return {
    ...learnt,
    strangeness: quantilesOf(sums, weights, count),
    blankShare: await backend.perform(blankShareOf(fitted)),
  };
}

/** What `familiarity` compares new rows with. */
export function learnOrdinaryRows(backend: Backend, fitted: FittedClasses): Promise<OrdinaryRows> {
  return backend.progress.quietly(() => learn(backend, fitted));
}
