// Splits that keep groups whole, and classes as even as the groups allow.
import type { EncodedLabels } from '../core/labels.js';
import type { RandomKey } from '../core/philox.js';
import { shuffledRange } from '../core/random.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { weightOfRows } from '../core/total-weight.js';
import { classSizes } from '../core/weights.js';
import { type Groups, membersOf } from '../data/groups.js';

/**
 * The test rows of one repeat's folds. The largest groups are dealt first, each to the fold that has
 * the least of its classes so far, and among those to the smallest.
 */
export function* dealGroups(
  labels: EncodedLabels,
  groups: Groups,
  folds: number,
  key: RandomKey,
): Steps<number[][]> {
  const [{ codes, weights }, { sizes: counts }] = [labels, classSizes(labels)];
  const weightOf = (row: number): number => (weights ? weights.each[row] : 1);
  const groupSizes = new Float64Array(groups.count);
  yield* eachIndex(
    groups.count,
    32 + codes.length / groups.count,
    (g) => (groupSizes[g] = weightOfRows(membersOf(groups, g), weights)),
  );
  const order = [...(yield* shuffledRange(key, groups.count))].sort(
    (a, b) => groupSizes[b] - groupSizes[a],
  );
  const held = Array.from({ length: folds }, () => new Float64Array(counts.length));
  const [sizes, foldOf] = [new Float64Array(folds), new Int32Array(codes.length)];
  yield* eachIndex(order.length, 64 + (4 * folds * codes.length) / order.length, (place) => {
    const members = membersOf(groups, order[place]);
    let [best, least] = [0, Infinity];
    for (let fold = 0; fold < folds; fold++) {
      const crowding = members.reduce(
        (sum, row) => sum + (weightOf(row) * held[fold][codes[row]]) / counts[codes[row]],
        0,
      );
      if (crowding < least || (crowding === least && sizes[fold] < sizes[best]))
        [best, least] = [fold, crowding];
    }
    sizes[best] += groupSizes[order[place]];
    for (const row of members) held[(foldOf[row] = best)][codes[row]] += weightOf(row);
  });
  const testRows = held.map((): number[] => []);
  yield* eachIndex(codes.length, 8, (row) => testRows[foldOf[row]].push(row));
  return testRows;
}

/**
 * Marks test rows. Groups come in a random order, and each is taken if that brings the classes nearer
 * to their share and leaves each a training row. Undefined if no group can be taken.
 */
export function* holdOutGroups(
  { codes, counts }: EncodedLabels,
  groups: Groups,
  share: number,
  key: RandomKey,
): Steps<Uint8Array | undefined> {
  const order = yield* shuffledRange(key, groups.count);
  const [taken, isTest] = [new Int32Array(counts.length), new Uint8Array(codes.length)];
  let fallback: { members: Int32Array; change: number } | undefined;
  yield* eachIndex(order.length, 64 + (8 * codes.length) / order.length, (place) => {
    const members = membersOf(groups, order[place]);
    // Of Σ (taken − share·count)²/count over the classes.
    let change = 0;
    for (const row of members)
      change += (2 * (taken[codes[row]]++ - share * counts[codes[row]]) + 1) / counts[codes[row]];
    const isPossible = members.every((row) => taken[codes[row]] < counts[codes[row]]);
    if (isPossible && change < 0) for (const row of members) isTest[row] = 1;
    else for (const row of members) taken[codes[row]]--;
    if (isPossible && change < (fallback?.change ?? Infinity)) fallback = { members, change };
  });
  if (!fallback) return undefined;
  // Where every group overshoots the share, the one that does so least is held out.
  for (const row of fallback.members) isTest[row] = 1;
  return isTest;
}
