import { describe } from '../../core/errors.js';
import type { Label } from '../../core/labels.js';
import { counted, listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { ExternalMatrix } from '../../operator/external.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { keepRows } from '../rearrange.js';
import { eitherDecimal, isMissing } from '../text/numbers.js';
import { noteLookalikes } from './lookalikes.js';
import { countSummaryRows, type NumberCells, numbersIn } from './number-column.js';

// Far more than there can be classes, and far fewer than a Set can hold.
const mostDistinct = 2 ** 18;

export function requireLabel(cell: string, where: () => string): string {
  if (!isMissing(cell)) return cell;
  const written = cell && ` (${cell})`;
  throw badFile(where(), `the label is missing${written}. Give the row a label, or drop it.`);
}

export function requireLabelCount(count: number, rows: number, file: string): void {
  if (count !== rows)
    throw badFile(file, `it has ${count} labels for ${rows} rows. Save one label a row.`);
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

/** Refuses labels that cannot be classes. `where` names their column. */
export function* requireClasses(
  y: readonly Label[],
  where: string,
  { training, notes, options }: ReadJob,
): Steps {
  if (training || options.measurement) return;
  const seen = new Set<Label>();
  let rows = 0;
  yield* eachIndex(y.length, 16, (i) => {
    if (seen.size === mostDistinct) return;
    seen.add(y[i]);
    rows++;
  });
  const distinct = [...seen];
  const fraction = distinct.find((label) => typeof label === 'number' && !Number.isInteger(label));
  const remedy = `Name the column of classes with ${option('label')}, or pass ${option('label', false)}. If each row is a feature, the table is transposed: pass ${option('transpose', true)}.`;
  const regress =
    'To predict a number, train or evaluate with --task regression. Elsewhere pass measurement: true (--measurement), and use fitRegressor.';
  const tally = `${distinct.length} different values in ${rows} rows`;
  if (fraction !== undefined && distinct.length > Math.min(50, Math.max(2, rows / 2))) {
    const problem = `the labels look like a measurement: ${tally}, such as ${describe(fraction)}.`;
    throw badFile(where, `${problem} ${regress} ${remedy}`);
  }
  if (rows >= 6 && distinct.length > 0.9 * rows)
    throw badFile(
      where,
      `the labels look like ids: ${tally}. ${remedy}${typeof distinct[0] === 'number' ? ` ${regress}` : ''}`,
    );
  yield* noteLookalikes(distinct, { called: 'labels', become: 'classes' }, notes);
}

/** A cell's label, or undefined if it has none. */
export function labelIn(cell: string): string | undefined {
  return isMissing(cell) ? undefined : cell;
}

/** The class that a number stands for, where a file declares their `names`. There, −1 is none. */
export function classOf(code: string, names: readonly string[] | undefined): string | undefined {
  if (!names) return code;
  return code === '-1' ? undefined : (names[Number(code)] ?? code);
}

// Not all, so that one mistyped label does not turn a class into missing labels.
const leastCodeShare = 0.85;
// Diagnoses, responses to treatment and stages. Beside only these, NA is "not assessed".
const clinicalCode = /^(?:AD|HC|CN|NC|MS|CD|UC|RA|OA|CR|PR|SD|PD|NE|NR|II|IV)$/;

/** Whether NA stands among codes like itself: two capitals each, or the regions beside North America. */
export function* isNaAmongCodes(cells: readonly (string | undefined)[]): Steps<boolean> {
  if (!cells.includes('NA')) return false;
  const tally = { labels: 0, pairs: 0, codes: 0, regions: 0, clinical: 0 };
  yield* eachIndex(cells.length, 32, (i) => {
    const cell = cells[i] ?? '';
    if (isMissing(cell)) return;
    tally.labels++;
    if (!/^[A-Z]{2,5}$/.test(cell)) return;
    tally.codes++;
    tally.pairs += Number(cell.length === 2);
    tally.clinical += Number(clinicalCode.test(cell));
    tally.regions += Number(/^(?:EU|EMEA|APAC|LATAM)$/.test(cell));
  });
  if (tally.clinical === tally.codes) return false;
  return (tally.regions > 0 ? tally.codes : tally.pairs) > leastCodeShare * tally.labels;
}

/**
 * Each cell's label, or undefined where it has none. With `hasNulls` the format has its own mark
 * for that, which has become an empty cell.
 */
export function* labelsIn(
  cells: readonly (string | undefined)[],
  { training, notes, options }: ReadJob,
  hasNulls = false,
  role: 'class' | 'group' = 'class',
): Steps<{ labels: (string | undefined)[]; naIsClass?: true }> {
  const wasClass = role === 'class' && training?.layout.naIsClass === true;
  if (role === 'class' && options.measurement) return { labels: [...cells] };
  const keepsNa = hasNulls || wasClass || (yield* isNaAmongCodes(cells));
  const kept = new Set<string>();
  const labels = yield* listed(cells.length, (i) => {
    const cell = cells[i] ?? '';
    if (!isMissing(cell)) return cell;
    if (cell === '' || !(hasNulls || (keepsNa && cell === 'NA'))) return undefined;
    kept.add(cell);
    return cell;
  });
  if (kept.size > 0 && !wasClass) {
    const [reason, remedy] = hasNulls
      ? ['the format has true nulls', 'a null']
      : ['the others are codes like it', 'an empty cell'];
    notes.push(
      `${listNames([...kept])} is taken as a ${role}, since ${reason}. If it means that there is none, save ${remedy} instead.`,
    );
  }
  return { labels, naIsClass: kept.has('NA') || undefined };
}

/** Gives a row with no group one of its own. */
export function* groupIds(
  cells: (string | undefined)[],
  job: ReadJob,
  hasNulls = false,
): Steps<string[]> {
  const { notes } = job;
  const { labels } = yield* labelsIn(cells, job, hasNulls, 'group');
  let alone = 0;
  const groups = yield* listed(cells.length, (i) => labels[i] ?? `(no group ${++alone})`);
  if (alone > 0)
    notes.push(`There is no group for ${counted(alone, 'sample')}. Each counts as its own.`);
  return groups;
}

const leftOutForWant = 'Left out, for want of a';

/** Among the notes on a file, the one that `withoutUnlabelled` made. */
export function noteOnUnlabelled(notes: readonly string[]): string | undefined {
  return notes.find((note) => note.startsWith(leftOutForWant));
}

/** Leaves out the samples that have no label. Undefined if, for want of them, no labels are to be used. */
export function* withoutUnlabelled(
  contents: Contents,
  labels: readonly unknown[],
  where: string,
  job: ReadJob,
): Steps<Contents | undefined> {
  if (!labels.includes(undefined)) return contents;
  const { X, ids } = contents;
  const label = job.options.measurement ? 'target' : 'label';
  const isLabelled = (_: unknown, i: number): boolean => labels[i] !== undefined;
  const unlabelled = [...labels.keys()]
    .filter((i) => labels[i] === undefined)
    .map((i) => ids?.[i] ?? i + 1);
  const tally = `${counted(unlabelled.length, 'sample')} of ${labels.length}: ${ids ? '' : 'number '}${listNames(unlabelled)}`;
  if (job.labelUse === 'optional') {
    job.notes.push(`The labels are not used, since there is none for ${tally}.`);
    return undefined;
  }
  const problem = `the ${label} is missing for ${tally}. Give them ${label}s, or`;
  if (unlabelled.length === labels.length)
    throw badFile(where, `${problem} name another column with ${option('label')}.`);
  if (X instanceof ExternalMatrix)
    throw badFile(
      where,
      `${problem} drop their rows. The data does not fit in memory, and rows cannot be left out of a file that is read in pieces.`,
    );
  job.notes.push(`${leftOutForWant} ${label}, ${tally}.`);
  return {
    ...contents,
    X: yield* keepRows(X, (i) => labels[i] !== undefined),
    ids: ids?.filter(isLabelled),
    groups: contents.groups?.filter(isLabelled),
    weights: contents.weights?.filter(isLabelled),
    texts: contents.texts?.filter(isLabelled),
    fieldColumns: contents.fieldColumns?.map((field) => ({
      ...field,
      values: field.values?.filter(isLabelled),
    })),
    // It may have been in a row that is gone.
    firstGap: undefined,
  };
}

export function targetProblem(cell: string): string {
  return `the target must be a plain, finite number, but is ${cell}. Correct it, or write NA to leave the row out. For classes, use --task auto.`;
}

/** Adds the numbers in `cells` as targets, and leaves out the samples that have none. `where` names their column. */
export function* withMeasurements(
  contents: Contents,
  cells: NumberCells,
  where: string,
  job: ReadJob,
  usualMark = contents.layout?.foundDecimal,
): Steps<Contents> {
  const { ids } = contents;
  const values = yield* numbersIn(cells, job, {
    usualMark,
    placeOf: (i) => `${where}, row ${i + 1} of the data${ids ? ` (${describe(ids[i])})` : ''}`,
    accepts: Number.isFinite,
    problem: (cell) =>
      `${targetProblem(cell)} Another column can be named with ${option('label')}.`,
  });
  const summaries = job.labelUse === 'required' ? countSummaryRows(values, ids) : 0;
  if (summaries > 0) {
    values.fill(NaN, -summaries);
    job.notes.push(
      `The data ends in ${counted(summaries, 'row')} of totals or averages, which count as having no target.`,
    );
  }
  const y = yield* listed(values.length, (i) => (Number.isNaN(values[i]) ? undefined : values[i]));
  const kept = yield* withoutUnlabelled(contents, y, where, job);
  return kept ? { ...kept, y: y.filter((value) => value !== undefined) } : contents;
}

/**
 * Adds the classes that `cells` name, and leaves out the samples that have none. `where` names the
 * cells' column. Classes that the file declares are not doubted.
 */
export function* withLabels(
  contents: Contents,
  cells: (string | undefined)[],
  where: string,
  job: ReadJob,
  areDeclared = false,
): Steps<Contents> {
  if (job.options.measurement) return yield* withMeasurements(contents, cells, where, job);
  const kept = yield* withoutUnlabelled(contents, cells, where, job);
  if (!kept) return contents;
  const y = yield* typedLabels(
    cells.filter((cell) => cell !== undefined),
    job,
  );
  if (!areDeclared) yield* requireClasses(y, where, job);
  return { ...kept, y };
}

/** `Array.from`, for millions of rows. */
export function* listed<Item>(count: number, itemAt: (row: number) => Item): Steps<Item[]> {
  const items: Item[] = [];
  yield* eachIndex(count, 32, (row) => items.push(itemAt(row)));
  return items;
}
