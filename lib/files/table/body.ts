// Streams the rows of a grid into a matrix.
import { describe } from '../../core/errors.js';
import type { FloatData } from '../../core/matrix.js';
import { counted, listNames } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import { Growing } from '../growing.js';
import { columnTitle, namesAt, placeSet } from '../layout/columns.js';
import type { Columns } from '../layout/table-shape.js';
import type { Gap, ReadJob } from '../read-job.js';
import { isGap, valueProblem } from '../text/numbers.js';
import { CellReader, OtherMark } from './decimal-mark.js';
import type { BodyRow, Grid, Wanted } from './grid.js';
import { LateWords } from './late-words.js';
import type { Row } from './records.js';
import { VectorRows } from './vector-rows.js';

export interface Table extends Grid {
  columns: Columns;
}

export function rowTitle({ source, rowWord }: Table, { line }: Pick<Row, 'line'>): string {
  return `${source.name}, ${rowWord} ${line}`;
}

/** Takes what it needs from each row, and says whether the row's numbers belong in the matrix. */
export interface RowCollector {
  take(row: BodyRow): boolean;
}

type Places = Pick<Wanted, 'features' | 'others'>;

interface Body<Collector> {
  X: FloatData;
  collected: Collector;
  firstGap?: Gap;
  foundDecimal?: '.' | ',';
}

// Enough of a column's words to tell ids from slips.
const mostWordsKept = 8;

async function readOnce<Collector extends RowCollector>(
  table: Table,
  places: Places,
  reader: CellReader,
  collected: Collector,
  { backend, options, training }: ReadJob,
): Promise<Body<Collector>> {
  const { source, columns } = table;
  const whereIs = (row: Row, place: number): string =>
    `${rowTitle(table, row)}, ${columnTitle(columns, place)}`;
  const values = new Growing<Float64Array>(Float64Array, source);
  const isBlank = (j: number): boolean => columns.kinds[j] === 'blank';
  const blanks = [...(await backend.perform(placeSet(columns.width, isBlank)))];
  const { vectors } = columns;
  const inVectors = vectors ? places.features.filter((j) => vectors.has(j)) : [];
  const features = vectors ? places.features.filter((j) => !vectors.has(j)) : places.features;
  const vectorRows =
    inVectors.length > 0 ? new VectorRows(source, columns, places.features) : undefined;
  const numbers = new Float64Array(features.length);
  const first: { gap?: Gap; word?: Gap } = {};
  const wordsAt = new Map<number, string[]>();
  let rows = 0;
  const readCell = (row: Row, place: number): number => {
    const quick = reader.read(row.cells[place]);
    if (!Number.isNaN(quick)) return quick;
    const cell = row.cells[place].trim();
    const value = reader.readWithCare(cell, () => whereIs(row, place));
    if (!Number.isNaN(value)) return value;
    // A model of records has learnt true and false as 1 and 0.
    if (training?.fields && /^(?:t|true|f|false)$/i.test(cell)) return Number(/^t/i.test(cell));
    const fault = isGap(cell) ? 'gap' : 'word';
    first[fault] ??= { where: whereIs(row, place), cell };
    if (fault === 'gap') return NaN;
    const words = wordsAt.get(place) ?? [];
    if (words.length < mostWordsKept) wordsAt.set(place, [...words, cell]);
    return NaN;
  };
  await backend.breathe();
  const wanted: Wanted = {
    features,
    others: [...places.others, ...inVectors, ...blanks],
    numbers,
    markCode: () => reader.markCode,
    roomFor(count) {
      const start = values.extend(count * features.length);
      values.length = start;
      return values.items.subarray(start, start + count * features.length);
    },
  };
  await table.eachRow(wanted, (row) => {
    const stray = blanks.find((j) => row.cells[j].trim() !== '');
    if (stray !== undefined)
      throw badFile(
        whereIs(row, stray),
        'the column is empty in the rows above. Fill it in, or remove it.',
      );
    if (!collected.take(row)) return;
    for (let k = 0; !row.isParsed && k < features.length; k++)
      if (features[k] in row.cells) numbers[k] = readCell(row, features[k]);
    if (vectorRows) vectorRows.add(row, numbers, whereIs);
    else {
      const start = values.extend(numbers.length);
      values.items.set(numbers, start);
    }
    rows++;
  });
  if (first.word) {
    const wordy = [...wordsAt.keys()].sort((a, b) => a - b);
    const tally =
      wordy.length > 1
        ? ` There are such cells in ${counted(wordy.length, 'column')}: ${listNames(namesAt(columns, wordy), 20)}.`
        : '';
    const isRowOfWords =
      wordy.length > 2 &&
      wordy.length > features.length / 2 &&
      !columns.declared?.transposed &&
      !options.transpose;
    const hint = isRowOfWords
      ? ` If the row holds classes, each column is a sample: pass ${option('transpose', true)}.`
      : '';
    const [worded] = wordsAt.keys();
    const asCategory =
      options.fields && !training
        ? ` If it holds categories, add ${describe(`${columns.names?.[worded] || worded + 1}=category`)} to ${option('fields')}.`
        : '';
    throw new LateWords(
      badFile(first.word.where, valueProblem(first.word.cell) + asCategory + tally + hint),
      wordsAt,
    );
  }
  const X = vectorRows?.finish() ?? { rows, cols: features.length, data: values.finish() };
  return { X, collected, firstGap: first.gap, foundDecimal: reader.end() };
}

/** `startCollecting` is called again if the decimal mark proves to be the other one. */
export async function readBody<Collector extends RowCollector>(
  table: Table,
  places: Places,
  job: ReadJob,
  startCollecting: () => Collector,
): Promise<Body<Collector>> {
  const read = (mark?: '.' | ','): Promise<Body<Collector>> =>
    readOnce(table, places, new CellReader(job, table.usualDecimal, mark), startCollecting(), job);
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof OtherMark)) throw error;
    return read(error.mark);
  }
}
