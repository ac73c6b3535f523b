// The distances of training rows from class means that their own groups have no part in.
import type { EncodedLabels } from '../../../core/labels.js';
import { placeOfLargest } from '../../../core/largest.js';
import { type Matrix, zeros } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { type Groups, membersOf } from '../../../data/groups.js';
import { squaredDistance } from './signs.js';

/** Some training rows, of every class. `labels` and `groups` are of all. */
interface FoldedRows {
  rows: Int32Array;
  /** These two have an entry for each of `rows`. */
  folded: Matrix;
  weights: Float64Array;
  labels: EncodedLabels;
  groups: Groups;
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
  { rows, folded, weights, labels: { codes, counts }, groups }: FoldedRows,
  { rows: measured, scores }: { rows: Int32Array; scores?: Matrix },
): Steps<{ means: Matrix; distances: Float64Array }> {
  const [classes, { cols, data }] = [counts.length, folded];
  const sums = zeros(classes, cols);
  const [totals, members] = [new Float64Array(classes), new Int32Array(classes)];
  const count = (place: number, sign: number): void => {
    const [k, weight, into] = [codes[rows[place]], sign * weights[place], sums.data];
    for (let j = 0, from = place * cols, to = k * cols; j < cols; j++)
      into[to + j] += weight * data[from + j];
    totals[k] += weight;
    members[k] += sign;
  };
  yield* eachIndex(rows.length, 2 * cols, (place) => {
    count(place, 1);
  });
  const means = { ...sums, data: sums.data.map((sum, at) => sum / totals[Math.floor(at / cols)]) };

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
    const [place, turn, own] = [placeOf[row], turnOf[row], codes[row]];
    if (turn < 0) return;
    if (!scores || members[own] === 1) {
      leaveOut([row]);
      return;
    }
    // Leaving one row out of its class's mean only stretches its distance.
    const k = chosenFor(turn);
    const stretch = k === own ? totals[k] / (totals[k] - weights[place]) : 1;
    distances[turn] = stretch ** 2 * squaredDistance(folded, place, means, k);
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
