// Turns labels into places among their sorted classes.
import { describe, invalidArgument, tooLarge } from './errors.js';
import { compareLabels, type EncodedLabels, type Label, toLabels } from './labels.js';
import { isList } from './options.js';
import { eachIndex, inChunks, type Steps } from './steps.js';
import { weightsAmong } from './weights.js';

const maxClasses = 16_384;

export function requireFewClasses(count: number): void {
  if (count <= maxClasses) return;
  throw tooLarge(
    `The labels name ${count} classes, and the limit is ${maxClasses}. Check that they are not ids or measurements.`,
  );
}

export function* encodeLabels(labels: readonly Label[]): Steps<EncodedLabels> {
  const places = new Map<Label, number>();
  yield* eachIndex(labels.length, 16, (i) => places.set(labels[i], 0));
  requireFewClasses(places.size);
  const classes = [...places.keys()].sort(compareLabels);
  classes.forEach((label, place) => places.set(label, place));
  const codes = new Int32Array(labels.length);
  const counts = new Int32Array(classes.length);
  yield* eachIndex(labels.length, 16, (i) => {
    codes[i] = places.get(labels[i]) ?? 0;
    counts[codes[i]]++;
  });
  return { classes, codes, counts };
}

/** The rising rows of each class. */
export function* rowsByClass({ codes, counts }: EncodedLabels): Steps<Int32Array[]> {
  const members = Array.from(counts, (count) => new Int32Array(count));
  const filled = new Int32Array(counts.length);
  yield* eachIndex(codes.length, 8, (i) => (members[codes[i]][filled[codes[i]]++] = i));
  return members;
}

/** The labels of some rows, without the classes that they lack. `places` are those classes' old codes. */
export function* labelsAmong(
  { classes, codes: all, whole, weights }: EncodedLabels,
  rows: ArrayLike<number>,
): Steps<{ labels: EncodedLabels; places: number[] }> {
  const counts = new Int32Array(classes.length);
  yield* eachIndex(rows.length, 4, (i) => counts[all[rows[i]]]++);
  const places = [...classes.keys()].filter((k) => counts[k] > 0);
  const newCodes = new Int32Array(classes.length);
  places.forEach((k, code) => (newCodes[k] = code));
  const codes = new Int32Array(rows.length);
  yield* eachIndex(rows.length, 4, (i) => (codes[i] = newCodes[all[rows[i]]]));
  const labels = {
    classes: places.map((k) => classes[k]),
    codes,
    counts: counts.filter((count) => count > 0),
    ...(weights && { weights: yield* weightsAmong(weights, rows) }),
    whole: {
      count: whole?.count ?? classes.length,
      places: places.map((k) => whole?.places[k] ?? k),
    },
  };
  return { labels, places };
}

/** The usual labels are 0, 1, 2…, which need no copy and no map. Undefined for any others. */
function* encodeSmallIntegers(y: ArrayLike<unknown>): Steps<EncodedLabels | undefined> {
  const codes = new Int32Array(y.length);
  const tally = new Int32Array(Math.min(maxClasses, y.length + 1));
  let encoded = 0;
  yield* inChunks(y.length, 2, (begin, end) => {
    if (encoded === begin) encoded = tallyWhileSmall(y, begin, end, codes, tally);
  });
  if (encoded < y.length) return undefined;
  const classes: number[] = [];
  const places = tally.map((count, label) => (count > 0 ? classes.push(label) - 1 : 0));
  yield* inChunks(y.length, 1, (begin, end) => {
    for (let i = begin; i < end; i++) codes[i] = places[codes[i]];
  });
  return { classes, codes, counts: Int32Array.from(classes, (label) => tally[label]) };
}

/** Copies and counts labels for as long as they are places in `tally`, and returns where it stopped. */
function tallyWhileSmall(
  y: ArrayLike<unknown>,
  begin: number,
  end: number,
  copy: Int32Array,
  tally: Int32Array,
): number {
  for (let i = begin; i < end; i++) {
    const label = y[i];
    if (typeof label !== 'number' || label >>> 0 !== label || label >= tally.length) return i;
    tally[(copy[i] = label)]++;
  }
  return end;
}

/** Checks and encodes the labels of so many rows. */
export function* readLabels(y: unknown, rows: number): Steps<EncodedLabels> {
  const small = isList(y) && y.length === rows ? yield* encodeSmallIntegers(y) : undefined;
  return small ?? (yield* encodeLabels(yield* toLabels(y, 'y', rows)));
}

/** The same for a training set, which needs two classes or more. */
export function* trainingLabels(y: unknown, rows: number): Steps<EncodedLabels> {
  return requireTwoClasses(yield* readLabels(y, rows));
}

export function requireTwoClasses(encoded: EncodedLabels): EncodedLabels {
  if (encoded.classes.length >= 2) return encoded;
  throw invalidArgument(
    `y has only one class, ${describe(encoded.classes[0])}. A classifier needs rows from at least two.`,
  );
}
