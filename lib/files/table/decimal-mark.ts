import { describe } from '../../core/errors.js';
import { badFile, option } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { comma, point } from '../text/decimal.js';
import { eitherDecimal, groupedNumber, parseDecimal } from '../text/numbers.js';

type Mark = '.' | ',';

const couldBeThousands = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Thrown when a cell shows that the mark in earlier ones grouped thousands. They must be read again. */
export class OtherMark extends Error {
  readonly mark: Mark;

  constructor(mark: Mark) {
    super(`The decimal mark is "${mark}".`);
    this.mark = mark;
  }
}

/** Reads a table's numbers, and learns from them whether its decimal mark is a point or a comma. */
export class CellReader {
  readonly #job: ReadJob;
  readonly #usualMark: Mark;
  readonly #isFixed: boolean;
  #mark: Mark | undefined;
  #settled: boolean;
  #doubt: Error | undefined;
  #firstGrouped: string | undefined;

  constructor(job: ReadJob, usualMark: Mark, mark = job.options.decimal) {
    this.#job = job;
    this.#mark = mark;
    this.#settled = this.#isFixed = mark !== undefined;
    this.#usualMark = job.training?.layout.foundDecimal ?? usualMark;
  }

  /** The decimal mark's character code. Until the mark is known, no character serves as one. */
  get markCode(): number {
    return this.#settled ? (this.#mark === ',' ? comma : point) : -1;
  }

  /** NaN means that the cell needs `readWithCare`. */
  read(cell: string): number {
    return parseDecimal(cell, this.markCode);
  }

  /** NaN means that the trimmed cell is no number. */
  readWithCare(written: string, where: () => string): number {
    const cell = written.replace('−', '-');
    const value = eitherDecimal(cell);
    if (Number.isNaN(value)) return this.#readGrouped(cell, where);
    const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : undefined;
    if (mark === undefined) return value;
    const isAmbiguous = couldBeThousands.test(cell);
    if (mark !== (this.#mark ??= mark)) {
      if (isAmbiguous && this.#settled) return this.#ungrouped(cell, this.#mark);
      // Of 1,234 and 1.234 in one table, neither shows which is the decimal.
      if (isAmbiguous || this.#settled) throw this.#twoMarks(cell, where);
      throw new OtherMark(mark);
    }
    this.#settled ||= mark === this.#usualMark || !isAmbiguous;
    if (this.#settled) return value;
    this.#doubt ??= badFile(
      where(),
      `the "${mark}" in ${describe(cell)} could mark decimals or thousands. Give the decimal mark with ${option('decimal')}: "${mark}" if this is one, and "${mark === ',' ? '.' : ','}" if it is not.`,
    );
    return value;
  }

  /** Returns the mark, if a number had one. */
  end(): Mark | undefined {
    if (!this.#settled && this.#doubt) throw this.#doubt;
    const { options, notes } = this.#job;
    if (this.#mark === ',' && !options.decimal) notes.push('The decimal mark is a comma.');
    if (this.#firstGrouped)
      notes.push(`Thousands are grouped, as in ${describe(this.#firstGrouped)}.`);
    return this.#mark;
  }

  /** A cell such as 1,234.5 or 1.234.567 shows its own marks. One such as 1 234 shows none. */
  #readGrouped(cell: string, where: () => string): number {
    const marks = (['.', ','] as const).filter((mark) => !Number.isNaN(groupedNumber(cell, mark)));
    if (marks.length === 0) return NaN;
    const [mark] = marks;
    if (marks.length === 1) {
      if (mark !== (this.#mark ??= mark))
        throw this.#isFixed ? this.#twoMarks(cell, where) : new OtherMark(mark);
      this.#settled = true;
    }
    return this.#ungrouped(cell, mark);
  }

  #ungrouped(cell: string, mark: Mark): number {
    this.#firstGrouped ??= cell;
    return groupedNumber(cell, mark);
  }

  #twoMarks(cell: string, where: () => string): Error {
    return badFile(
      where(),
      `${describe(cell)} does not have the decimal mark "${this.#mark ?? ''}". Use one mark throughout, or pass ${option('decimal')}.`,
    );
  }
}
