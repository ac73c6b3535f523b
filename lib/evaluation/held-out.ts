// The loop over folds, for models that give each row one label.
import type { Backend, CallOptions } from '../backend/backend.js';
import type { EncodedLabels, Label } from '../core/labels.js';
import { type Data, type Matrix, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { CheckedRows, Samples } from '../data/row-forms.js';
import { takeTargets } from '../data/training-set.js';
import type { Design } from './design.js';
import { type FoldedData, overFolds } from './folds.js';
import { effectiveCount } from './intervals.js';
import type { Classifier, Guesses, Learner, Shortcut } from './learner.js';
import { meanArea } from './ranking.js';
import { scoresOf } from './round.js';

/** For training rows that teach nothing: they are all alike. */
export function alwaysPredicting(label: Label): Classifier {
  return {
    classes: [label],
    predict: (X) => Promise.resolve(new Array<Label>((X as Data).rows).fill(label)),
  };
}

/** Column k of `m` becomes column `places[k]` of `cols`. The others hold `rest`. */
export function* spreadColumns(
  m: Matrix,
  places: readonly number[],
  cols: number,
  rest = 0,
): Steps<Matrix> {
  if (m.cols === cols && places.length === cols) return m;
  const out = zeros(m.rows, cols);
  yield* eachIndex(m.rows, 4 * cols, (i) => {
    out.data.fill(rest, i * cols, (i + 1) * cols);
    // One column for two classes speaks for the second, and against the first.
    places.forEach((place, k) => {
      out.data[i * cols + place] =
        m.cols < places.length ? (2 * k - 1) * m.data[i] : m.data[i * m.cols + k];
    });
  });
  return out;
}

/** `classes` are sorted, and hold all of the model's. */
export async function askClassifier(
  backend: Backend,
  model: Classifier,
  X: Samples,
  { classes, wantsScores }: { classes: readonly Label[]; wantsScores: boolean },
  call: CallOptions,
): Promise<Guesses> {
  const codes = new Map(classes.map((label, place) => [label, place]));
  const codeOf = (label: Label): number => codes.get(label) ?? -1;
  const winners = Int32Array.from(await model.predict(X, call), codeOf);
  const spread = (m: Matrix, rest: number): Promise<Matrix> =>
    backend.perform(spreadColumns(m, model.classes.map(codeOf), classes.length, rest));
  if (wantsScores && model.predictProba)
    return { winners, probabilities: await spread(await model.predictProba(X, call), 0) };
  if (wantsScores && model.decisionFunction)
    return { winners, margins: await spread(await model.decisionFunction(X, call), -Infinity) };
  return { winners };
}

/** A learner, and the labels to teach it. All trials of one experiment have the same classes. */
export interface LabelledTrial<Rows> {
  learner: Learner<Classifier, EncodedLabels, Rows>;
  labels: EncodedLabels;
}

/** For each trial and each fold, what was said of the test rows. */
export function predictHeldOut<Rows extends CheckedRows>(
  backend: Backend,
  data: FoldedData<Rows>,
  trials: readonly LabelledTrial<Rows>[],
  { shortcut, wantsScores = false }: { shortcut?: Shortcut<Guesses>; wantsScores?: boolean } = {},
): Promise<Guesses[][]> {
  const { classes } = trials[0].labels;
  return overFolds(backend, data, {
    trials: trials.map(({ learner, labels }) => ({
      learner,
      weights: labels.weights?.each,
      targetsOf: (rows: readonly number[]) => backend.perform(takeTargets(labels, rows)),
    })),
    // A model of records also takes the table that they were read into.
    ask: (model, X, call) =>
      askClassifier(backend, model, X as Samples, { classes, wantsScores }, call),
    shortcut(split) {
      let answer: Awaited<ReturnType<Shortcut<Guesses>>> | undefined;
      return Promise.resolve(async (trial: number) => {
        // A fold that holds a whole class may leave only one to learn.
        const { codes } = trials[trial].labels;
        const first = codes[split.train[0]];
        if (split.train.every((row) => codes[row] === first))
          return { winners: new Int32Array(split.test.length).fill(first) };
        return (answer ??= await shortcut?.(split))?.(trial);
      });
    },
  });
}

/** The weighted share of `rows` whose `winners` are right. */
export function shareRight(
  rows: readonly number[],
  winners: ArrayLike<number>,
  { codes, weights }: EncodedLabels,
): number {
  let [right, all] = [0, 0];
  rows.forEach((row, i) => {
    const weight = weights?.each[row] ?? 1;
    all += weight;
    if (codes[row] === winners[i]) right += weight;
  });
  return right / all;
}

/** Each fold's accuracy, their mean, and their deviation over √folds. Repeats reuse the rows, so they do not shrink that. */
export function scoreFolds(
  guesses: readonly Guesses[],
  { testRows, repeats }: Design,
  labels: EncodedLabels,
): { accuracy: number; standardError: number; foldAccuracies: number[] } {
  const foldAccuracies = testRows.map((rows, fold) =>
    shareRight(rows, guesses[fold].winners, labels),
  );
  const { length } = foldAccuracies;
  const accuracy = foldAccuracies.reduce((sum, share) => sum + share) / length;
  const squares = foldAccuracies.reduce((sum, share) => sum + (share - accuracy) ** 2, 0);
  // One split has no spread, but its rows are so many trials.
  const variance =
    length === 1
      ? (accuracy * (1 - accuracy)) /
        effectiveCount(Float64Array.from(testRows[0], (row) => labels.weights?.each[row] ?? 1))
      : squares / (length - 1) / (length / repeats.length);
  return { accuracy, standardError: Math.sqrt(variance), foldAccuracies };
}

/** The mean of the folds' own AUCs. Undefined unless each has scores, and rows of every class. */
export function* areaWithinFolds(
  guesses: readonly Guesses[],
  { testRows }: Design,
  { codes, classes, weights }: EncodedLabels,
): Steps<number | undefined> {
  let sum = 0;
  for (const [fold, rows] of testRows.entries()) {
    const [scores, truth] = [scoresOf(guesses[fold]), Int32Array.from(rows, (row) => codes[row])];
    if (!scores || new Set(truth).size < classes.length) return undefined;
    const own = weights && Float64Array.from(rows, (row) => weights.each[row]);
    sum += (yield* meanArea(scores, truth, own)) ?? 0;
  }
  return sum / testRows.length;
}
