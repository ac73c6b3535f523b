// Which rows the search looks at, so that its cost does not grow with the cube of their number.
import type { EncodedLabels } from '../core/labels.js';
import { countingUp } from '../core/matrix.js';
import { shuffledRange, streams } from '../core/random.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type Groups, membersOf } from '../data/groups.js';

/** So many held-out rows tell candidates apart, and their Gram matrix is factored in milliseconds. */
export const mostSearchRows = 2000;
const mostTallColumns = 2048;
// Holding a group out of tall data costs the cube of its size.
const largestTallGroup = 200;
// A sample takes only a part of a huge group, so as to hold at least this many.
const fewestSampledGroups = 20;
const calibrationShare = 0.1;
// Fewer would leave β uncertain by more than a tenth.
const fewestCalibrationRows = 500;

export interface SearchScope {
  /** The rising rows that candidates are fitted to: all, or a sample. */
  rows: Int32Array;
  /** Whether the columns' Gram matrix is the one to factor. */
  isTall: boolean;
  /** The rising places in `rows` of those that are held out and scored. */
  scored: Int32Array;
  /** The groups, as places in `scored`. */
  groups: Int32Array[];
}

function gather(groups: readonly Int32Array[]): { rows: Int32Array; groups: Int32Array[] } {
  const rows = Int32Array.from(groups.flatMap((members) => [...members])).sort();
  const places = new Map(Array.from(rows, (row, place) => [row, place]));
  return { rows, groups: groups.map((members) => members.map((row) => places.get(row) ?? 0)) };
}

/** Whole groups at random, with about `count` rows, and classes in proportion. Each keeps a row outside them. */
function* someGroups(
  groups: Groups,
  order: Int32Array,
  { codes, counts }: EncodedLabels,
  count: number,
): Steps<Int32Array[]> {
  const left = counts.slice();
  const taken: Int32Array[] = [];
  const held = new Set<number>();
  // One class alone, which a rare class or a huge group can lead to, would judge nothing.
  for (let k = 0, rows = 0; k < order.length && (rows < count || held.size < 2); k++) {
    const members = membersOf(groups, order[k]);
    const code = codes[members[0]];
    const isWanted =
      rows < count
        ? counts[code] - left[code] < (count * counts[code]) / codes.length
        : members.some((row) => !held.has(codes[row]));
    for (const row of members) left[codes[row]]--;
    if (isWanted && members.every((row) => left[codes[row]] > 0)) {
      taken.push(members);
      rows += members.length;
      for (const row of members) held.add(codes[row]);
    } else for (const row of members) left[codes[row]]++;
    if (k % 1024 === 1023) yield;
  }
  return taken;
}

/** About `most` of a group's rows. Each class is thinned by itself, since labels may come in turns. */
function thinned(members: Int32Array, codes: Int32Array, most: number): Int32Array {
  const step = Math.ceil(members.length / most);
  if (step === 1) return members;
  const seen = new Map<number, number>();
  return members.filter((row) => {
    const before = seen.get(codes[row]) ?? 0;
    seen.set(codes[row], before + 1);
    return before % step === 0;
  });
}

/** Classes in proportion, but with two groups of each, so that one can be held out. */
function* stratifiedSample(
  groups: Groups,
  order: Int32Array,
  { codes, counts }: EncodedLabels,
): Steps<Int32Array[]> {
  const largestPart = Math.ceil(mostSearchRows / Math.min(fewestSampledGroups, groups.count));
  const [rowsOf, groupsOf] = [new Int32Array(counts.length), new Int32Array(counts.length)];
  const taken: Int32Array[] = [];
  let [rows, promised, pairedClasses] = [0, 0, 0];
  yield* eachIndex(order.length, 32, (k) => {
    const members = thinned(membersOf(groups, order[k]), codes, largestPart);
    // A group stands for its first row's class, unless it has one that the sample still needs.
    const code = codes[members.find((row) => groupsOf[codes[row]] < 2) ?? members[0]];
    const isWanted =
      groupsOf[code] === 0 || rowsOf[code] < (mostSearchRows * counts[code]) / codes.length;
    // One class may fill the sample before a rare one is met.
    const isNeeded = groupsOf[code] === 0 && pairedClasses < 2 && counts[code] > 1;
    const hasRoom = rows + promised < mostSearchRows || isNeeded;
    if (groupsOf[code] !== 1 && !(isWanted && hasRoom)) return;
    // A class's first group keeps room for its second.
    if (groupsOf[code] < 2) promised += (groupsOf[code] === 0 ? 1 : -1) * members.length;
    if (++groupsOf[code] === 2) pairedClasses++;
    for (const row of members) rowsOf[codes[row]]++;
    rows += members.length;
    taken.push(members);
  });
  return taken;
}

/** `needsAllRows` is for RBF, which has no form for a sample or for tall data. */
export function* chooseScope(
  { rows, cols }: { rows: number; cols: number },
  groups: Groups,
  labels: EncodedLabels,
  { seed, needsAllRows }: { seed: number; needsAllRows: boolean },
): Steps<SearchScope> {
  const all = countingUp(rows);
  // With weights it takes the route that copies would, wherever that is no dearer.
  const isTall =
    2 * cols <= (labels.weights?.total ?? rows) && cols < rows && cols <= mostTallColumns;
  if (rows <= mostSearchRows || needsAllRows) {
    const every = Array.from({ length: groups.count }, (_, g) => membersOf(groups, g));
    return { rows: all, isTall, scored: all, groups: every };
  }
  const order = yield* shuffledRange({ seed, stream: streams.searchRows, draw: 0 }, groups.count);
  const chosen = isTall ? yield* someGroups(groups, order, labels, mostSearchRows) : [];
  if (chosen.length > 0 && chosen.every(({ length }) => length <= largestTallGroup)) {
    const scored = gather(chosen);
    return { rows: all, isTall, scored: scored.rows, groups: scored.groups };
  }
  const sample = gather(yield* stratifiedSample(groups, order, labels));
  const count = sample.rows.length;
  return { ...sample, isTall: 2 * cols <= count, scored: countingUp(count) };
}

/** Where the search saw only a sample: the rising rows to leave out of one more fit, and calibrate on. */
export function* calibrationRows(
  groups: Groups,
  labels: EncodedLabels,
  seed: number,
): Steps<Int32Array> {
  const share = Math.max(fewestCalibrationRows, calibrationShare * labels.codes.length);
  const count = Math.min(mostSearchRows, share);
  const key = { seed, stream: streams.calibrationRows, draw: 0 };
  const order = yield* shuffledRange(key, groups.count);
  return gather(yield* someGroups(groups, order, labels, count)).rows;
}
