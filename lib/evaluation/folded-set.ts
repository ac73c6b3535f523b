// Which rows of a training set take part in an evaluation, and how weights bear on their folds.
import type { Backend } from '../backend/backend.js';
import { invalidArgument } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import type { Steps } from '../core/steps.js';
import type { CheckedRows } from '../data/row-forms.js';
import { countRows, type OneTarget, strataOf, type TrainingSet } from '../data/training-set.js';
import { fitWeighted } from '../data/weighted-set.js';
import { checkOwnFolds, type Design, designFolds, type FoldSettings } from './design.js';

export interface FoldedSet<Y = EncodedLabels> {
  set: TrainingSet<CheckedRows, Y>;
  design: Design;
  /** If rows of weight 0 were left out: the user's number for each row of `set`. */
  kept?: Int32Array;
}

// Copies are dealt heaviest first. Weights that are large or not whole seldom tie, so every seed would deal them alike.
const mostCopies = 32;

function areCopies(weights: Float64Array): boolean {
  const isCount = (weight: number): boolean => Number.isInteger(weight) && weight <= mostCopies;
  return weights.every(isCount) && weights.some((weight) => weight !== weights[0]);
}

/** The user's own folds among the `kept` rows. A fold that is left empty goes. */
function* foldsAmong(testRows: number[][], rows: number, kept: Int32Array): Steps<number[][]> {
  yield* checkOwnFolds(testRows, rows, undefined);
  const places = new Int32Array(rows).fill(-1);
  kept.forEach((row, place) => (places[row] = place));
  const folds = testRows
    .map((test) => test.map((row) => places[row]).filter((place) => place >= 0))
    .filter((test) => test.length > 0);
  if (folds.length > 0 && folds.every((test) => test.length < kept.length)) return folds;
  throw invalidArgument(
    'testRows leaves no row with a weight above 0 to test, or none to train on. Give other folds.',
  );
}

/** Rows of the set, numbered as the user does: with those of weight 0. */
export function rowsAsGiven({ kept }: Pick<FoldedSet, 'kept'>, rows: number[]): number[] {
  return kept ? rows.map((row) => kept[row]) : rows;
}

/** Calls `use` on the rows whose weight is not 0, in folds. */
export function withFolds<Y extends OneTarget, Result>(
  backend: Backend,
  all: TrainingSet<CheckedRows, Y>,
  { seed, ...given }: FoldSettings & { seed?: number },
  use: (folded: FoldedSet<Y>) => Promise<Result>,
): Promise<Result> {
  return fitWeighted(backend, all, async (some, kept) => {
    const set = { ...some, weights: some.y.weights?.each };
    const testRows =
      kept && given.testRows
        ? await backend.perform(foldsAmong(given.testRows, countRows(all.X), kept))
        : given.testRows;
    const strata = strataOf(set.y);
    const labels =
      set.weights && areCopies(set.weights) ? strata : { ...strata, weights: undefined };
    const dealing = { ...given, testRows, groups: set.groups };
    return use({ set, kept, design: await backend.perform(designFolds(labels, dealing, seed)) });
  });
}
