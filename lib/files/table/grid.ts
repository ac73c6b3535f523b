// What every format of cells comes to, so that all share one set of layout rules.
import type { Heading } from '../layout/table-shape.js';
import type { Source } from '../source.js';
import type { Vector } from '../text/lists.js';
import type { Row } from './records.js';

/** A row of the body. A feature's cell is absent from it if the grid has put its number in place. */
export interface BodyRow extends Row {
  /** All the features are in place. */
  isParsed: boolean;
  /** The vector in a cell, from a format that stores it as numbers. */
  vectorAt?(place: number): Vector | undefined;
  /** The row with all its cells. */
  whole(): Row;
}

/** What a grid is asked to read of each row. */
export interface Wanted {
  /** Rising places. */
  features: readonly number[];
  /** The other places whose cells are used. A grid need not read the rest. */
  others: readonly number[];
  /** Takes the features' values, in their order. */
  numbers: Float64Array;
  /** The decimal mark's character code, as far as it is known. */
  markCode(): number;
  /**
   * For a grid that reads many rows at once: room to lay out their features. It is where the matrix
   * will grow, so it saves a copy, and it lasts only until those rows are visited.
   */
  roomFor(rows: number): Float64Array;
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
  /** The cells that hold a vector, by place. */
  vectors?: ReadonlyMap<number, Vector>;
}

export function textRow({ line, values }: TypedRow): Row {
  return { line, cells: values.map((value) => String(value).trim()) };
}

/** For each place, the column of the matrix that it fills, or −1. */
export function featureColumns(width: number, features: readonly number[]): Int32Array {
  const featureAt = new Int32Array(width).fill(-1);
  features.forEach((place, k) => (featureAt[place] = k));
  return featureAt;
}

/** Tells whether any of the places from `start` to before `end` is wanted. */
export function wantedTest(
  width: number,
  { features, others }: Pick<Wanted, 'features' | 'others'>,
): (start: number, end: number) => boolean {
  const isWanted = new Uint8Array(width);
  for (const places of [features, others]) for (const place of places) isWanted[place] = 1;
  return (start, end) => {
    for (let place = start; place < end; place++) if (isWanted[place]) return true;
    return false;
  };
}

/** Adapts `visit` to typed rows, whose numbers need no parsing. */
export function typedVisitor(
  width: number,
  { features, numbers }: Wanted,
  visit: (row: BodyRow) => void,
): (row: TypedRow) => void {
  const featureAt = featureColumns(width, features);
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
    const vectorAt = (place: number): Vector | undefined => row.vectors?.get(place);
    const whole = (): Row => ({ ...textRow(row), ownsCells: true });
    visit({ line: row.line, cells, ownsCells: true, isParsed, vectorAt, whole });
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
    typeof part === 'bigint' ? typedValue(part) : part,
  );
}
