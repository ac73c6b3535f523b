// Results with a row for each row of the data, as CSV or JSON.
import Papa from 'papaparse';
import type { Label } from '../core/labels.js';
import type { Matrix } from '../core/matrix.js';
import { writeAtomically } from '../files/atomic-write.js';
import type { Values } from '../methods/flags.js';
import { fileFlag } from './flags.js';
import type { Session } from './session.js';

export const rowsOutFlag = fileFlag('write to this file, not to standard output');

/** A list is for JSON only. Null is an empty cell. */
export type Cell = Label | Label[] | null;

export interface Rows {
  columns: string[];
  count: number;
  /** The rows of the data that these are about, where some may be left out. */
  sources?: readonly number[];
  row(index: number): Cell[];
}

// What a spreadsheet would run. A plain number such as -1 is not among it.
const formula = /^(?![-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$)(?:\s*[-=+@＝＋－＠]|[\t\r])/;
const cellsAtOnce = 2 ** 14;

export function matrixRows({ rows, cols, data }: Matrix, columns: string[]): Rows {
  return { columns, count: rows, row: (i) => [...data.subarray(i * cols, (i + 1) * cols)] };
}

export function predictionRows(predicted: readonly Cell[], scores?: Rows): Rows {
  return {
    columns: ['prediction', ...(scores?.columns ?? [])],
    count: predicted.length,
    row: (i) => [predicted[i], ...(scores?.row(i) ?? [])],
  };
}

/** The parts have the same rows. */
export function sideBySide(parts: readonly Rows[]): Rows {
  if (parts.length === 1) return parts[0];
  return {
    ...parts[0],
    columns: parts.flatMap(({ columns }) => columns),
    row: (i) => parts.flatMap((part) => part.row(i)),
  };
}

function* batches({ columns, count }: Rows): Generator<number[]> {
  const size = Math.ceil(cellsAtOnce / columns.length);
  for (let first = 0; first < count; first += size)
    yield Array.from({ length: Math.min(size, count - first) }, (_, k) => first + k);
}

function* asCsv(rows: Rows): Generator<string> {
  const needsQuotes = (cell: unknown): boolean =>
    // Where a semicolon is the delimiter, it would start a new cell. Readers drop a blank line.
    /[;\t]/.test(String(cell)) || (rows.columns.length === 1 && String(cell).trim() === '');
  const lines = (cells: unknown[][]): string =>
    `${Papa.unparse(cells, { newline: '\n', escapeFormulae: formula, quotes: needsQuotes })}\n`;
  yield lines([rows.columns]);
  for (const batch of batches(rows)) yield lines(batch.map((i) => rows.row(i)));
}

function* asJson(rows: Rows): Generator<string> {
  const record = (i: number): string =>
    JSON.stringify(Object.fromEntries(rows.row(i).map((cell, k) => [rows.columns[k], cell])));
  yield '[';
  for (const batch of batches(rows))
    yield batch.map((i) => `${i > 0 ? ',' : ''}\n${record(i)}`).join('');
  yield '\n]\n';
}

/** Writes CSV, or with --json an array of objects, to --out or to standard output. */
export async function writeRows(
  rows: Rows,
  ids: readonly string[] | undefined,
  { out }: Values,
  session: Session,
): Promise<void> {
  // A selected feature may itself be called id.
  let idName = 'id';
  while (rows.columns.includes(idName)) idName = `row_${idName}`;
  const sourceOf = (i: number): number => rows.sources?.[i] ?? i;
  const headed = (name: string, cellAt: (row: number) => Cell): Rows => ({
    ...rows,
    columns: [name, ...rows.columns],
    row: (i) => [cellAt(sourceOf(i)), ...rows.row(i)],
  });
  const skipsRows = sourceOf(rows.count - 1) >= rows.count;
  const named = ids
    ? headed(idName, (row) => ids[row])
    : skipsRows
      ? headed('row', (row) => row + 1)
      : rows;
  const chunks = session.json ? asJson(named) : asCsv(named);
  if (typeof out === 'string') return writeAtomically(out, chunks, session.signal);
  for (const chunk of chunks) await session.write(chunk);
}
