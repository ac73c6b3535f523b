// Records once they are checked: plain data, a column for each field.
import { copyRows } from '../../backend/copy-rows.js';
import { requireMemory } from '../../backend/memory.js';
import { argumentError, describe, notFinite, shapeMismatch } from '../../core/errors.js';
import { type FloatData, type SparseMatrix, zeros } from '../../core/matrix.js';
import { isObject } from '../../core/options.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { FieldKind } from '../field-kinds.js';
import { SparseWriter } from '../sparse-writer.js';
import { requireTextFits } from '../texts.js';
import { placesOf, type Schema, stringFields } from './schema.js';
import { asNumber, asString, asTime, isNothing, placeOfValue, recordAt } from './values.js';

/** A text, a category or several; null for a gap. */
export type Cell = string | string[] | null;

export interface RecordTable {
  form: 'record table';
  schema: Schema;
  rows: number;
  /** A column for each field of numbers or dates, with NaN for a gap. */
  numbers: FloatData;
  /** A list for each field of categories or texts. */
  strings: Cell[][];
}

export function isRecordTable(X: unknown): X is RecordTable {
  return isObject(X) && X.form === 'record table';
}

const expected: Partial<Record<FieldKind, string>> = {
  number: 'a number, a boolean or null',
  date: "a date, a string such as '2024-01-31T09:30Z', or null",
  category: 'a string, an array of strings or null',
  text: 'a string or null',
};

function refusal(value: unknown, row: number, name: string, kind: FieldKind): Error {
  const remedy = `The field is a ${kind}. Correct the value, or train with another kind for it in the option fields.`;
  return argumentError(placeOfValue(row, name), expected[kind] ?? kind, value, remedy);
}

function numberIn(value: unknown, row: number, name: string, kind: FieldKind): number {
  const number = kind === 'date' ? asTime(value) : asNumber(value);
  if (number === undefined) throw refusal(value, row, name, kind);
  if (Math.abs(number) !== Infinity) return number;
  throw notFinite(
    `${placeOfValue(row, name)} is ${number}. Replace it, or make it null for a gap.`,
  );
}

function cellIn(value: unknown, row: number, name: string, kind: FieldKind): Cell {
  if (isNothing(value)) return null;
  const stringIn = (part: unknown): string => {
    const string = asString(part);
    if (string === undefined) throw refusal(part, row, name, kind);
    return string;
  };
  const cell = Array.isArray(value)
    ? [...new Set(value.filter((part) => !isNothing(part)).map(stringIn))]
    : stringIn(value);
  if (kind !== 'text') return cell;
  return requireTextFits(Array.isArray(cell) ? cell.join('\n') : cell, () =>
    placeOfValue(row, name),
  );
}

/** Takes a row's numbers in any order. Those that it is not given are 0 for a mark, and else gaps. */
interface NumberSink {
  set(column: number, value: number): void;
  endRow(): void;
  finish(): FloatData;
}

function denseSink(rows: number, blank: Float64Array): NumberSink {
  const cols = blank.length;
  requireMemory(
    8 * rows * cols,
    `A table of ${cols} keys`,
    'Use fewer keys, or pass a sparse matrix',
  );
  const [out, row] = [zeros(rows, cols), blank.slice()];
  let done = 0;
  return {
    set: (column, value) => (row[column] = value),
    endRow() {
      out.data.set(row, done++ * cols);
      row.set(blank);
    },
    finish: () => out,
  };
}

function sparseSink(rows: number, blank: Float64Array, unmarked: number[]): NumberSink {
  const out = new SparseWriter(rows, Float64Array);
  const row = new Map<number, number>();
  return {
    set: (column, value) => row.set(column, value),
    endRow() {
      for (const column of unmarked) if (!row.has(column)) row.set(column, NaN);
      // In one order, so that no sum depends on the order of the keys.
      for (const [column, value] of [...row].sort(([a], [b]) => a - b))
        if (value !== 0) out.add(column, value);
      row.clear();
      out.endRow();
    },
    finish: (): SparseMatrix => out.finish(blank.length),
  };
}

/** A name that featureNames repeats has several columns. */
function* columnsByName(names: string[]): Steps<Map<string, number[]>> {
  const columns = new Map<string, number[]>();
  yield* eachIndex(names.length, 256, (j) =>
    columns.set(names[j], [...(columns.get(names[j]) ?? []), j]),
  );
  return columns;
}

/** Reads records of this schema. Other keys are passed over. */
export function tableReader(schema: Schema): (records: readonly unknown[]) => Steps<RecordTable> {
  const { names, kinds } = schema;
  const [numeric, others] = [
    placesOf(schema, 'number', 'date'),
    placesOf(schema, 'category', 'text'),
  ];
  const isMark = new Uint8Array(names.length);
  for (const f of schema.marks) isMark[f] = 1;
  const blank = new Float64Array(numeric.length);
  const unmarked = [...numeric.keys()].filter((column) => !isMark[numeric[column]]);
  for (const column of unmarked) blank[column] = NaN;
  let columnsOf: Map<string, number[]> | undefined;
  const isSparse = schema.marks.length > Math.max(64, 4 * unmarked.length);
  const required = others.at(0) ?? numeric.find((f) => !isMark[f]);

  return function* (records) {
    const columns = (columnsOf ??= yield* columnsByName(numeric.map((f) => names[f])));
    const rows = records.length;
    const sink = isSparse ? sparseSink(rows, blank, unmarked) : denseSink(rows, blank);
    const strings = others.map((): Cell[] => []);
    let [keys, matches] = [0, 0];
    yield* eachIndex(rows, 64 * (64 + unmarked.length + others.length), (i) => {
      const record = recordAt(records, i);
      for (const key of Object.keys(record)) {
        keys++;
        for (const j of columns.get(key) ?? []) {
          const number = numberIn(record[key], i, key, kinds[numeric[j]]);
          if (!Number.isNaN(number)) sink.set(j, number);
          matches++;
        }
      }
      sink.endRow();
      others.forEach((f, k) => {
        const isPresent = Object.hasOwn(record, names[f]);
        matches += Number(isPresent);
        strings[k].push(isPresent ? cellIn(record[names[f]], i, names[f], kinds[f]) : null);
      });
    });
    // Where no key applies, an object of marks is rightly empty.
    if (matches > 0 || required === undefined || (schema.marks.length > 0 && keys === 0))
      return { form: 'record table', schema, rows, numbers: sink.finish(), strings };
    throw shapeMismatch(
      `No object in X has any of the features, such as ${describe(names[required])}. Spell the keys as in training.`,
    );
  };
}

export function* takeRecords(table: RecordTable, rows: readonly number[]): Steps<RecordTable> {
  const strings = table.strings.map((cells) => rows.map((row) => cells[row]));
  return { ...table, rows: rows.length, numbers: yield* copyRows(table.numbers, rows), strings };
}

/** How many characters its texts and categories have. */
export function charactersIn({ strings }: RecordTable): number {
  return strings.reduce(
    (sum, cells) => cells.reduce((more, cell) => more + (cell?.length ?? 0), sum),
    0,
  );
}

/** Gives all the texts of a row as one, if the table has any. */
export function textsOf({ schema, strings }: RecordTable): ((row: number) => string) | undefined {
  const texts = stringFields(schema, 'text').map(({ place }) => strings[place]);
  return texts.length > 0 ? (row) => texts.map((cells) => cells[row]).join(' ') : undefined;
}
