// A header of several rows, in which merged cells name runs of columns.
import { listNames } from '../../core/printable.js';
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

/**
 * Leaves one row as the header. Those above it are passed over; but where the columns are samples,
 * they tell each sample's class or the like, and move below the header, where such rows are read.
 */
export function withOneHeader(rows: SheetRow[], { options, notes }: ReadJob): TypedRow[] {
  const lowest = options.header === false ? 0 : lowestTier(rows);
  if (lowest === 0) return rows;
  const [above, { line, values }] = [rows.slice(0, lowest), rows[lowest]];
  const tiers = above.filter((row) => differentValues(row) > 1);
  const indexNames = namesIndex(rows[lowest + 1], rows[lowest]) ? rows[lowest + 1] : undefined;
  const header = { line, values: values.map((value, j) => indexNames?.values[j] || value) };
  const givesClasses = (row: TypedRow): boolean =>
    isNamedAsLabel(firstValue(row)) && firstValue(row) !== firstValue(header);
  const areSamples = featureListName.test(firstValue(header)) || tiers.some(givesClasses);
  const facts = (options.transpose ?? areSamples) ? tiers : [];
  const skipped = above.filter((row) => !facts.includes(row)).map((row) => row.line);
  if (skipped.length > 0)
    notes.push(`Skipped what is above the header: row ${listNames(skipped)}.`);
  return [header, ...facts, ...rows.slice(lowest + (indexNames ? 2 : 1))];
}
