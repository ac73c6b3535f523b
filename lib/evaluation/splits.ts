import * as is from '../core/checks.js';
import { argumentError, invalidArgument } from '../core/errors.js';
import { encodeLabels } from '../core/encode-labels.js';
import { type EncodedLabels, type Labels, toPlainLabels } from '../core/labels.js';
import { readOptions } from '../core/options.js';
import type { RandomKey } from '../core/philox.js';
import { shuffledRange, streams } from '../core/random.js';
import { eachIndex, finish, type Steps } from '../core/steps.js';
import { type GroupIds, groupIds, readGroups } from '../data/groups.js';
import { holdOutGroups } from './group-splits.js';

/** Row numbers, ascending. Every row is in one of the two. */
export interface Split {
  train: number[];
  test: number[];
}

/** The options of `stratifiedSplit`. */
export interface SplitOptions {
  /** The share of the rows that is held out. Default 0.4. */
  testShare?: number;
  /** One id a row. Rows with the same id, such as a patient's, stay on one side. */
  groups?: GroupIds;
  /** Default 0. */
  seed?: number;
}

/** Each row's place in a random order of its class. */
function* placesInClass({ codes, counts }: EncodedLabels, key: RandomKey): Steps<Int32Array> {
  const order = yield* shuffledRange(key, codes.length);
  const seen = new Int32Array(counts.length);
  const places = new Int32Array(codes.length);
  yield* eachIndex(codes.length, 8, (i) => (places[order[i]] = seen[codes[order[i]]]++));
  return places;
}

function* splitWhere(rows: number, isTest: (row: number) => boolean): Steps<Split> {
  const split: Split = { train: [], test: [] };
  yield* eachIndex(rows, 8, (i) => (isTest(i) ? split.test : split.train).push(i));
  return split;
}

/** Each class's share, rounded down; then up for those that lost most, until the total is right. */
function testCounts(counts: Int32Array, share: number, key: RandomKey): Int32Array {
  const taken = counts.map((count) => Math.min(count - 1, Math.floor(count * share)));
  const total = (list: Int32Array): number => list.reduce((sum, count) => sum + count, 0);
  const missing = Math.max(1, Math.round(share * total(counts))) - total(taken);
  const lost = (k: number): number => counts[k] * share - taken[k];
  const takers = [...finish(shuffledRange(key, counts.length))]
    .filter((k) => taken[k] < counts[k] - 1)
    .sort((a, b) => lost(b) - lost(a));
  for (const k of takers.slice(0, Math.max(0, missing))) taken[k]++;
  return taken;
}

/** Splits the rows at random, with each class in proportion. Every class keeps a training row. */
export function stratifiedSplit(y: Labels | ArrayLike<boolean>, options?: SplitOptions): Split {
  const checks = { testShare: is.openFraction, groups: groupIds, seed: is.seedNumber };
  const { testShare = 0.4, groups, seed = 0 } = readOptions(options, checks);
  const labels = finish(encodeLabels(finish(toPlainLabels(y, 'y')).labels));
  const { codes, counts } = labels;
  if (counts.length === codes.length) {
    throw invalidArgument(
      'y has no class with two rows, so no row can be held out. Check that y holds the labels.',
    );
  }
  const key = { seed, stream: streams.split, draw: 0 };
  if (groups) {
    const isTest = finish(
      holdOutGroups(labels, finish(readGroups(groups, codes.length)), testShare, key),
    );
    if (isTest) return finish(splitWhere(codes.length, (i) => isTest[i] === 1));
    throw invalidArgument(
      'Every group holds the whole of a class, so none can be held out. Check that groups holds ids such as those of patients.',
    );
  }
  const places = finish(placesInClass(labels, key));
  const taken = testCounts(counts, testShare, { seed, stream: streams.split, draw: 1 });
  return finish(splitWhere(codes.length, (i) => places[i] < taken[codes[i]]));
}

/**
 * The test rows of `folds` × `repeats` folds. The classes are dealt out like cards, one after the
 * other, so that folds differ by at most one row, in all and in each class.
 */
export function* stratifiedFolds(
  labels: EncodedLabels,
  { folds, repeats, seed }: { folds: number; repeats: number; seed: number },
): Steps<number[][]> {
  const { codes, counts } = labels;
  if (folds > codes.length)
    throw argumentError('folds', `at most the number of rows, ${codes.length}`, folds);
  const starts = new Int32Array(counts.length);
  for (let k = 1; k < counts.length; k++) starts[k] = starts[k - 1] + counts[k - 1];
  const testRows: number[][] = [];
  for (let draw = 0; draw < repeats; draw++) {
    const places = yield* placesInClass(labels, { seed, stream: streams.folds, draw });
    for (let fold = 0; fold < folds; fold++) testRows.push([]);
    yield* eachIndex(codes.length, 8, (i) =>
      testRows[draw * folds + ((starts[codes[i]] + places[i]) % folds)].push(i),
    );
    yield;
  }
  return testRows;
}
