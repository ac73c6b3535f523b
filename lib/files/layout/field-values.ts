// Turns the cells of a column that is not numbers into the values of a field.
import { describe } from '../../core/errors.js';
import { counted, listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { FieldValue } from '../dataset.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, FieldColumn, ReadJob } from '../read-job.js';
import { type DateOrder, isoDate } from '../text/dates.js';
import { areBands, parseList } from '../text/lists.js';
import { eitherDecimal, isGap, isMissing } from '../text/numbers.js';
import { columnTitle } from './columns.js';
import { isNaAmongCodes, listed } from './label-values.js';
import { folded, noteLookalikes } from './lookalikes.js';
import type { Columns, Field } from './table-shape.js';

const mostCompared = 2 ** 12;

/** A column's trimmed cells, and where each is in the file. */
interface FieldCells {
  cells: string[];
  whereIs(row: number): string;
  /** The format has its own mark for a missing value, which has become an empty cell. */
  hasNulls?: boolean;
}

/** The order that the first date like 31/01/2024 shows. Undefined if every date can be read both ways. */
function* shownOrder(cells: readonly string[]): Steps<DateOrder | undefined> {
  let order: DateOrder | undefined;
  yield* eachIndex(cells.length, 512, (i) => {
    if (order || /^\d{4}/.test(cells[i])) return;
    const [dayFirst, monthFirst] = [isoDate(cells[i], 'day'), isoDate(cells[i], 'month')];
    if (!dayFirst !== !monthFirst) order = dayFirst ? 'day' : 'month';
  });
  return order;
}

function* dateValues(
  { name }: Field,
  column: FieldCells,
  { training }: ReadJob,
): Steps<Pick<FieldColumn, 'values' | 'dateOrder'>> {
  const { cells } = column;
  const dateOrder = (yield* shownOrder(cells)) ?? training?.layout.dateOrder;
  const asCategory = training
    ? ''
    : `, or pass ${describe(`${name}=category`)} in ${option('fields')}`;
  const values: FieldValue[] = [];
  yield* eachIndex(cells.length, 512, (i) => {
    const cell = cells[i];
    const date = isGap(cell) ? null : isoDate(cell, dateOrder ?? 'day');
    const isAmbiguous = date && !dateOrder && date !== isoDate(cell, 'month');
    if (date !== undefined && !isAmbiguous) return values.push(date);
    const problem = isAmbiguous
      ? 'could have the day or the month first'
      : `is not a date${dateOrder ? ` with the ${dateOrder} first, as the others are` : ''}`;
    throw badFile(
      column.whereIs(i),
      `${describe(cell)} ${problem}. Write dates like 2024-01-31${asCategory}.`,
    );
  });
  return { values, dateOrder };
}

/** Round brackets are left alone, since remarks and the names of groups have them. */
function listIn(cell: string): string[] | undefined {
  return /^[[{]/.test(cell) ? parseList(cell) : undefined;
}

/** Programs and people spell one value in several ways: 7, 7.0 and 007, or true and TRUE. */
function plainSpelling(category: string): string {
  const value = eitherDecimal(category);
  return Math.abs(value) < 2 ** 53 ? String(value) : folded(category);
}

/** Spells each category as the model's training rows did. */
function* knownCategories(
  { name }: Field,
  { cells, hasNulls }: FieldCells,
  categories: readonly string[],
  notes: string[],
): Steps<FieldValue[]> {
  const known = new Set(categories);
  const bySpelling = new Map(categories.map((category) => [plainSpelling(category), category]));
  const unseen = new Set<string>();
  let example: string | undefined;
  const respelt = (category: string): string => {
    const found = known.has(category) ? category : bySpelling.get(plainSpelling(category));
    if (found === undefined) unseen.add(category);
    else if (found !== category) example ??= `${describe(category)} for ${describe(found)}`;
    return found ?? category;
  };
  const values = yield* listed(cells.length, (i): FieldValue => {
    const cell = cells[i];
    if (cell === '' || (!hasNulls && isMissing(cell) && !known.has(cell))) return null;
    return known.has(cell) ? cell : (listIn(cell)?.map(respelt) ?? respelt(cell));
  });
  if (example)
    notes.push(
      `Values of ${describe(name)} were matched to the model's despite their spelling, such as ${example}.`,
    );
  if (unseen.size > 0)
    notes.push(
      `The model has learnt nothing of ${counted(unseen.size, 'value')} of ${describe(name)}: ${listNames([...unseen])}.`,
    );
  return values;
}

function* wordValues({ kind }: Field, { cells, hasNulls }: FieldCells): Steps<FieldValue[]> {
  const keepsNa = yield* isNaAmongCodes(cells);
  const isAbsent = (cell: string): boolean =>
    cell === '' || (!hasNulls && isMissing(cell) && !(keepsNa && cell === 'NA'));
  const words = yield* listed(cells.length, (i) => (isAbsent(cells[i]) ? null : cells[i]));
  if (kind === 'text') return words;
  const lists: FieldValue[] = [];
  for (const word of words) {
    const list = word === null ? null : listIn(word);
    if (list === undefined) return words;
    if (lists.push(list) % 2 ** 10 === 0) yield;
  }
  return areBands(words.filter((word) => word !== null)) ? words : lists;
}

/** Only where the values recur, as categories do. */
function* noteSpellings(name: string, values: readonly FieldValue[], { notes }: ReadJob): Steps {
  const distinct = new Set<string>();
  yield* eachIndex(values.length, 16, (i) => {
    const value = values[i];
    if (typeof value === 'string' && distinct.size < mostCompared) distinct.add(value);
  });
  if (distinct.size > values.length / 2) return;
  yield* noteLookalikes(
    distinct,
    { called: 'values', become: `categories of ${describe(name)}` },
    notes,
  );
}

function* fieldColumn(field: Field, column: FieldCells, job: ReadJob): Steps<FieldColumn> {
  const { name, kind } = field;
  const categories = job.training?.fields?.get(name)?.categories;
  const { values = [], dateOrder } =
    kind === 'date'
      ? yield* dateValues(field, column, job)
      : {
          values: yield* categories
            ? knownCategories(field, column, categories, job.notes)
            : wordValues(field, column),
        };
  if (!job.training && kind !== 'date' && kind !== 'text') yield* noteSpellings(name, values, job);
  const gap = job.options.missing === 'refuse' && kind !== 'ignored' ? values.indexOf(null) : -1;
  if (gap < 0) return { name, kind, values, dateOrder };
  throw badFile(
    column.whereIs(gap),
    `the value is missing. Fill it in, or leave out ${option('missing')}.`,
  );
}

/** The places of the fields whose cells are kept as text. */
export function wordedPlaces(fields: readonly Field[] = []): number[] {
  return fields.filter(({ kind }) => kind !== 'number').map(({ place }) => place);
}

/** Adds the fields. `cells` has a list for each of `wordedPlaces`, and `rowTitle` says where a row is. */
export function* withFields(
  contents: Contents,
  {
    columns,
    fields,
    cells,
    rowTitle,
  }: {
    columns: Columns;
    fields?: readonly Field[];
    cells: string[][];
    rowTitle: (row: number) => string;
  },
  job: ReadJob,
): Steps<Contents> {
  if (!fields) return contents;
  const fieldColumns: FieldColumn[] = [];
  let next = 0;
  for (const field of fields) {
    const { name, kind, place } = field;
    const whereIs = (row: number): string => `${rowTitle(row)}, ${columnTitle(columns, place)}`;
    const hasNulls = columns.declared?.hasNulls;
    fieldColumns.push(
      kind === 'number'
        ? { name, kind }
        : yield* fieldColumn(field, { cells: cells[next++], whereIs, hasNulls }, job),
    );
  }
  const orders = new Set(fieldColumns.flatMap(({ dateOrder }) => dateOrder ?? []));
  const dateOrder = orders.size === 1 ? [...orders][0] : undefined;
  return { ...contents, fieldColumns, layout: { ...contents.layout, dateOrder } };
}
