// Measures held-out training rows, so that a model can tell later how strange a new row is.
import type { Backend } from '../../../backend/backend.js';
import { copyRows } from '../../../backend/copy-rows.js';
import type { EncodedLabels } from '../../../core/labels.js';
import { countingUp, type Matrix, placesWhere } from '../../../core/matrix.js';
import { finish, type Steps } from '../../../core/steps.js';
import { weightOfRows } from '../../../core/total-weight.js';
import { type RowWeights, weightsAmong } from '../../../core/weights.js';
import type { Columns } from '../../../features/columns.js';
import { type Features, throughStages, viewOf } from '../../../features/passes.js';
import type { LearntStage } from '../../../features/stage.js';
import { isSparseRaw } from '../../../operator/viewed.js';
import type { FitSetup } from '../../../search/setup.js';
import { foldView } from './folded-rows.js';
import { learnRawRows } from './learn-raw.js';
import { heldOutDistances, heldOutNovelty } from './leave-out.js';
import { meanOf, quantilesOf, scaleOf } from './summaries.js';
import { type OrdinaryRows, type ScoreSigns, type SignScale, standardized } from './signs.js';
import { golden } from '../../../core/spread.js';
import type { Plan } from '../../../backend/kernel.js';

/** Some training rows, each with the scores that it got while its group was held out. */
export interface HeldOutRows {
  rows: Int32Array;
  scores: Matrix;
  /** For some of those scores, and their rows. */
  signsOf(scores: Matrix, rows: Int32Array): Plan<ScoreSigns>;
}

export interface MeasuredFit {
  setup: FitSetup;
  origin: Pick<Columns, 'isText' | 'isMixed' | 'isWeighted'>;
  /** A row is compared with the mean of the class that has its highest score. */
  labels: EncodedLabels;
  /** The stages before any RBF, with the rows after them if those are at hand. */
  features: Features | { stages: LearntStage[] };
  heldOut: HeldOutRows | undefined;
}

// Of a larger set than this, a sample is measured. So many rows place the 5% level to within a point.
const [mostRows, sampledRows] = [2000, 1000];
const mostQuantiles = 250;
// In a sample, a class's mean is of at least so many.
const fewestOfClass = 16;
// Beside the mean squared distance, one below this share is no sign of anything.
const negligibleShare = 0.1;

/** Whether a place is among about `sampledRows` of `count`. The step falls in with no rhythm of the labels. */
const isSampled = (place: number, count: number): boolean =>
  (place * golden) % 1 < sampledRows / count;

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

function* blankShareOf({ setup: { isBlank }, labels }: MeasuredFit): Steps<number> {
  if (!isBlank) return 0;
  const blank = yield* placesWhere(isBlank.length, (row) => isBlank[row] === 1);
  const total = labels.weights?.total ?? isBlank.length;
  return Math.min(1, weightOfRows(blank, labels.weights) / total);
}

/** The held-out rows; or all, without scores, if none was held out. */
async function rowsToMeasure(
  backend: Backend,
  { heldOut, labels }: MeasuredFit,
): Promise<{ rows: Int32Array; scores?: Matrix }> {
  const count = heldOut?.rows.length ?? labels.codes.length;
  if (labels.codes.length <= mostRows) return heldOut ?? { rows: countingUp(count) };
  const places = await backend.perform(placesWhere(count, (place) => isSampled(place, count)));
  if (!heldOut) return { rows: places };
  const scores = await backend.perform(copyRows(heldOut.scores, places));
  return { rows: places.map((place) => heldOut.rows[place]), scores };
}

async function featuresOf(backend: Backend, { features, setup }: MeasuredFit): Promise<Features> {
  if ('x' in features) return features;
  if (features.stages.length > 0) return throughStages(backend, features.stages, setup.x);
  return { ...features, x: setup.x, view: viewOf([], setup.x.cols) };
}

async function learn(backend: Backend, fitted: MeasuredFit): Promise<OrdinaryRows> {
  const { setup, origin, labels, heldOut } = fitted;
  const weightsOf = (rows: Int32Array): RowWeights | undefined =>
    finish(weightsAmong(labels.weights, rows));
  const measured = await rowsToMeasure(backend, fitted);
  const weights = weightsOf(measured.rows);
  const sums = new Float64Array(measured.rows.length);
  const addSign = (signs: Float64Array): SignScale => {
    const scale = scaleOf(signs, weights);
    for (let i = 0; i < sums.length; i++) sums[i] += standardized(signs[i], scale);
    return scale;
  };

  const learnt: Partial<OrdinaryRows> = {};
  if (heldOut && measured.scores) {
    const { miss, doubt } = await backend.perform(heldOut.signsOf(measured.scores, measured.rows));
    learnt.miss = addSign(miss);
    if (doubt) learnt.doubt = addSign(doubt);
  }
  if (origin.isText && origin.isWeighted && isSparseRaw(setup.x)) {
    const textCount = labels.weights?.total ?? setup.x.rows;
    const measuring = heldOutNovelty(setup.x, setup.groups, measured.rows, textCount);
    learnt.novelty = addSign(await backend.perform(measuring));
  }
  if (!origin.isText || !heldOut) {
    const rows = await backend.perform(rowsOfMeans(labels, measured.rows));
    const features = await featuresOf(backend, fitted);
    const { folded, squares } = await foldView(backend, { ...features, rows });
    const training = { rows, folded, labels, groups: setup.groups };
    const { means, distances } = await backend.perform(heldOutDistances(training, measured));
    const floor = Math.max(negligibleShare * meanOf(distances, weights), Number.MIN_VALUE);
    learnt.far = { ...addSign(distances.map((each) => Math.log(each + floor))), floor };
    learnt.means = means;
    if (!origin.isText && !origin.isMixed) {
      const viewed = { stages: features.stages, rows, squares, weights: weightsOf(rows) };
      learnt.raw = await learnRawRows(backend, setup, viewed);
    }
  }
  const count = Math.min(mostQuantiles, Math.max(sums.length, Math.round(weights?.total ?? 0)));
  return {
    ...learnt,
    strangeness: quantilesOf(sums, weights, count),
    blankShare: await backend.perform(blankShareOf(fitted)),
  };
}

/** What `familiarity` compares new rows with. */
export function learnOrdinaryRows(backend: Backend, fitted: MeasuredFit): Promise<OrdinaryRows> {
  return backend.progress.quietly(() => learn(backend, fitted));
}
