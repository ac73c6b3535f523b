import { requireMemory } from '../backend/memory.js';
import { argumentError, shapeMismatch } from '../core/errors.js';
import type { AnyLabels, ClassLabel, Label, Labels } from '../core/labels.js';
import { encodeLabels } from '../core/encode-labels.js';
import { requireSameKind, toClassLabels, toLabels } from '../core/labels.js';
import { finish, type Steps } from '../core/steps.js';
import { confusionOf, type Tallies, talliesOf } from './figures.js';

/** `counts[i][j]` rows of class `classes[i]` were predicted as `classes[j]`. */
export interface ConfusionMatrix {
  /** Every label that is true or predicted, sorted. */
  classes: Label[];
  counts: number[][];
}

/** A share with nothing to count, such as the precision of a class never predicted, is 0. */
export interface ClassScores {
  precision: number;
  recall: number;
  f1: number;
}

/** Precision, recall and F1, for each class and over all. */
export interface ClassificationReport {
  accuracy: number;
  /** For every label that is true or predicted, sorted. `support` counts its true rows. */
  classes: (ClassScores & { label: Label; support: number })[];
  /** The plain means over the classes. */
  macro: ClassScores;
  /** The means weighted by support. */
  weighted: ClassScores;
}

function readPair<L extends ClassLabel>(
  truth: unknown,
  predicted: unknown,
  read: (labels: unknown, name: string) => Steps<L[]>,
): [L[], L[]] {
  const known = finish(read(truth, 'truth'));
  const guessed = finish(read(predicted, 'predicted'));
  if (known.length !== guessed.length) {
    throw shapeMismatch(
      `predicted has ${guessed.length} labels, but truth has ${known.length}. Give one of each for every row.`,
    );
  }
  if (known.length === 0) throw argumentError('truth', 'at least one label', truth);
  requireSameKind(guessed, 'predicted', known);
  return [known, guessed];
}

function encodePair(
  truth: unknown,
  predicted: unknown,
): { classes: Label[]; known: Int32Array; guessed: Int32Array } {
  const [known, guessed] = readPair(truth, predicted, toLabels);
  const { classes, codes } = finish(encodeLabels(known.concat(guessed)));
  return { classes, known: codes.subarray(0, known.length), guessed: codes.subarray(known.length) };
}

/** The share of rows whose label was predicted, from two lists of n labels. */
export function accuracy(truth: AnyLabels, predicted: AnyLabels): number {
  const [known, guessed] = readPair(truth, predicted, toClassLabels);
  return known.filter((label, i) => label === guessed[i]).length / known.length;
}

/** The mean, over the classes in `truth`, of the share of their rows that was predicted. */
export function balancedAccuracy(truth: AnyLabels, predicted: AnyLabels): number {
  const [known, guessed] = readPair(truth, predicted, toClassLabels);
  const sizes = new Map<ClassLabel, number>();
  for (const label of known) sizes.set(label, (sizes.get(label) ?? 0) + 1);
  const recalls = known.reduce<number>(
    (sum, label, i) => sum + Number(label === guessed[i]) / (sizes.get(label) ?? 1),
    0,
  );
  return Math.min(1, recalls / sizes.size);
}

/** Counts the rows by true class and predicted class, from two lists of n labels. */
export function confusionMatrix(truth: Labels, predicted: Labels): ConfusionMatrix {
  const { classes, known, guessed } = encodePair(truth, predicted);
  const task = `A confusion matrix of ${classes.length} classes`;
  requireMemory(8 * classes.length ** 2, task, 'Use classificationReport');
  return { classes, counts: confusionOf([{ truth: known, winners: guessed }], classes.length) };
}

function meanScores<Row extends ClassScores>(
  rows: readonly Row[],
  weightOf: (row: Row) => number,
): ClassScores {
  const total = rows.reduce((sum, row) => sum + weightOf(row), 0);
  const mean = (name: keyof ClassScores): number =>
    rows.reduce((sum, row) => sum + weightOf(row) * row[name], 0) / total;
  return { precision: mean('precision'), recall: mean('recall'), f1: mean('f1') };
}

/** The report on the classes that are true or predicted. */
export function reportFrom(
  { sizes, claims, hits }: Tallies,
  classes: readonly Label[],
): ClassificationReport {
  const rows = [...classes.keys()]
    .filter((k) => sizes[k] + claims[k] > 0)
    .map((k) => ({
      label: classes[k],
      precision: hits[k] / (claims[k] || 1),
      recall: hits[k] / (sizes[k] || 1),
      f1: (2 * hits[k]) / (sizes[k] + claims[k]),
      support: sizes[k],
    }));
  const [right, all] = [hits, sizes].map((list) => list.reduce((sum, some) => sum + some));
  return {
    accuracy: right / all,
    classes: rows,
    macro: meanScores(rows, () => 1),
    weighted: meanScores(rows, ({ support }) => support),
  };
}

/** Precision, recall and F1 for each class, and their means, from two lists of n labels. */
export function classificationReport(truth: Labels, predicted: Labels): ClassificationReport {
  const { classes, known, guessed } = encodePair(truth, predicted);
  return reportFrom(
    finish(talliesOf([{ truth: known, winners: guessed }], classes.length)),
    classes,
  );
}
