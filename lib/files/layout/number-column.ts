// A column of numbers that are no features, such as weights or measured targets.
import { describe } from '../../core/errors.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { CellReader, OtherMark } from '../table/decimal-mark.js';
import { isGap } from '../text/numbers.js';
import { summaryName } from './names.js';

export type NumberCells = ArrayLike<string | number | undefined>;

interface ColumnRules {
  /** The decimal mark to expect, where the cells leave it open. */
  usualMark: '.' | ',' | undefined;
  placeOf(row: number): string;
  accepts(value: number): boolean;
  /** What to say of a cell that is neither accepted nor a gap. */
  problem(cell: string): string;
}

// The gaps that may mean "too low to measure": <0.5, BDL or ND. Leaving those rows out would leave only the high values.
const belowLimit = /^(?:<(?!NA>)|b(?:dl|lq|lo[dq])$|n[./]?d\.?$)/i;

/** A gap is NaN. */
export function* numbersIn(
  cells: NumberCells,
  job: ReadJob,
  rules: ColumnRules,
): Steps<Float64Array> {
  const { usualMark = '.' } = rules;
  function* read(reader: CellReader): Steps<Float64Array> {
    const values = new Float64Array(cells.length);
    yield* eachIndex(cells.length, 64, (i) => {
      const cell = cells[i] ?? '';
      const place = (): string => rules.placeOf(i);
      const text = String(cell).trim();
      values[i] = typeof cell === 'number' ? cell : reader.readWithCare(text, place);
      if (
        !rules.accepts(values[i]) &&
        !(Number.isNaN(values[i]) && isGap(text) && !belowLimit.test(text))
      )
        throw badFile(place(), rules.problem(describe(cell)));
    });
    reader.end();
    return values;
  }
  try {
    return yield* read(new CellReader(job, usualMark));
  } catch (error) {
    if (!(error instanceof OtherMark)) throw error;
    return yield* read(new CellReader(job, usualMark, error.mark));
  }
}

// With fewer rows, or a smaller sum, a target may be the sum of the others by chance.
const unmistakableSum = { rows: 10, timesLargest: 3 };

/** How many of the last rows sum the others up, by their ids or their target. Such a row would wreck a fit. */
export function countSummaryRows(
  targets: Float64Array,
  ids: readonly string[] | undefined,
): number {
  const named = ids ? ids.length - 1 - ids.findLastIndex((id) => !summaryName.test(id)) : 0;
  if (named > 0 || targets.length < unmistakableSum.rows) return named;
  let [sum, largest] = [0, 0];
  for (const value of targets.subarray(0, -1))
    if (!Number.isNaN(value)) [sum, largest] = [sum + value, Math.max(largest, Math.abs(value))];
  const miss = Math.abs(targets[targets.length - 1] / sum - 1);
  return Number(miss < 1e-4 && Math.abs(sum) > unmistakableSum.timesLargest * largest);
}
