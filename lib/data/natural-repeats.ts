// Equal rows may be replicates, or may repeat by nature, as categories and canned texts do. New rows
// will then repeat them too, and holding all copies out together would test what never happens.
import type { EncodedLabels } from '../core/labels.js';
import { type Data, isSparse } from '../core/matrix.js';
import type { Steps } from '../core/steps.js';
import { type Groups, membersOf } from './groups.js';

const mostPairs = 32;
// Rows that differ in so few columns, as with up to three categories, are equal by chance.
const fewDifferences = 6;
// Rows that differ in this many columns are measurements, not categories or short texts.
const manyDifferences = 100;
// Replicates come in twos and threes. It takes more copies than that to show a small stock of rows.
const leastCopies = { ofSimpleRows: 5, ofMeasurements: 16 };

/** In how many columns two rows differ, counted up to `manyDifferences` where that saves time. */
function differences(x: Data, a: number, b: number): number {
  let count = 0;
  if (!isSparse(x)) {
    for (let j = 0; j < x.cols && count < manyDifferences; j++)
      count += Number(!Object.is(x.data[a * x.cols + j] + 0, x.data[b * x.cols + j] + 0));
    return count;
  }
  const entries = new Map<number, number>();
  for (let at = x.indptr[a]; at < x.indptr[a + 1]; at++) entries.set(x.indices[at], x.data[at]);
  for (let at = x.indptr[b]; at < x.indptr[b + 1]; at++) {
    count += Number(!Object.is(entries.get(x.indices[at]) ?? 0, x.data[at]));
    entries.delete(x.indices[at]);
  }
  for (const value of entries.values()) count += Number(value !== 0);
  return count;
}

/** The median over some pairs of distinct rows. */
function* usualDifferences(x: Data, { count, starts, rows }: Groups): Steps<number> {
  const pairs = Math.min(mostPairs, count - 1);
  const found: number[] = [];
  for (let k = 0; k < pairs; k++) {
    const group = Math.floor((k * (count - 1)) / pairs);
    found.push(differences(x, rows[starts[group]], rows[starts[group + 1]]));
    yield;
  }
  return found.sort((a, b) => a - b)[pairs >> 1];
}

/** Whether most rows come at least so often. Oversampling does that too, but leaves a large class as it was. */
function* mostlyRepeat(
  copies: Groups,
  { codes, counts }: EncodedLabels,
  least: number,
): Steps<boolean> {
  const repeated = new Int32Array(counts.length);
  for (let g = 0; g < copies.count; g++) {
    if (copies.starts[g + 1] - copies.starts[g] >= least)
      for (const row of membersOf(copies, g)) repeated[codes[row]]++;
    if (g % 4096 === 4095) yield;
  }
  const isSmall = (k: number): boolean => 2 * counts[k] * counts.length < codes.length;
  const total = repeated.reduce((sum, rows) => sum + rows);
  return 2 * total > codes.length && repeated.every((rows, k) => rows > 0 || isSmall(k));
}

/** `copies` has a group for each distinct row. */
export function* repeatByNature(
  { x, isText }: { x: Data; isText: boolean },
  copies: Groups,
  labels: EncodedLabels,
): Steps<boolean> {
  const usual = yield* usualDifferences(x, copies);
  if (!isText && usual <= fewDifferences) return true;
  const kind = isText || usual < manyDifferences ? 'ofSimpleRows' : 'ofMeasurements';
  return yield* mostlyRepeat(copies, labels, leastCopies[kind]);
}
