import { argumentError, describe, invalidArgument, shapeMismatch, tooLarge } from './errors.js';
import { isList } from './options.js';
import { eachIndex, inChunks, type Steps } from './steps.js';
import { type RowWeights, weightsAmong } from './weights.js';

/** The name of a class. One call's labels are all numbers or all strings. */
export type Label = string | number;

/** One label a row, in an array or a typed array. */
export type Labels = ArrayLike<Label> | BigInt64Array | BigUint64Array;

/** `string` if `Y` is known to hold strings, and otherwise `Label`. */
export type LabelOf<Y> =
  Y extends ArrayLike<number> ? Label : Y extends ArrayLike<string> ? string : Label;

/** The labels that a model gives. A list of strings also takes any `Label` in `indexOf` and the like. */
export type LabelList<L extends Label> = [L] extends [string] ? string[] & Label[] : Label[];

/** A label where booleans are taken too. */
export type ClassLabel = Label | boolean;

export type AnyLabels = Labels | ArrayLike<ClassLabel>;

const maxClasses = 16_384;

export interface EncodedLabels {
  /** Sorted: numbers by value, strings by code unit. */
  classes: Label[];
  /** Each row's place in `classes`. */
  codes: Int32Array;
  counts: Int32Array;
  /** Where the rows count unequally. `counts` stay counts of rows. */
  weights?: RowWeights;
  /** Whether the classes 0 and 1 stand for false and true. */
  areBooleans?: boolean;
  /** For the labels of some rows: how many classes all rows have, and where these are among them. */
  whole?: { count: number; places: number[] };
}

function labelRemedy(value: unknown): string {
  if (typeof value === 'boolean')
    return 'Convert them with map(Number) or map(String), or use fitClassifier.';
  if (isList(value)) return 'Pass a flat list. For several labels a row, see fitMultiLabel.';
  return 'Give every row a label, or drop the rows that lack one.';
}

function toLabel(value: unknown, name: string, row: number): Label {
  if (typeof value === 'string' && value !== '') return value;
  // Adding 0 turns -0 into 0.
  if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
  if (typeof value === 'bigint' && Number.isSafeInteger(Number(value))) return Number(value);
  throw argumentError(
    `${name}[${row}]`,
    'a label (a finite number or a non-empty string)',
    value,
    labelRemedy(value),
  );
}

/** A checked copy of the labels. `rows`, if given, is how many there must be. */
export function* toLabels(y: unknown, name: string, rows?: number): Steps<Label[]> {
  if (!isList(y)) {
    const remedy = "If readDataset found none, name them with its option 'label' or 'labels'.";
    throw argumentError(name, 'an array of labels', y, y === undefined ? remedy : undefined);
  }
  if (rows !== undefined && y.length !== rows) {
    throw shapeMismatch(
      `${name} has ${y.length} labels for ${rows} rows. Give one label a row, with a sample in each row.`,
    );
  }
  const labels: Label[] = [];
  yield* eachIndex(y.length, 8, (i) => {
    labels.push(toLabel(y[i], name, i));
    if (typeof labels[i] !== typeof labels[0]) {
      throw argumentError(
        `${name}[${i}]`,
        `a ${typeof labels[0]} like ${name}[0]`,
        labels[i],
        'Use one type for all labels.',
      );
    }
  });
  return labels;
}

/** Labels that may be booleans, as numbers: false is 0, and true is 1. */
export function* toPlainLabels(
  y: unknown,
  name: string,
  rows?: number,
): Steps<{ labels: Label[]; areBooleans: boolean }> {
  if (!isList(y) || typeof y[0] !== 'boolean')
    return { labels: yield* toLabels(y, name, rows), areBooleans: false };
  const numbers = new Uint8Array(y.length);
  yield* eachIndex(y.length, 4, (i) => {
    if (typeof y[i] !== 'boolean')
      throw argumentError(
        `${name}[${i}]`,
        `a boolean like ${name}[0]`,
        y[i],
        'Use one type for all labels.',
      );
    numbers[i] = Number(y[i]);
  });
  return { labels: yield* toLabels(numbers, name, rows), areBooleans: true };
}

/** Undoes `toPlainLabels`. */
export function asGiven(label: Label, areBooleans?: boolean): ClassLabel {
  return areBooleans ? label === 1 : label;
}

/** A checked copy of labels that may be booleans. */
export function* toClassLabels(y: unknown, name: string, rows?: number): Steps<ClassLabel[]> {
  const { labels, areBooleans } = yield* toPlainLabels(y, name, rows);
  return areBooleans ? labels.map((label) => asGiven(label, true)) : labels;
}

/** 1 never equals '1', so comparing the two kinds would only ever give a silent zero. */
export function requireSameKind(
  labels: readonly ClassLabel[],
  name: string,
  known: readonly ClassLabel[],
): void {
  if (labels.length === 0 || known.length === 0 || typeof labels[0] === typeof known[0]) return;
  const expected = `a ${typeof known[0]} like ${describe(known[0])}`;
  throw argumentError(`${name}[0]`, expected, labels[0], 'Use one type for all labels.');
}

export function compareLabels(a: Label, b: Label): number {
  return Number(a > b) - Number(a < b);
}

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

/** The share of `y` that a model with these classes predicted. */
export function* shareCorrect(
  y: unknown,
  predicted: readonly ClassLabel[],
  classes: readonly ClassLabel[],
): Steps<number> {
  const truth = yield* toClassLabels(y, 'y', predicted.length);
  if (truth.length === 0) throw argumentError('y', 'at least one label', y);
  requireSameKind(truth, 'y', classes);
  let correct = 0;
  yield* eachIndex(truth.length, 4, (i) => (correct += Number(truth[i] === predicted[i])));
  return correct / truth.length;
}
