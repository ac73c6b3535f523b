// Labels shuffled for a permutation test.
import type { EncodedLabels } from '../core/labels.js';
import { countingUp } from '../core/matrix.js';
import { shuffledRange, streams } from '../core/random.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type Groups, membersOf } from '../data/groups.js';

/** Rows that always share a label. */
type Unit = ArrayLike<number>;

/** Labels are shuffled among the units of a pool. The pools of one family also trade their labels. */
type Family = Unit[][];

/**
 * Folds are dealt so that each has its share of every class, which a free shuffle would undo: its
 * accuracy would then fall below chance, and make the true labels look good. So labels stay with
 * their fold, or move with all of its labels to another fold of as many units.
 */
function familiesOfFolds(
  testRows: readonly number[][],
  rows: number,
  groups: Groups | undefined,
): Family[] {
  const foldOf = new Int32Array(rows).fill(testRows.length);
  testRows.forEach((test, fold) => {
    for (const row of test) foldOf[row] = fold;
  });
  const pools = Array.from({ length: testRows.length + 1 }, (): Unit[] => []);
  for (let unit = 0; unit < (groups?.count ?? rows); unit++) {
    const members = groups ? membersOf(groups, unit) : [unit];
    pools[foldOf[members[0]]].push(members);
  }
  const neverHeldOut = pools.splice(-1);
  const bySize = new Map<number, Family>();
  for (const pool of pools) {
    if (!bySize.has(pool.length)) bySize.set(pool.length, []);
    bySize.get(pool.length)?.push(pool);
  }
  return [...bySize.values(), neverHeldOut];
}

function familiesOf(
  { codes }: EncodedLabels,
  testRows: readonly number[][],
  groups: Groups | undefined,
): Family[] {
  const all = Array.from({ length: groups?.count ?? 0 }, (_, g) =>
    groups ? [...membersOf(groups, g)] : [],
  );
  const hasMixedGroup = all.some((members) =>
    members.some((row) => codes[row] !== codes[members[0]]),
  );
  // Where labels differ within a group, the question is whether they can be told apart within it.
  if (hasMixedGroup) return all.map((members) => [members.map((row) => [row])]);
  return familiesOfFolds(testRows, codes.length, groups);
}

/** The items in the order of their `ranks`, which start at `from`. */
function inRankOrder<Item>(items: readonly Item[], ranks: Int32Array, from: number): Item[] {
  return Array.from(
    countingUp(items.length).sort((a, b) => ranks[from + a] - ranks[from + b]),
    (place) => items[place],
  );
}

/** `count` sets of labels that are as likely as the true ones, if X says nothing of them. */
export function* shuffledLabels(
  labels: EncodedLabels,
  { testRows, groups }: { testRows: readonly number[][]; groups: Groups | undefined },
  { count, seed }: { count: number; seed: number },
): Steps<EncodedLabels[]> {
  const families = familiesOf(labels, testRows, groups);
  const draws = families.flat().reduce((sum, pool) => sum + 1 + pool.length, 0);
  const sets: EncodedLabels[] = [];
  for (let draw = 0; draw < count; draw++) {
    const ranks = yield* shuffledRange({ seed, stream: streams.permutations, draw }, draws);
    const [codes, counts] = [labels.codes.slice(), new Int32Array(labels.counts.length)];
    let used = 0;
    const shuffled = <Item>(items: Item[]): Item[] =>
      inRankOrder(items, ranks, (used += items.length) - items.length);
    yield* eachIndex(families.length, (256 * draws) / families.length, (f) => {
      shuffled(families[f]).forEach((source, place) => {
        shuffled(source).forEach((giver, k) => {
          const taker = families[f][place][k];
          for (let i = 0; i < taker.length; i++)
            counts[(codes[taker[i]] = labels.codes[giver[0]])]++;
        });
      });
    });
    sets.push({ classes: labels.classes, codes, counts });
    yield;
  }
  return sets;
}
