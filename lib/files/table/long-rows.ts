// All the rows of a table that may be in the long form, and what they show about its columns.
import type { FloatData } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { Growing } from '../growing.js';
import type { LongColumns } from '../layout/long-columns.js';
import type { ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { detached } from '../text/detached.js';
import { readBody, type Table } from './body.js';
import type { Row } from './records.js';

// A column with more different values names rows, and not samples or features.
const mostLevels = 2 ** 22;

/** A column of text, as its different values and the place of each row's among them. */
export class Factor {
  readonly levels: string[] = [];
  readonly #codeOf = new Map<string, number>();
  readonly #codes: Growing<Int32Array>;

  constructor(source: Source) {
    this.#codes = new Growing<Int32Array>(Int32Array, source);
  }

  get codes(): Int32Array {
    return this.#codes.items;
  }

  get isWhole(): boolean {
    return this.levels.length < mostLevels;
  }

  add(cell: string): void {
    let code = this.#codeOf.get(cell);
    if (code === undefined && this.isWhole) {
      code = this.levels.push(detached(cell)) - 1;
      this.#codeOf.set(this.levels[code], code);
    }
    this.#codes.push(code ?? 0);
  }
}

export class LongRows {
  readonly count: number;
  readonly foundDecimal: '.' | ',' | undefined;
  readonly #factors: Map<number, Factor>;
  readonly #numbers: number[];
  readonly #X: FloatData;

  private constructor(
    factors: Map<number, Factor>,
    numbers: number[],
    { X, foundDecimal }: { X: FloatData; foundDecimal?: '.' | ',' },
  ) {
    this.#factors = factors;
    this.#numbers = numbers;
    this.#X = X;
    this.count = X.rows;
    this.foundDecimal = foundDecimal;
  }

  static async read(table: Table, { keys, numbers }: LongColumns, job: ReadJob): Promise<LongRows> {
    const body = await readBody(table, { features: numbers, others: keys }, job, () => {
      const factors = keys.map(() => new Factor(table.source));
      const take = ({ cells }: Row): boolean => {
        for (let k = 0; k < keys.length; k++) factors[k].add(cells[keys[k]].trim());
        return true;
      };
      return { factors, take };
    });
    const factors = new Map(keys.map((place, k) => [place, body.collected.factors[k]]));
    return new LongRows(factors, numbers, body);
  }

  factor(place: number): Factor | undefined {
    const factor = this.#factors.get(place);
    return factor?.isWhole ? factor : undefined;
  }

  /** Reads a column: its numbers, or the codes of its texts. */
  column(place: number): (row: number) => number {
    const codes = this.#factors.get(place)?.codes;
    if (codes) return (row) => codes[row];
    const { data, cols } = this.#X;
    const k = this.#numbers.indexOf(place);
    return (row) => data[row * cols + k];
  }

  /** The column's value for each level of `by`, if all the rows of a level agree. */
  *valuesPer(by: Factor, place: number): Steps<Float64Array | undefined> {
    const valueAt = this.column(place);
    const values = new Float64Array(by.levels.length);
    const { codes } = by;
    let [seen, conflicts] = [0, 0];
    // Levels are numbered as they first come.
    yield* eachIndex(this.count, 8, (row) => {
      if (codes[row] === seen) values[seen++] = valueAt(row);
      else if (!Object.is(values[codes[row]], valueAt(row))) conflicts++;
    });
    return conflicts === 0 ? values : undefined;
  }
}
