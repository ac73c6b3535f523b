// The figures of a classifier on rows whose classes are known.
import type { EncodedLabels } from '../core/labels.js';
import { type Matrix, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { Guesses } from './learner.js';
import { meanArea, meanLogLoss } from './ranking.js';

/** One guess for each of some rows: those of one repeat's folds, or all of a file. */
export interface Round extends Guesses {
  /** Rising. */
  rows: number[];
  /** Their places in the classes. */
  truth: Int32Array;
}

/** With several repeats, each is the mean over them. */
export interface Figures {
  /** The share of rows that were predicted rightly. */
  accuracy: number;
  /** The mean of the classes' accuracies, in which a small class counts as much as a large one. */
  balancedAccuracy: number;
  /** The share of the largest class: the accuracy of always guessing it. */
  baseline: number;
  /** The area under the ROC curve. With more classes than two, the mean of each against the rest. */
  auc: number | null;
  /** Null for a model that gives no probabilities. */
  logLoss: number | null;
}

/** Puts the guesses of some `folds`, which share no row, in the order of the rows. */
export function* joinFolds(
  folds: readonly number[],
  guesses: readonly Guesses[],
  testRows: readonly number[][],
  { codes, classes }: EncodedLabels,
): Steps<Round> {
  const rows = [...Int32Array.from(folds.flatMap((fold) => testRows[fold])).sort()];
  const placeOf = new Int32Array(codes.length);
  rows.forEach((row, place) => (placeOf[row] = place));
  const cols = classes.length;
  const kind = (['probabilities', 'margins'] as const).find((name) =>
    folds.some((fold) => guesses[fold][name]),
  );
  const [winners, scores] = [new Int32Array(rows.length), kind && zeros(rows.length, cols)];
  for (const fold of folds) {
    const [test, own] = [testRows[fold], kind && guesses[fold][kind]];
    yield* eachIndex(test.length, 32 + cols, (i) => {
      const place = placeOf[test[i]];
      winners[place] = guesses[fold].winners[i];
      if (own) scores?.data.set(own.data.subarray(i * cols, (i + 1) * cols), place * cols);
      // A fold that learnt only one class has no scores.
      else if (scores) scores.data[place * cols + winners[place]] = 1;
    });
  }
  return {
    rows,
    truth: Int32Array.from(rows, (row) => codes[row]),
    winners,
    ...(kind && { [kind]: scores }),
  };
}

export function scoresOf({ probabilities, margins }: Guesses): Matrix | undefined {
  return probabilities ?? margins;
}

export function* figuresOf(rounds: readonly Round[], classes: number): Steps<Figures> {
  const [sizes, hits] = [0, 1].map(() => new Float64Array(classes));
  const [areas, losses]: (number | null)[][] = [[], []];
  for (const round of rounds) {
    const { truth, winners, probabilities } = round;
    const scores = scoresOf(round);
    yield* eachIndex(truth.length, 4, (i) => {
      sizes[truth[i]]++;
      hits[truth[i]] += Number(truth[i] === winners[i]);
    });
    areas.push(scores ? yield* meanArea(scores, truth) : null);
    losses.push(probabilities ? yield* meanLogLoss(probabilities, truth) : null);
    yield;
  }
  const total = (list: Iterable<number>): number =>
    [...list].reduce((sum, value) => sum + value, 0);
  const meanOf = (list: (number | null)[]): number | null => {
    const known = list.filter((value) => value !== null);
    return known.length > 0 ? total(known) / known.length : null;
  };
  const recalls = hits.map((count, k) => count / sizes[k]).filter((_, k) => sizes[k] > 0);
  return {
    accuracy: total(hits) / total(sizes),
    balancedAccuracy: total(recalls) / recalls.length,
    baseline: sizes.reduce((most, size) => Math.max(most, size)) / total(sizes),
    auc: meanOf(areas),
    logLoss: meanOf(losses),
  };
}

/** `counts[i][j]` rows of class i were predicted as class j, over all rounds. */
export function confusionOf(rounds: readonly Omit<Round, 'rows'>[], classes: number): number[][] {
  const counts = Array.from({ length: classes }, () => new Array<number>(classes).fill(0));
  for (const { truth, winners } of rounds) truth.forEach((code, i) => counts[code][winners[i]]++);
  return counts;
}
