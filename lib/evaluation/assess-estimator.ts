// Judges any model of a measurement on held-out rows: the figures, the permutation test and the warnings.
import type { Backend } from '../backend/backend.js';
import type { EncodedLabels } from '../core/labels.js';
import { type Measurements, measurementsAmong } from '../core/measurements.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { noteOnKeptIds } from '../data/records/notes.js';
import type { Samples } from '../data/row-forms.js';
import { type Design, foldsOfFirstRepeat } from './design.js';
import { errorsOf, type JudgedEstimates } from './estimates.js';
import { regressionFigures, type RegressionFigures } from './estimates.js';
import { type FoldedSet, rowsAsGiven } from './folded-set.js';
import { inFolds, overFolds } from './folds.js';
import type { Estimates, Estimator, Learner } from './learner.js';
import { noteOnShuffles, shuffledLabels } from './permutations.js';
import { noteOnTwins } from './twins.js';

/** How often shuffled measurements were predicted as well as the true ones. */
export interface RegressionPermutations {
  /** (1 + the permutations whose error was no larger)/(1 + all permutations) */
  pValue: number;
  /** One for each permutation, on the folds of the first repeat. */
  rmses: number[];
}

export interface EstimatorAssessment extends RegressionFigures {
  /** This and `first` number the rows as the user does. */
  testRows: number[][];
  /** The first repeat, in the order of its folds. */
  first: JudgedEstimates;
  permutation: RegressionPermutations | undefined;
  notes: string[];
}

export interface EstimatorStudy extends FoldedSet<Measurements> {
  learner: Learner<Estimator, Measurements>;
}

// Sums that are equal may differ by this share, in another order.
const rounding = 1e-12;

/** The estimates in each of these folds, with `y` for the set's targets. */
async function estimateHeldOut(
  backend: Backend,
  { set, learner }: EstimatorStudy,
  testRows: Design['testRows'],
  y: Measurements,
): Promise<Estimates[]> {
  const targetsOf = (rows: readonly number[]): Promise<Measurements> =>
    backend.perform(measurementsAmong(y, rows));
  const [ofFolds] = await overFolds(backend, inFolds(backend, set, testRows), {
    trials: [{ learner, weights: y.weights?.each, targetsOf }],
    ask: (model, X, call) => model.estimates(X as Samples, call),
    // A fold may hold out the only rows whose values differ from the others'.
    shortcut({ train, test }) {
      const same = new Float64Array(test.length).fill(y.values[train[0]]);
      const isConstant = train.every((row) => y.values[row] === same[0]);
      const answer = isConstant ? { predicted: same, lower: same, upper: same } : undefined;
      return Promise.resolve(() => Promise.resolve(answer));
    },
  });
  return ofFolds;
}

/** Puts the folds' estimates one after another. */
function* joined(
  y: Measurements,
  testRows: Design['testRows'],
  ofFolds: readonly Estimates[],
): Steps<JudgedEstimates> {
  const rows = testRows.flat();
  const [predicted, lower, upper] = [0, 1, 2].map(() => new Float64Array(rows.length));
  const all = { predicted, lower, upper };
  let filled = 0;
  yield* eachIndex(testRows.length, 64 + rows.length / testRows.length, (fold) => {
    for (const key of ['predicted', 'lower', 'upper'] as const)
      all[key].set(ofFolds[fold][key], filled);
    filled += testRows[fold].length;
  });
  return { ...all, rows, measured: yield* measurementsAmong(y, rows) };
}

/** Each distinct value as a class, so that a group with one value trades it whole. */
function* asLabels({ values, weights }: Measurements): Steps<EncodedLabels> {
  const [places, codes] = [new Map<number, number>(), new Int32Array(values.length)];
  const counts = new Int32Array(values.length);
  yield* eachIndex(values.length, 32, (i) => {
    places.set(values[i], (codes[i] = places.get(values[i]) ?? places.size));
    counts[codes[i]]++;
  });
  return { classes: [...places.keys()], codes, counts: counts.subarray(0, places.size), weights };
}

async function testByPermutation(
  backend: Backend,
  study: EstimatorStudy,
  { first, count, seed }: { first: JudgedEstimates; count: number; seed: number },
): Promise<{ permutation: RegressionPermutations; notes: string[] }> {
  const folds = foldsOfFirstRepeat(study.design);
  const labels = await backend.perform(asLabels(study.set.y));
  const shuffles = await backend.perform(shuffledLabels(labels, folds, { count, seed }));
  const rmseOf = async ({ measured, predicted }: JudgedEstimates): Promise<number> =>
    (await backend.perform(errorsOf(measured, predicted))).rmse;
  const rmses: number[] = [];
  for (const { codes, weights } of shuffles) {
    const y = { values: Float64Array.from(codes, (code) => Number(labels.classes[code])), weights };
    const ofFolds = await backend.progress.within((rmses.length + 1) / count, () =>
      estimateHeldOut(backend, study, folds.testRows, y),
    );
    rmses.push(await rmseOf(await backend.perform(joined(y, folds.testRows, ofFolds))));
  }
  const most = (1 + rounding) * (await rmseOf(first));
  const asGood = rmses.filter((rmse) => rmse <= most).length;
  return {
    permutation: { pValue: (1 + asGood) / (1 + count), rmses },
    notes: noteOnShuffles(labels, folds),
  };
}

/** A caller that has other evidence of replicates turns `seeksTwins` off. */
export async function assessEstimator(
  backend: Backend,
  study: EstimatorStudy,
  { permutations: count = 0, seed = 0, seeksTwins = true },
): Promise<EstimatorAssessment> {
  const { progress } = backend;
  const { set, design } = study;
  const { testRows, repeats } = design;
  const ofFolds = await progress.within((0.98 * repeats.length) / (repeats.length + count), () =>
    estimateHeldOut(backend, study, testRows, set.y),
  );
  const first = await backend.perform(joined(set.y, foldsOfFirstRepeat(design).testRows, ofFolds));
  const all = await backend.perform(joined(set.y, testRows, ofFolds));
  const tested =
    count > 0
      ? await progress.within(0.98, () => testByPermutation(backend, study, { first, count, seed }))
      : undefined;
  return {
    testRows: testRows.map((rows) => rowsAsGiven(study, rows)),
    ...(await backend.perform(regressionFigures(all))),
    first: { ...first, rows: rowsAsGiven(study, first.rows) },
    permutation: tested?.permutation,
    notes: [
      ...(seeksTwins ? await progress.quietly(() => noteOnTwins(backend, set, design)) : []),
      ...noteOnKeptIds(set.schema),
      ...(tested?.notes ?? []),
    ],
  };
}
