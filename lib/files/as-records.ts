// Joins a table's numbers and its other fields into one object a row.
import { denseRow, zeros } from '../core/matrix.js';
import { counted, listNames } from '../core/printable.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { Dataset, FieldValue } from './dataset.js';
import { HeapBudget } from './heap-budget.js';
import type { Contents, FieldColumn, ReadJob } from './read-job.js';

function noteOn(columns: readonly FieldColumn[]): string {
  const names = columns.filter(({ values }) => values).map(({ name }) => name);
  return names.length > 0
    ? `Categories, texts or dates are taken from ${counted(names.length, 'column')}: ${listNames(names, 20)}.`
    : 'No column of categories, texts or dates is left to be a feature.';
}

export function* asRecords(
  X: Dataset['X'],
  columns: readonly FieldColumn[],
  file: string,
  { training, notes }: ReadJob,
): Steps<Pick<Contents, 'X' | 'records' | 'fields' | 'featureNames'>> {
  new HeapBudget(file).claimTexts(X.rows * (columns.length + 1), 0);
  const present = new Set(columns.map(({ name }) => name));
  const absent = [...(training?.fields?.keys() ?? [])].filter((name) => !present.has(name));
  const records: Record<string, FieldValue>[] = [];
  yield* eachIndex(X.rows, 64 * columns.length, (i) => {
    const numbers = denseRow(X, i, X.cols);
    let next = 0;
    const entries = columns.map(({ name, values }): [string, FieldValue] => {
      const value = values ? values[i] : numbers[next++];
      return [name, Number.isNaN(value) ? null : value];
    });
    for (const name of absent) entries.push([name, null]);
    records.push(Object.fromEntries(entries));
  });
  if (!training) notes.push(noteOn(columns));
  const fields = Object.fromEntries(
    columns.flatMap(({ name, kind }) => (kind ? [[name, kind]] : [])),
  );
  return { X: zeros(X.rows, 0), records, fields, featureNames: undefined };
}
