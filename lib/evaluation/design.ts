// Which rows each fold holds out.
import { requireMemory } from '../backend/memory.js';
import * as is from '../core/checks.js';
import { argumentError, describe, invalidArgument } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { type Checked, refuseBoth } from '../core/options.js';
import { streams } from '../core/random.js';
import { eachIndex, type Steps } from '../core/steps.js';
import {
  type GroupIds,
  groupIds,
  type Groups,
  membersOf,
  readGroups,
  singleRows,
} from '../data/groups.js';
import { dealGroups } from './group-splits.js';
import { stratifiedFolds } from './splits.js';

/** How rows are dealt into folds. */
export interface FoldOptions {
  /** From 2 to the number of rows, or of groups. Default 5. */
  folds?: number;
  /** How many times to deal the rows into folds. Default 1. */
  repeats?: number;
  /** One id a row. Rows with the same id, such as a patient's, are held out together. */
  groups?: GroupIds;
  /** Your own folds, instead of `folds` and `repeats`: for each, the rows that it holds out. */
  testRows?: ArrayLike<ArrayLike<number>>;
}

export const defaultFolds = 5;

export const foldChecks = {
  folds: is.integerBetween(2),
  repeats: is.positiveInteger,
  groups: groupIds,
  testRows: is.listOf(is.listOf(is.integerBetween(0))),
};

export type FoldSettings = Checked<typeof foldChecks>;

export interface Design {
  testRows: number[][];
  /** For each repeat, the numbers of its folds. No two of those hold out the same row. */
  repeats: number[][];
  groups: Groups | undefined;
  groupIds: GroupIds | undefined;
}

export function* checkOwnFolds(
  testRows: number[][],
  rows: number,
  groups: Groups | undefined,
  ids?: GroupIds,
): Steps {
  if (testRows.length === 0) throw argumentError('testRows', 'at least one list of rows', testRows);
  const foldOf = new Int32Array(rows).fill(-1);
  for (const [fold, test] of testRows.entries()) {
    const name = `testRows[${fold}]`;
    yield* eachIndex(test.length, 4, (i) => {
      if (test[i] >= rows || foldOf[test[i]] === fold)
        throw argumentError(
          `${name}[${i}]`,
          `a row below ${rows} that comes once in its fold`,
          test[i],
        );
      foldOf[test[i]] = fold;
    });
    if (test.length === 0 || test.length === rows)
      throw argumentError(
        `${name}.length`,
        `from 1 to ${rows - 1}`,
        test.length,
        'A fold needs rows to test and rows to train on.',
      );
    if (!groups) continue;
    yield* eachIndex(groups.count, 32 + rows / groups.count, (g) => {
      const members = membersOf(groups, g);
      if (members.every((row) => (foldOf[row] === fold) === (foldOf[members[0]] === fold))) return;
      throw invalidArgument(
        `${name} holds only a part of the group ${describe(ids?.[members[0]])}. Keep each group in one fold, or leave out testRows.`,
      );
    });
  }
}

/** A repeat ends where a fold holds out a row that it has held out already. */
function* repeatsOf(testRows: number[][], rows: number): Steps<number[][]> {
  const repeats: number[][] = [[]];
  const lastRepeat = new Int32Array(rows);
  for (const [fold, test] of testRows.entries()) {
    if (test.some((row) => lastRepeat[row] === repeats.length)) repeats.push([]);
    for (const row of test) lastRepeat[row] = repeats.length;
    repeats[repeats.length - 1].push(fold);
    yield;
  }
  return repeats;
}

function* deal(
  labels: EncodedLabels,
  groups: Groups | undefined,
  given: FoldSettings,
  seed: number,
): Steps<number[][]> {
  const units = groups?.count ?? labels.codes.length;
  if (units < 2)
    throw invalidArgument(
      'All rows are in one group, so none can be held out. Check that groups holds ids such as those of patients.',
    );
  const { folds = Math.min(defaultFolds, units), repeats = 1 } = given;
  const bytes = repeats * (24 * labels.codes.length + 256 * Math.min(folds, units));
  requireMemory(bytes, `Cross-validating ${repeats} times`, 'Use fewer repeats');
  if (!groups && !labels.weights) return yield* stratifiedFolds(labels, { folds, repeats, seed });
  if (folds > units)
    throw argumentError(
      'folds',
      `at most the number of ${groups ? 'groups' : 'rows'}, ${units}`,
      folds,
    );
  // A weighted row is dealt as the group of its copies would be.
  const dealt = groups ?? singleRows(units);
  const testRows: number[][][] = [];
  for (let draw = 0; draw < repeats; draw++) {
    testRows.push(
      yield* dealGroups(labels, dealt, folds, { seed, stream: streams.groupFolds, draw }),
    );
    yield;
  }
  return testRows.flat();
}

export function* designFolds(labels: EncodedLabels, given: FoldSettings, seed = 0): Steps<Design> {
  refuseBoth(given, 'testRows', 'folds');
  refuseBoth(given, 'testRows', 'repeats');
  const rows = labels.codes.length;
  const groups = given.groups && (yield* readGroups(given.groups, rows));
  if (given.testRows) yield* checkOwnFolds(given.testRows, rows, groups, given.groups);
  const testRows = given.testRows ?? (yield* deal(labels, groups, given, seed));
  return { testRows, repeats: yield* repeatsOf(testRows, rows), groups, groupIds: given.groups };
}

export function foldsOfFirstRepeat({
  repeats,
  testRows,
  groups,
}: Design): Pick<Design, 'testRows' | 'groups'> {
  return { testRows: repeats[0].map((fold) => testRows[fold]), groups };
}
