// Dividing a column by its standard deviation takes that for the column's unit. A rounding residue, or
// one tiny value among zeros, is no unit: an ordinary new value there would outweigh all other columns.
import type { Backend } from '../backend/backend.js';
import { type Data, isSparse } from '../core/matrix.js';
import { medianOf } from '../core/median.js';
import { counted } from '../core/printable.js';
import { eachIndex, type Steps } from '../core/steps.js';

/** Visits all of X, in blocks of whole rows. */
export type BlockVisitor = (visit: (block: Data) => Promise<void>) => Promise<unknown>;

// Below this share of the other columns' deviation, a column holds only what their sums leave in rounding.
const roundingShare = 1e-14;
// Each row in which a column varies allows it to be this much smaller than the others.
const sharePerRow = 0.01;
// With so many such rows, that allowance reaches `roundingShare`.
const enoughRows = 7;
// A count or a flag is never faint, however large the other columns are.
const largestFaintSize = 0.5;

/** Boyer and Moore's vote for a column's commonest value. Each row that differs cancels one that agrees. */
class Vote {
  cancelled = 0;
  #leader = 0;
  #lead = 0;

  add(value: number, times = 1): void {
    if (Number.isNaN(value)) return;
    if (this.#lead === 0) this.#leader = value;
    if (value === this.#leader) this.#lead += times;
    else [this.#lead, this.cancelled] = [this.#lead - 1, this.cancelled + 1];
  }

  /** Whether one value fills over three quarters of the rows. */
  get isClear(): boolean {
    return this.#lead > 2 * this.cancelled;
  }
}

/** Counts a block's values. A column leaves `votes` once enough of its rows differ. */
function* castVotes(x: Data, votes: Map<number, Vote>): Steps {
  const cast = (j: number, value: number): void => {
    const vote = votes.get(j);
    vote?.add(value);
    if (vote?.cancelled === enoughRows) votes.delete(j);
  };
  if (!isSparse(x)) {
    yield* eachIndex(x.rows, 16 * votes.size, (i) => {
      for (const j of votes.keys()) cast(j, x.data[i * x.cols + j]);
    });
    return;
  }
  const stored = new Int32Array(x.cols);
  yield* eachIndex(x.data.length, 2, (at) => stored[x.indices[at]]++);
  for (const [j, vote] of votes) vote.add(0, Math.max(0, x.rows - stored[j]));
  yield* eachIndex(x.data.length, 16, (at) => {
    cast(x.indices[at], x.data[at]);
  });
}

function* medianAbove(values: Float64Array, floor: number): Steps<number> {
  const kept = new Float64Array(values.length);
  let count = 0;
  yield* eachIndex(values.length, 2, (j) => {
    if (values[j] > floor) kept[count++] = values[j];
  });
  return yield* medianOf(kept.subarray(0, count));
}

/** The columns that hold only rounding, those that may vary in few rows, and the others' usual deviation. */
function* screen(
  deviations: Float64Array,
  rows: number,
): Steps<{ faint: Set<number>; votes: Map<number, Vote>; usual: number }> {
  const [faint, votes] = [new Set<number>(), new Map<number, Vote>()];
  let [least, most] = [Infinity, 0];
  yield* eachIndex(deviations.length, 4, (j) => {
    if (deviations[j] > 0) least = Math.min(least, deviations[j]);
    most = Math.max(most, deviations[j]);
  });
  if (least * Math.sqrt(rows) >= sharePerRow * most) return { faint, votes, usual: most };
  // The median must not be a residue itself, and one huge column must not make residues of the rest.
  const surelyRounding = roundingShare * Math.min(1, most);
  const usual = yield* medianAbove(deviations, surelyRounding);
  const rounding = Math.max(surelyRounding, roundingShare * usual);
  const suspect = Math.min(largestFaintSize, sharePerRow * usual) / Math.sqrt(rows);
  yield* eachIndex(deviations.length, 8, (j) => {
    if (deviations[j] === 0) return;
    if (deviations[j] <= rounding) faint.add(j);
    else if (deviations[j] < suspect) votes.set(j, new Vote());
  });
  return { faint, votes, usual };
}

/**
 * The columns that vary, but only by rounding, or in a few rows and by far less than the others do.
 * Without `eachBlock`, only the first kind can be found.
 */
export async function faintColumns(
  backend: Backend,
  { deviations, rows }: { deviations: Float64Array; rows: number },
  eachBlock: BlockVisitor | undefined,
): Promise<Set<number>> {
  const { faint, votes, usual } = await backend.perform(screen(deviations, rows));
  if (votes.size === 0 || !eachBlock) return faint;
  await backend.progress.quietly(() =>
    eachBlock((block) => backend.perform(castVotes(block, votes))),
  );
  for (const [j, { isClear, cancelled }] of votes)
    if (isClear && deviations[j] * Math.sqrt(rows) < usual * sharePerRow ** cancelled) faint.add(j);
  return faint;
}

export function noteOnFaint(count: number): string[] {
  if (count === 0) return [];
  return [
    `Left out ${counted(count, 'column that varies', 'columns that vary')} only by rounding, or in a few rows and by far less than the others. If such small values are real, multiply them by a constant.`,
  ];
}
