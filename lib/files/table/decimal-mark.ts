import { describe } from '../../core/errors.js';
import type { ReadJob } from '../read-job.js';
import { badFile, option } from '../file-errors.js';
import type { Gap } from '../gaps.js';
import { comma, point } from '../text/decimal.js';
import { eitherDecimal, isGap, parseDecimal, valueProblem } from '../text/numbers.js';

const couldBeThousands = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads a table's numbers, and learns from them whether its decimal mark is a point or a comma. */
export class CellReader {
  firstGap: Gap | undefined;
  readonly #job: ReadJob;
  readonly #usualMark: string;
  #mark: string | undefined;
  #code: number;
  #settled: boolean;
  #doubt: Error | undefined;

  constructor(job: ReadJob, delimiter: string) {
    this.#job = job;
    this.#mark = job.options.decimal;
    this.#code = this.#mark === ',' ? comma : point;
    this.#settled = this.#mark !== undefined;
    this.#usualMark = job.training?.layout.foundDecimal ?? (delimiter === ';' ? ',' : '.');
  }

  /** The decimal mark's character code. Until the mark is known, no character serves as one. */
  get markCode(): number {
    return this.#settled ? this.#code : -1;
  }

  /** NaN means that the cell needs `readWithCare`. */
  read(cell: string): number {
    return parseDecimal(cell, this.markCode);
  }

  readWithCare(untrimmed: string, where: () => string): number {
    const cell = untrimmed.trim().replace('−', '-');
    const value = eitherDecimal(cell);
    if (Number.isNaN(value) && isGap(cell)) {
      this.firstGap ??= { where: where(), cell };
      return NaN;
    }
    if (Number.isNaN(value)) throw badFile(where(), valueProblem(cell));
    const mark = /[.,]/.exec(cell)?.[0];
    if (mark === undefined) return value;
    if (mark !== (this.#mark ??= mark)) {
      throw badFile(
        where(),
        `${describe(cell)} does not have the decimal mark "${this.#mark}". Use one mark throughout and no grouping of thousands, or pass ${option('decimal')}.`,
      );
    }
    this.#code = mark === ',' ? comma : point;
    this.#settled ||= mark === this.#usualMark || !couldBeThousands.test(cell);
    if (this.#settled) return value;
    this.#doubt ??= badFile(
      where(),
      `the "${mark}" in ${describe(cell)} could mark decimals or thousands. For decimals pass ${option('decimal')}, and otherwise save the numbers without grouping.`,
    );
    return value;
  }

  /** Returns the mark, if a number had one. */
  end(): '.' | ',' | undefined {
    if (!this.#settled && this.#doubt) throw this.#doubt;
    const { options, notes } = this.#job;
    if (this.#mark === ',' && !options.decimal) notes.push('The decimal mark is a comma.');
    return this.#mark === ',' || this.#mark === '.' ? this.#mark : undefined;
  }
}
