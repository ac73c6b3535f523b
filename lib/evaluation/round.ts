// What a classifier said of some rows whose classes are known, and how much each row counts.
import { copyRows } from '../backend/copy-rows.js';
import type { EncodedLabels } from '../core/labels.js';
import { type Matrix, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type Groups, membersOf } from '../data/groups.js';
import type { Guesses } from './learner.js';

/** One guess for each of some rows: those of one repeat's folds, or all of a file. */
export interface Round extends Guesses {
  /** Rising. */
  rows: number[];
  /** Their places in the classes. */
  truth: Int32Array;
  /** Their weights, none of them 0. */
  weights?: Float64Array;
  /** The numbers of their groups, from 0. */
  groups?: Int32Array;
}

/** Of all rows. */
interface Sampling {
  weights?: Float64Array;
  groups?: Groups;
}

function groupOfEach(groups: Groups): Int32Array {
  const numbers = new Int32Array(groups.rows.length);
  for (let g = 0; g < groups.count; g++) for (const row of membersOf(groups, g)) numbers[row] = g;
  return numbers;
}

function samplingOf(
  rows: readonly number[],
  { weights, groups }: Sampling,
): Pick<Round, 'weights' | 'groups'> {
  const groupOf = groups && groupOfEach(groups);
  return {
    weights: weights && Float64Array.from(rows, (row) => weights[row]),
    groups: groupOf && Int32Array.from(rows, (row) => groupOf[row]),
  };
}

/** The round of some `rows`, from guesses for all. */
export function* roundOf(
  all: Guesses,
  rows: number[],
  truth: Int32Array,
  sampling: Sampling,
): Steps<Round> {
  const round: Round = { ...all, rows, truth, ...samplingOf(rows, sampling) };
  if (rows.length === all.winners.length) return round;
  round.winners = Int32Array.from(rows, (row) => all.winners[row]);
  for (const kind of ['probabilities', 'margins'] as const)
    if (all[kind]) round[kind] = yield* copyRows(all[kind], rows);
  return round;
}

/** Puts the guesses of some `folds`, which share no row, in the order of the rows. */
export function* joinFolds(
  folds: readonly number[],
  guesses: readonly Guesses[],
  testRows: readonly number[][],
  { codes, classes }: EncodedLabels,
  sampling: Sampling,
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
    ...samplingOf(rows, sampling),
    ...(kind && { [kind]: scores }),
  };
}

export function scoresOf({ probabilities, margins }: Guesses): Matrix | undefined {
  return probabilities ?? margins;
}

/** A row without a group is one of its own. Some of the groups may have no row in the round. */
export function groupCount({ groups, truth }: Round): number {
  return groups ? groups.reduce((last, group) => Math.max(last, group)) + 1 : truth.length;
}

/** For each group, the weighted sum of `valueOf` over its places in the round. */
export function* sumByGroup(round: Round, valueOf: (place: number) => number): Steps<Float64Array> {
  const { truth, weights, groups } = round;
  const sums = new Float64Array(groupCount(round));
  yield* eachIndex(truth.length, 8, (i) => {
    sums[groups?.[i] ?? i] += (weights?.[i] ?? 1) * valueOf(i);
  });
  return sums;
}

/** The share of the round's weight at the places where `holds`. */
export function shareWhere({ truth, weights }: Round, holds: (place: number) => boolean): number {
  let [some, all] = [0, 0];
  for (let i = 0; i < truth.length; i++) {
    const weight = weights?.[i] ?? 1;
    all += weight;
    if (holds(i)) some += weight;
  }
  return some / all;
}

export function accuracyIn(round: Round): number {
  return shareWhere(round, (i) => round.truth[i] === round.winners[i]);
}
