// What the classes of training rows are without those rows' own groups.
import type { EncodedLabels } from '../../../core/labels.js';
import { placeOfLargest } from '../../../core/largest.js';
import { type Matrix, type SparseMatrix, zeros } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { type Groups, membersOf } from '../../../data/groups.js';
import { sharedWords } from '../../../features/evidence.js';
import { squaredDistance } from './signs.js';

/** Some training rows, of every class. `labels` and `groups` are of all. */
interface FoldedRows {
  rows: Int32Array;
  /** A row for each of `rows`. */
  folded: Matrix;
  labels: EncodedLabels;
  groups: Groups;
}

function addRow({ cols, data }: Matrix, i: number, factor: number, out: Matrix, k: number): void {
  const sums = out.data;
  for (let from = i * cols, end = from + cols, to = k * cols; from < end; from++, to++)
    sums[to] += factor * data[from];
}

/** For each of `count` rows, its place in `rows`, or −1. */
function placesIn(rows: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  rows.forEach((row, place) => (places[row] = place));
  return places;
}

/**
 * The class means, and each measured row's squared distance from that of the class with its highest score.
 * Without scores, or if its group holds all of that class, it is from the nearest.
 */
export function* heldOutDistances(
  { rows, folded, labels: { codes, counts, weights }, groups }: FoldedRows,
  { rows: measured, scores }: { rows: Int32Array; scores?: Matrix },
): Steps<{ means: Matrix; distances: Float64Array }> {
  const [classes, { cols, data }] = [counts.length, folded];
  const weightOf = (row: number): number => weights?.each[row] ?? 1;
  const sums = zeros(classes, cols);
  const [totals, members] = [new Float64Array(classes), new Int32Array(classes)];
  const count = (place: number, sign: number): void => {
    const k = codes[rows[place]];
    const weight = sign * weightOf(rows[place]);
    addRow(folded, place, weight, sums, k);
    totals[k] += weight;
    members[k] += sign;
  };
  yield* eachIndex(rows.length, 2 * cols, (place) => {
    count(place, 1);
  });
  const means = zeros(classes, cols);
  for (let k = 0; k < classes; k++) addRow(sums, k, 1 / totals[k], means, k);

  const [placeOf, turnOf] = [rows, measured].map((some) => placesIn(some, codes.length));
  const distances = new Float64Array(measured.length);
  const chosenFor = (turn: number): number =>
    scores ? placeOfLargest(scores.data, turn * classes, classes) : -1;
  const measure = (row: number): void => {
    const [place, turn] = [placeOf[row], turnOf[row]];
    if (turn < 0) return;
    const from = (k: number): number =>
      members[k] > 0 ? squaredDistance(folded, place, sums, k, totals[k]) : Infinity;
    let distance = scores ? from(chosenFor(turn)) : Infinity;
    if (distance === Infinity)
      for (let k = 0; k < classes; k++) distance = Math.min(distance, from(k));
    distances[turn] = distance;
  };
  const leaveOut = (group: Iterable<number>): void => {
    for (const row of group) count(placeOf[row], -1);
    for (const row of group) measure(row);
    for (const row of group) count(placeOf[row], 1);
  };
  const measureAlone = (row: number): void => {
    const turn = turnOf[row];
    if (turn < 0) return;
    const own = codes[row];
    if (!scores || members[own] === 1) {
      leaveOut([row]);
      return;
    }
    // Leaving one row out of its class's mean only stretches its distance.
    const k = chosenFor(turn);
    const stretch = k === own ? totals[k] / (totals[k] - weightOf(row)) : 1;
    distances[turn] = stretch ** 2 * squaredDistance(folded, placeOf[row], means, k);
  };
  const work = 16 + ((scores ? 4 : 4 + classes) * data.length) / groups.count;
  yield* eachIndex(groups.count, work, (g) => {
    if (groups.starts[g + 1] - groups.starts[g] === 1) {
      measureAlone(groups.rows[groups.starts[g]]);
      return;
    }
    const group = membersOf(groups, g).filter((row) => placeOf[row] >= 0);
    // Nothing would be left to measure from.
    if (group.length === rows.length) group.forEach(measureAlone);
    else leaveOut(group);
  });
  return { means, distances };
}

/**
 * For these rows of weighted terms, the share of the squared length that is on terms which no other group has.
 * `textCount` gives the rarity of such a term, which is higher for one that a model has never seen.
 */
export function* heldOutNovelty(
  terms: SparseMatrix,
  groups: Groups,
  rows: Int32Array,
  textCount: number,
): Steps<Float64Array> {
  const isShared = yield* sharedWords(terms, groups);
  const unseen = 1 + Math.log(1 + textCount);
  const gain = (unseen / (unseen - Math.LN2)) ** 2;
  const { indptr, indices, data } = terms;
  const novelty = new Float64Array(rows.length);
  yield* eachIndex(rows.length, (4 * data.length) / terms.rows, (i) => {
    let known = 0;
    for (let at = indptr[rows[i]]; at < indptr[rows[i] + 1]; at++)
      if (isShared(indices[at])) known += data[at] * data[at];
    novelty[i] = 1 - known / (known + gain * (1 - known));
  });
  return novelty;
}
