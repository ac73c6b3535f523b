// One JSON object that holds a whole table, as pandas' `to_json` writes it unless told otherwise.
import { isRecord } from '../../core/options.js';
import type { Numbered } from '../table/record-grid.js';

interface Table {
  /** The rows' names, unless each row holds its own. */
  index?: readonly unknown[];
  columns: readonly string[];
  rows: readonly (readonly unknown[])[];
}

type Parse = (text: string) => unknown;
type Entries = [key: string, value: unknown][];

const stringOrKey = /"(?:[^"\\]|\\.)*"(\s*:)?/g;
const keyMark = '#';

/** An object puts keys such as "7" first and in rising order, which would reorder the rows. A mark prevents that. */
function withMarkedKeys(text: string): string {
  return text.replace(stringOrKey, (found, colon?: string) =>
    colon ? `"${keyMark}${found.slice(1)}` : found,
  );
}

function entriesOf(marked: unknown): Entries {
  if (!isRecord(marked)) return [];
  return Object.entries(marked).map(([key, value]) => [key.slice(keyMark.length), value]);
}

/** `orient='columns'`, the default; or `'index'`, whose inner objects mix numbers and words as a row does. */
function fromNested(outer: Entries): Table | undefined {
  const inner = outer.map(([, value]) => entriesOf(value));
  const keys = inner.at(0)?.map(([key]) => key) ?? [];
  const areAlike = inner.every(
    (some) => some.length === keys.length && some.every(([key], k) => key === keys[k]),
  );
  if (outer.length < 2 || keys.length < 2 || !areAlike) return undefined;
  const [names, values] = [outer.map(([key]) => key), inner.map((some) => some.map(([, v]) => v))];
  const has = (list: unknown[], type: string): boolean => list.some((item) => typeof item === type);
  if (values.every((list) => has(list, 'number') && has(list, 'string')))
    return { index: names, columns: keys, rows: values };
  return { index: keys, columns: names, rows: keys.map((_, i) => values.map((list) => list[i])) };
}

/** `orient='split'` */
function fromSplit({ index, columns, data }: Record<string, unknown>): Table | undefined {
  if (!Array.isArray(columns) || !Array.isArray(data)) return undefined;
  const rows: unknown[] = data;
  const isRow = (row: unknown): row is unknown[] =>
    Array.isArray(row) && row.length === columns.length;
  if (!rows.every(isRow)) return undefined;
  const isIndex = Array.isArray(index) && index.length === rows.length;
  return { index: isIndex ? index : undefined, columns: columns.map(String), rows };
}

function recordsOf({ index, columns, rows }: Table): Numbered[] | undefined {
  // pandas leaves the header of its index empty in a CSV file too.
  const keys = index ? ['', ...columns] : columns;
  if (new Set(keys).size < keys.length) return undefined;
  return rows.map((row, i) => {
    const cells = index ? [index[i], ...row] : row;
    return { line: i + 1, keys, record: Object.fromEntries(keys.map((key, j) => [key, cells[j]])) };
  });
}

/** The rows of the table that `text` holds, whose value is `whole`. Undefined if it is in no form of pandas'. */
export function rowsOfTable(whole: unknown, text: string, parse: Parse): Numbered[] | undefined {
  if (!isRecord(whole)) return undefined;
  // orient='table'
  if (isRecord(whole.schema) && Array.isArray(whole.data))
    return whole.data.map((record: unknown, i) => ({ line: i + 1, record }));
  const table = fromSplit(whole) ?? fromNested(entriesOf(parse(withMarkedKeys(text))));
  return table && recordsOf(table);
}
