// A header of several rows, in which merged cells name runs of columns.
import { listNames } from '../../core/printable.js';
import { option } from '../file-errors.js';
import { featureListName, isNamedAsLabel } from '../layout/names.js';
import type { ReadJob } from '../read-job.js';
import type { TypedRow } from '../table/grid.js';
import type { SheetRow } from './xlsx-rows.js';

function isAllWords({ values }: TypedRow): boolean {
  return values.every((value) => typeof value !== 'number');
}

function differentValues({ values }: TypedRow): number {
  return new Set(values.filter((value) => value !== '')).size;
}

/** The place of the row that names single columns: the first under the titles and the merged rows. */
function lowestTier(rows: SheetRow[]): number {
  let lowest = 0;
  for (let i = 0; i + 2 < rows.length; i++) {
    const isTitle = differentValues(rows[i]) === 1;
    if (rows[i].mergesAcross && (isTitle || rows[i].mergesDown || isAllWords(rows[i + 1])))
      lowest = i + 1;
    else if (!isTitle) break;
  }
  return lowest;
}

function firstValue({ values }: TypedRow): string {
  return String(values.find((value) => value !== ''));
}

/** pandas puts the name of its index in a row of its own, under a header of several. */
function namesIndex(row: TypedRow, header: TypedRow): boolean {
  const fits = (value: string | number, j: number): boolean =>
    value === '' || header.values[j] === '' || featureListName.test(String(value));
  return isAllWords(row) && row.values.every(fits);
}

/** Whether the columns are samples, and the `tiers` above the header are all that describes them. */
function describeSamples(
  tiers: TypedRow[],
  header: TypedRow,
  { options, training }: ReadJob,
): boolean {
  if (options.transpose !== undefined) return options.transpose;
  const isLabel = (value: string | number): boolean =>
    isNamedAsLabel(String(value)) || value === options.label;
  if (training || options.label === false || options.labels || header.values.some(isLabel))
    return false;
  return featureListName.test(firstValue(header)) || tiers.some((row) => isLabel(firstValue(row)));
}

/** In a header of one row, a merged cell names only its first column, unless such cells are classes. */
function withOwnNames(rows: SheetRow[], { options, training }: ReadJob): SheetRow[] {
  const place = rows.findIndex((row) => differentValues(row) > 1);
  if (place < 0 || options.header === false || options.transpose) return rows;
  const { values } = rows[place];
  const borrowed = new Set(rows[place].borrowed);
  const unmerged = values.filter(
    (value, j) => value !== '' && !borrowed.has(j) && !borrowed.has(j + 1),
  );
  const areClasses =
    unmerged.length <= 1 &&
    new Set([...borrowed].map((j) => values[j])).size > 1 &&
    !training?.featureNames?.includes('');
  if (areClasses) return rows;
  const own = values.map((value, j) => (borrowed.has(j) ? '' : value));
  return rows.with(place, { ...rows[place], values: own });
}

/**
 * Leaves one row as the header. Those above it are passed over; but if they describe the samples,
 * they move below it, where a transposed table has such rows. `sampleFacts` counts those.
 */
export function withOneHeader(
  rows: SheetRow[],
  job: ReadJob,
): { first: TypedRow[]; sampleFacts: number } {
  const lowest = job.options.header === false ? 0 : lowestTier(rows);
  if (lowest === 0) return { first: withOwnNames(rows, job), sampleFacts: 0 };
  const [above, { line, values }] = [rows.slice(0, lowest), rows[lowest]];
  const tiers = above.filter((row) => differentValues(row) > 1);
  const indexNames = namesIndex(rows[lowest + 1], rows[lowest]) ? rows[lowest + 1] : undefined;
  const header = { line, values: values.map((value, j) => indexNames?.values[j] || value) };
  const facts = describeSamples(tiers, header, job) ? tiers : [];
  const skipped = above.filter((row) => !facts.includes(row)).map((row) => row.line);
  if (skipped.length > 0)
    job.notes.push(`Skipped what is above the header: row ${listNames(skipped)}.`);
  if (facts.length > 0 && job.options.transpose === undefined)
    job.notes.push(
      `Merged cells above the header describe its columns, so each row of the file is a feature. If not, pass ${option('transpose', false)}.`,
    );
  const body = rows.slice(lowest + (indexNames ? 2 : 1));
  return { first: [header, ...facts, ...body], sampleFacts: facts.length };
}
