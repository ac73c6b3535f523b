import { argumentError, describe, shapeMismatch } from './errors.js';
import { isList } from './options.js';
import { eachIndex, type Steps } from './steps.js';
import type { RowWeights } from './weights.js';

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
