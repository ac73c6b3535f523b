// What every format of cells comes to, so that all share one set of layout rules.
import type { Heading } from '../layout/table-shape.js';
import type { Source } from '../source.js';
import type { Row } from './records.js';

/** A row of the body. A feature's cell is absent from it if the grid has put its number in place. */
export interface BodyRow extends Row {
  /** All the features are in place. */
  isParsed: boolean;
  /** The row with all its cells. */
  whole(): Row;
}

/** What a grid is asked to read of each row. */
export interface Wanted {
  /** Rising places. */
  features: readonly number[];
  /** Takes the features' values, in their order. */
  numbers: Float64Array;
  /** The decimal mark's character code, as far as it is known. */
  markCode(): number;
}

export interface Grid {
  source: Source;
  heading: Heading;
  /** What the format calls the number of a row. */
  rowWord: 'line' | 'row';
  usualDecimal: '.' | ',';
  /** Streams the body. It may be called again. */
  eachRow(wanted: Wanted, visit: (row: BodyRow) => void): Promise<void>;
}

/** A row of a format that knows numbers from text. An empty cell is ''. */
export interface TypedRow {
  line: number;
  values: (string | number)[];
}

export function textRow({ line, values }: TypedRow): Row {
  return { line, cells: values.map((value) => String(value).trim()) };
}

/** Adapts `visit` to typed rows, whose numbers need no parsing. */
export function typedVisitor(
  width: number,
  { features, numbers }: Wanted,
  visit: (row: BodyRow) => void,
): (row: TypedRow) => void {
  const featureAt = new Int32Array(width).fill(-1);
  features.forEach((place, k) => (featureAt[place] = k));
  return (row) => {
    const cells: string[] = [];
    let isParsed = true;
    for (let j = 0; j < width; j++) {
      const value = row.values.at(j) ?? '';
      if (featureAt[j] >= 0 && typeof value === 'number' && Number.isFinite(value))
        numbers[featureAt[j]] = value;
      else {
        cells[j] = String(value);
        isParsed &&= featureAt[j] < 0;
      }
    }
    visit({ line: row.line, cells, isParsed, whole: () => textRow(row) });
  };
}

/** A value of a workbook, a Parquet file or JSON, as a cell. */
export function typedValue(value: unknown): string | number {
  if (typeof value === 'number' || typeof value === 'string') return value;
  if (value === null || value === undefined) return '';
  if (typeof value === 'boolean') return String(value);
  // A long id keeps all its digits.
  if (typeof value === 'bigint')
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Date)
    return Number.isNaN(value.getTime()) ? '' : value.toISOString().replace('T00:00:00.000Z', '');
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === 'bigint' ? String(part) : part,
  );
}
