import { describe } from '../../core/errors.js';
import type { Label } from '../../core/labels.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { ReadJob } from '../read-job.js';
import { badFile, option } from '../file-errors.js';
import { eitherDecimal, isMissing } from '../text/numbers.js';

// Far more than there can be classes, and far fewer than a Set can hold.
const mostDistinct = 2 ** 18;

export function requireLabel(cell: string, where: () => string): string {
  if (!isMissing(cell)) return cell;
  const written = cell && ` (${cell})`;
  throw badFile(where(), `the label is missing${written}. Give the row a label, or drop it.`);
}

/** Numbers, unless that would lose something: "007", or the difference of "1.1" and "1.10". */
export function* typedLabels(cells: string[], { training }: ReadJob): Steps<Label[]> {
  const numbers = new Map<string, number>();
  const fractions = new Set<number>();
  if (training?.layout.textLabels) return cells;
  const labels: number[] = [];
  for (const cell of cells) {
    let value = numbers.get(cell);
    if (value === undefined) {
      value = eitherDecimal(cell) + 0;
      const isCode = /^[-+]?0\d|^\d+[eE]\d+$/.test(cell);
      if (isCode || !(Math.abs(value) < 2 ** 53) || fractions.has(value)) return cells;
      if (!Number.isInteger(value)) fractions.add(value);
      if (numbers.size < mostDistinct) numbers.set(cell, value);
      else fractions.delete(value);
    }
    if (labels.push(value) % 2 ** 13 === 0) yield;
  }
  return labels;
}

/** Labels that may be one class, typed in two ways. They stay apart, as "a" and "A" can be meant. */
function* noteLookalikes(distinct: Label[], notes: string[]): Steps {
  const spellings = new Map<string, Label>();
  for (const label of distinct) {
    if (typeof label !== 'string') return;
    const folded = label
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[\s\p{Cf}]|\.$/gu, '');
    const other = spellings.get(folded);
    if (other !== undefined) {
      notes.push(
        `The labels ${describe(other)} and ${describe(label)} are spelt differently, so they are two classes. If they are one, spell them alike.`,
      );
      return;
    }
    spellings.set(folded, label);
    yield;
  }
}

/** Refuses labels that cannot be classes. `where` names their column. */
export function* requireClasses(
  y: readonly Label[],
  where: string,
  { training, notes }: ReadJob,
): Steps {
  if (training) return;
  const seen = new Set<Label>();
  let rows = 0;
  yield* eachIndex(y.length, 16, (i) => {
    if (seen.size === mostDistinct) return;
    seen.add(y[i]);
    rows++;
  });
  const distinct = [...seen];
  const fraction = distinct.find((label) => typeof label === 'number' && !Number.isInteger(label));
  const remedy = `Name the column of classes with ${option('label')}, or pass ${option('label', false)}.`;
  const tally = `${distinct.length} different values in ${rows} rows`;
  if (fraction !== undefined && distinct.length > Math.min(50, Math.max(2, rows / 2))) {
    const problem = `the labels look like a measurement: ${tally}, such as ${describe(fraction)}.`;
    throw badFile(where, `${problem} ${remedy}`);
  }
  if (rows >= 6 && distinct.length > 0.9 * rows)
    throw badFile(where, `the labels look like ids: ${tally}. ${remedy}`);
  yield* noteLookalikes(distinct, notes);
}

/** The classes that a column's cells name. */
export function* classLabels(cells: string[], where: string, job: ReadJob): Steps<Label[]> {
  const y = yield* typedLabels(cells, job);
  yield* requireClasses(y, where, job);
  return y;
}

/** `Array.from`, for millions of rows. */
export function* listed<Item>(count: number, itemAt: (row: number) => Item): Steps<Item[]> {
  const items: Item[] = [];
  yield* eachIndex(count, 32, (row) => items.push(itemAt(row)));
  return items;
}
