// Equal rows may be replicates, or may repeat by nature, as categories and canned texts do. New rows
// will then repeat them too, and holding all copies out together would test what never happens.
import type { EncodedLabels } from '../core/labels.js';
import { type Data, isSparse } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type Groups, membersOf } from './groups.js';

const mostPairs = 32;
// Whole numbers that differ in so few columns, as up to three categories do, are equal by chance.
const fewDifferences = 6;
// Rows that differ in this many columns are measurements, even in whole numbers.
const manyDifferences = 100;
// Replicates come in twos and threes. It takes more copies than that to show a small stock of rows,
// and the more, the larger the stock.
const copiesOfSimpleRows = { least: 4, most: 10, perRowInStock: 1 / 3 };
const copiesOfMeasurements = 16;
const nearlyLargest = 0.9;

/** The values of two rows in the columns where they differ. Of dense rows, only the first many. */
function differences(x: Data, a: number, b: number): [number, number][] {
  const differ = (u: number, v: number): boolean => !Object.is(u + 0, v + 0);
  if (!isSparse(x)) {
    const found: [number, number][] = [];
    for (let j = 0; j < x.cols && found.length < manyDifferences; j++)
      if (differ(x.data[a * x.cols + j], x.data[b * x.cols + j]))
        found.push([x.data[a * x.cols + j], x.data[b * x.cols + j]]);
    return found;
  }
  const pairs = new Map<number, [number, number]>();
  for (let at = x.indptr[a]; at < x.indptr[a + 1]; at++) pairs.set(x.indices[at], [x.data[at], 0]);
  for (let at = x.indptr[b]; at < x.indptr[b + 1]; at++)
    pairs.set(x.indices[at], [pairs.get(x.indices[at])?.[0] ?? 0, x.data[at]]);
  return [...pairs.values()].filter((pair) => differ(...pair));
}

/** In how many columns distinct rows usually differ. Rows that differ in fractions count as differing in many. */
function* usualDifferences(x: Data, { count, starts, rows }: Groups): Steps<number> {
  const pairs = Math.min(mostPairs, count - 1);
  const counts: number[] = [];
  for (let k = 0; k < pairs; k++) {
    const group = Math.floor((k * (count - 1)) / pairs);
    const found = differences(x, rows[starts[group]], rows[starts[group + 1]]);
    counts.push(found.some(([a, b]) => a % 1 || b % 1) ? manyDifferences : found.length);
    yield;
  }
  return counts.sort((a, b) => a - b)[pairs >> 1];
}

/** For each class, how many of its rows come at least so often; and how many distinct rows those are. */
function* repeatedRows(
  copies: Groups,
  { codes, counts }: EncodedLabels,
  least: number,
): Steps<{ byClass: Int32Array; stock: number }> {
  const found = { byClass: new Int32Array(counts.length), stock: 0 };
  yield* eachIndex(copies.count, 4 + codes.length / copies.count, (g) => {
    if (copies.starts[g + 1] - copies.starts[g] < least) return;
    found.stock++;
    for (const row of membersOf(copies, g)) found.byClass[codes[row]]++;
  });
  return found;
}

/** How often a row must come to count as one of a small stock. */
function* copiesNeeded(
  { x, isText }: { x: Data; isText: boolean },
  copies: Groups,
  labels: EncodedLabels,
): Steps<number> {
  if (!isText) {
    const usual = yield* usualDifferences(x, copies);
    if (usual <= fewDifferences) return 2;
    if (usual >= manyDifferences) return copiesOfMeasurements;
  }
  const { least, most, perRowInStock } = copiesOfSimpleRows;
  const { stock } = yield* repeatedRows(copies, labels, least);
  return Math.max(least, Math.min(most, perRowInStock * stock));
}

/** Whether most rows come from a small stock. `copies` has a group for each distinct row. */
export function* repeatByNature(
  input: { x: Data; isText: boolean },
  copies: Groups,
  labels: EncodedLabels,
): Steps<boolean> {
  const { codes, counts } = labels;
  const least = yield* copiesNeeded(input, copies, labels);
  const { byClass } = yield* repeatedRows(copies, labels, least);
  // Oversampling repeats rows too, but leaves the largest class as it was.
  const largest = counts.reduce((most, count) => Math.max(most, count));
  const looksOversampled = byClass.some((rows, k) => !rows && counts[k] >= nearlyLargest * largest);
  return 2 * byClass.reduce((sum, rows) => sum + rows) > codes.length && !looksOversampled;
}
