// The filled cells of a sheet, at twelve bytes each, wherever they lie.
import { tooLarge } from '../../core/errors.js';
import { grouped } from '../../core/printable.js';
import { Growing } from '../growing.js';
import type { Source } from '../source.js';
import { damagedWorkbook } from './xlsx-xml.js';

/** Excel's last row, and the column ZZZ, up to which some other programs write. */
export const sheetLimits = { rows: 2 ** 20, columns: 18_278 };

/** A date's value is its number of days, and a text's is its place in a list of texts. */
export const cellKinds = { number: 0, date: 1, sharedText: 2, ownText: 3 } as const;
const kindBits = 2;

/** Both ends belong to it. Lines count from 1, and columns from 0. */
export interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export function columnAt(letters: string): number {
  let column = 0;
  for (let k = 0; k < letters.length; k++) column = 26 * column + (letters.charCodeAt(k) & 31);
  return column - 1;
}

export function addressOf(line: number, column: number): string {
  const letters = (j: number): string =>
    (j < 26 ? '' : letters(Math.floor(j / 26) - 1)) + String.fromCharCode(65 + (j % 26));
  return `${letters(column)}${line}`;
}

/** From a form such as A2:C4, or A2. */
export function parseRange(written: string, where: string): Range {
  const ends = /^\$?([A-Z]+)\$?(\d+)(?::\$?([A-Z]+)\$?(\d+))?$/i.exec(written);
  if (!ends) throw damagedWorkbook(where, "a cell's address is malformed");
  const [left, top] = [ends[1], ends[2]];
  const [right, bottom] = [ends.at(3) ?? left, ends.at(4) ?? top];
  return { top: Number(top), bottom: Number(bottom), left: columnAt(left), right: columnAt(right) };
}

export class SheetCells {
  readonly ownTexts: string[] = [];
  /** For each column, how many cells it has, and how many of them are plain numbers and dates. */
  readonly filledIn = new Int32Array(sheetLimits.columns);
  readonly numbersIn = new Int32Array(sheetLimits.columns);
  readonly datesIn = new Int32Array(sheetLimits.columns);
  readonly #where: string;
  /** For each row that has cells: its line, and where its cells start. */
  readonly #lines: Growing<Int32Array>;
  readonly #starts: Growing<Int32Array>;
  /** For each cell: its column, with its kind in the lowest bits; and its value. */
  readonly #places: Growing<Int32Array>;
  readonly #values: Growing<Float64Array>;
  #lastLine = 0;

  constructor(part: Source) {
    this.#where = part.name;
    this.#lines = new Growing<Int32Array>(Int32Array, part);
    this.#starts = new Growing<Int32Array>(Int32Array, part);
    this.#places = new Growing<Int32Array>(Int32Array, part);
    this.#values = new Growing<Float64Array>(Float64Array, part);
  }

  get rowCount(): number {
    return this.#lines.length;
  }

  lineOf(row: number): number {
    return this.#lines.items[row];
  }

  countIn(row: number): number {
    return this.#endOf(row) - this.#starts.items[row];
  }

  add(line: number, column: number, kind: number, value: number): void {
    if (line > sheetLimits.rows || column >= sheetLimits.columns)
      throw tooLarge(
        `${this.#where} has a cell in row ${grouped(line)} and column ${grouped(column + 1)}, and the limits are ${grouped(sheetLimits.rows)} and ${grouped(sheetLimits.columns)}. Save the data as CSV.`,
      );
    if (!(line >= Math.max(1, this.#lastLine)))
      throw damagedWorkbook(this.#where, 'its rows are out of order');
    if (line > this.#lastLine) {
      this.#lines.push((this.#lastLine = line));
      this.#starts.push(this.#values.length);
    }
    if (this.countIn(this.rowCount - 1) === sheetLimits.columns)
      throw damagedWorkbook(this.#where, `row ${line} repeats its cells`);
    this.#places.push((column << kindBits) | kind);
    this.#values.push(value);
    this.filledIn[column]++;
    if (kind === cellKinds.number) this.numbersIn[column]++;
    if (kind === cellKinds.date) this.datesIn[column]++;
  }

  eachIn(row: number, visit: (column: number, kind: number, value: number) => void): void {
    const [places, values, end] = [this.#places.items, this.#values.items, this.#endOf(row)];
    for (let at = this.#starts.items[row]; at < end; at++)
      visit(places[at] >> kindBits, places[at] & ((1 << kindBits) - 1), values[at]);
  }

  countOfKind(row: number, wanted: number): number {
    let count = 0;
    this.eachIn(row, (_, kind) => (count += Number(kind === wanted)));
    return count;
  }

  #endOf(row: number): number {
    return row + 1 < this.rowCount ? this.#starts.items[row + 1] : this.#values.length;
  }
}
