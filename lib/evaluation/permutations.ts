// Labels shuffled for a permutation test.
import { requireMemory } from '../backend/memory.js';
import type { EncodedLabels } from '../core/labels.js';
import { countingUp } from '../core/matrix.js';
import { counted } from '../core/printable.js';
import { shuffledRange, streams } from '../core/random.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { weighing } from '../core/weights.js';
import { type Groups, membersOf } from '../data/groups.js';

/** One row, or one group. */
type Unit = ArrayLike<number>;

/** Units that can trade their labels: any that have one label each, or groups of one size, whose labels may be mixed. */
interface Pool {
  /** 0 for the first kind. */
  mixedSize: number;
  units: Unit[];
}

/** Folds, as lists of pools, that are alike enough to trade all their labels. */
type Family = Pool[][];

const commonShare = 0.25;

function isMixed(unit: Unit, codes: Int32Array): boolean {
  for (let i = 1; i < unit.length; i++) if (codes[unit[i]] !== codes[unit[0]]) return true;
  return false;
}

/**
 * For each unit, the `mixedSize` of its pool. Where mixed groups are common among those of a size, the
 * pure ones of that size trade with them too: else a class whose groups are the mixed ones would keep its labels.
 */
function poolSizesOf(units: readonly Unit[], codes: Int32Array): number[] {
  const areMixed = units.map((unit) => isMixed(unit, codes));
  const tallies = new Map<number, { all: number; mixed: number }>();
  units.forEach(({ length }, k) => {
    const { all, mixed } = tallies.get(length) ?? { all: 0, mixed: 0 };
    tallies.set(length, { all: all + 1, mixed: mixed + Number(areMixed[k]) });
  });
  return units.map(({ length }, k) => {
    const { all = 0, mixed = 0 } = tallies.get(length) ?? {};
    return areMixed[k] || (mixed > 1 && mixed >= commonShare * all) ? length : 0;
  });
}

/**
 * Folds are dealt so that each has its share of every class, which a free shuffle would undo: its
 * accuracy would then fall below chance, and make the true labels look good. So labels stay with
 * their fold, or move with all of its labels to another fold of the same make-up.
 */
function familiesOf(
  { codes }: EncodedLabels,
  testRows: readonly number[][],
  groups: Groups | undefined,
): Family[] {
  const foldOf = new Int32Array(codes.length).fill(testRows.length);
  testRows.forEach((test, fold) => {
    for (const row of test) foldOf[row] = fold;
  });
  const poolsOfFolds = Array.from({ length: testRows.length + 1 }, () => new Map<number, Pool>());
  const units = Array.from({ length: groups?.count ?? codes.length }, (_, k): Unit =>
    groups ? membersOf(groups, k) : [k],
  );
  const sizes = groups && poolSizesOf(units, codes);
  for (const [k, unit] of units.entries()) {
    const [pools, mixedSize] = [poolsOfFolds[foldOf[unit[0]]], sizes?.[k] ?? 0];
    if (!pools.has(mixedSize)) pools.set(mixedSize, { mixedSize, units: [] });
    pools.get(mixedSize)?.units.push(unit);
  }
  const folds = poolsOfFolds.map((pools) =>
    [...pools.values()].sort((a, b) => a.mixedSize - b.mixedSize),
  );
  const neverHeldOut = folds.splice(-1);
  const byMakeUp = new Map<string, Family>();
  for (const fold of folds) {
    const makeUp = fold.map(({ mixedSize, units }) => `${mixedSize}×${units.length}`).join();
    if (!byMakeUp.has(makeUp)) byMakeUp.set(makeUp, []);
    byMakeUp.get(makeUp)?.push(fold);
  }
  return [...byMakeUp.values(), neverHeldOut];
}

/** How many ranks one shuffle of a fold uses: its own, its units', and those of the rows of its mixed groups. */
function drawsFor(fold: readonly Pool[]): number {
  return fold.reduce((sum, { mixedSize, units }) => sum + (1 + mixedSize) * units.length, 1);
}

/** The items in the order of their `ranks`, which start at `from`. */
function inRankOrder<Item>(items: readonly Item[], ranks: Int32Array, from: number): Item[] {
  return Array.from(
    countingUp(items.length).sort((a, b) => ranks[from + a] - ranks[from + b]),
    (place) => items[place],
  );
}

/**
 * `count` sets of labels that are as likely as the true ones, if X says nothing of them. A weight moves
 * with its label: weights that favour a class make it easy to guess, and must do so in every shuffle.
 */
export function* shuffledLabels(
  labels: EncodedLabels,
  { testRows, groups }: { testRows: readonly number[][]; groups: Groups | undefined },
  { count, seed }: { count: number; seed: number },
): Steps<EncodedLabels[]> {
  const weights = labels.weights?.each;
  requireMemory(
    count * ((weights ? 24 : 8) * labels.codes.length + 256 * testRows.length),
    counted(count, 'permutation'),
    'Use fewer',
  );
  const families = familiesOf(labels, testRows, groups);
  const draws = families.flat().reduce((sum, fold) => sum + drawsFor(fold), 0);
  const sets: EncodedLabels[] = [];
  for (let draw = 0; draw < count; draw++) {
    const ranks = yield* shuffledRange({ seed, stream: streams.permutations, draw }, draws);
    const [codes, counts] = [labels.codes.slice(), new Int32Array(labels.counts.length)];
    const moved = weights?.slice();
    let used = 0;
    const shuffled = <Item>(items: Item[]): Item[] =>
      inRankOrder(items, ranks, (used += items.length) - items.length);
    const give = ({ mixedSize, units: givers }: Pool, takers: readonly Unit[]): void => {
      shuffled(givers).forEach((giver, k) => {
        const order = mixedSize > 0 ? shuffled(Array.from(giver)) : undefined;
        for (let i = 0; i < takers[k].length; i++) {
          const source = order?.[i] ?? giver[i % giver.length];
          counts[(codes[takers[k][i]] = labels.codes[source])]++;
          if (moved && weights) moved[takers[k][i]] = weights[source];
        }
      });
    };
    yield* eachIndex(families.length, (256 * draws) / families.length, (f) => {
      shuffled(families[f]).forEach((source, place) => {
        source.forEach((pool, p) => {
          give(pool, families[f][place][p].units);
        });
      });
    });
    sets.push({
      classes: labels.classes,
      codes,
      counts,
      weights: moved && (yield* weighing(moved)),
    });
    yield;
  }
  return sets;
}

/** A warning where many rows are in mixed groups that have no other to trade labels with. */
export function noteOnShuffles(
  labels: EncodedLabels,
  { testRows, groups }: { testRows: readonly number[][]; groups: Groups | undefined },
): string[] {
  if (!groups) return [];
  const stuckRows = familiesOf(labels, testRows, groups)
    .flatMap((family) => (family.length === 1 ? family[0] : []))
    .reduce((sum, { mixedSize, units }) => sum + (units.length === 1 ? mixedSize : 0), 0);
  if (stuckRows < commonShare * labels.codes.length) return [];
  return [
    'Many groups hold several labels and differ in size, so their labels were shuffled only within them. The p-value gives no credit for differences between those groups, so it may be too large.',
  ];
}
