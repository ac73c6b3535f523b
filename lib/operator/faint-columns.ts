// Dividing a column by its standard deviation takes that for the column's unit. A rounding residue, or
// one tiny value among zeros, is no unit: an ordinary new value there would outweigh all other columns.
import type { Backend } from '../backend/backend.js';
import { allocate, type Data, isSparse } from '../core/matrix.js';
import { medianOf } from '../core/median.js';
import { counted } from '../core/printable.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';

/** Visits all of X, in blocks of whole rows. */
export type BlockVisitor = (visit: (block: Data) => Promise<void>) => Promise<unknown>;

// Numbers of about 1 leave less than this in rounding.
const rounding = 1e-14;
// Larger numbers and 32-bit floats leave more. Up to this share of the largest deviation, it is known by its few bits.
const residueShare = 1e-4;
const largestResidue = 1e-3;
const residueBits = 8;
// Each row in which a column varies allows it to be this much smaller than the others.
const sharePerRow = 0.01;
// With so many such rows, a column may be of any size.
const enoughRows = 7;
// A count or a flag is never faint, however large the other columns are.
const largestFaintSize = 0.5;

/** Whether it is a small multiple of a power of 2, as what rounding leaves is. A file may have cut its last digits. */
function hasFewBits(value: number): boolean {
  const whole = value * 2 ** (residueBits - Math.ceil(Math.log2(Math.abs(value))));
  return value === 0 || Math.abs(whole - Math.round(whole)) < 1e-4;
}

/** Whether few rows differ, and one value fills over three quarters of them. */
function isNearlyConstant(oddRows: number, lead: number): boolean {
  return oddRows < enoughRows && lead > 2 * oddRows;
}

/** A closer look at a column that may be faint. */
class Suspect {
  /** The rows that differ from the commonest value, by Boyer and Moore's vote: each cancels one that agrees. */
  oddRows = 0;
  /** By how many rows that value leads. */
  lead = 0;
  /** Whether all values so far differ only by residues of rounding. */
  isResidue: boolean;
  #first = NaN;
  #leader = 0;

  constructor(mayBeResidue: boolean) {
    this.isResidue = mayBeResidue;
  }

  add(value: number, times = 1): void {
    if (Number.isNaN(value) || times <= 0) return;
    if (Number.isNaN(this.#first)) this.#first = value;
    this.isResidue &&= hasFewBits(value - this.#first);
    if (this.lead === 0) this.#leader = value;
    if (value === this.#leader) this.lead += times;
    else [this.lead, this.oddRows] = [this.lead - 1, this.oddRows + 1];
  }
}

/** Shows a block's values to the suspects, and drops each as soon as it is cleared. */
function* examine(x: Data, suspects: Map<number, Suspect>): Steps {
  const show = (j: number, value: number): void => {
    const suspect = suspects.get(j);
    suspect?.add(value);
    if (suspect && suspect.oddRows >= enoughRows && !suspect.isResidue) suspects.delete(j);
  };
  if (!isSparse(x)) {
    yield* eachIndex(x.rows, 32 * suspects.size, (i) => {
      for (const j of suspects.keys()) show(j, x.data[i * x.cols + j]);
    });
    return;
  }
  const stored = new Int32Array(x.cols);
  yield* eachIndex(x.data.length, 2, (at) => stored[x.indices[at]]++);
  for (const [j, suspect] of suspects) suspect.add(0, x.rows - stored[j]);
  yield* eachIndex(x.data.length, 16, (at) => {
    show(x.indices[at], x.data[at]);
  });
}

function* medianAbove(values: Float64Array, floor: number): Steps<number> {
  const kept = allocate(Float64Array, values.length);
  let count = 0;
  yield* inChunks(values.length, 2, (begin, end) => {
    for (let j = begin; j < end; j++) {
      if (values[j] > floor) kept[count++] = values[j];
    }
  });
  return yield* medianOf(kept.subarray(0, count));
}

interface Spreads {
  rows: number;
  means: Float64Array;
  deviations: Float64Array;
}

/** The columns that are faint by their size alone, those that need a closer look, and the usual deviation. */
function* screen({
  rows,
  means,
  deviations,
}: Spreads): Steps<{ faint: Set<number>; suspects: Map<number, Suspect>; usual: number }> {
  const [faint, suspects] = [new Set<number>(), new Map<number, Suspect>()];
  const range = { least: Infinity, most: 0 };
  yield* inChunks(deviations.length, 4, (begin, end) => {
    for (let j = begin; j < end; j++) {
      if (deviations[j] > 0) range.least = Math.min(range.least, deviations[j]);
      range.most = Math.max(range.most, deviations[j]);
    }
  });
  const { least, most } = range;
  const oneRow = sharePerRow / Math.sqrt(rows);
  if (least >= Math.max(oneRow, residueShare) * most) return { faint, suspects, usual: most };
  const negligible = rounding * Math.min(1, most);
  const usual = yield* medianAbove(deviations, negligible);
  const ofFewRows = Math.min(largestFaintSize / Math.sqrt(rows), oneRow * usual);
  const ofResidues = Math.min(largestResidue, residueShare * most);
  yield* inChunks(deviations.length, 8, (begin, end) => {
    for (let j = begin; j < end; j++) {
      const deviation = deviations[j];
      const level = Math.abs(means[j]);
      // A measurement in tiny units keeps to one side of 0, and its spread is not lost in its own digits.
      const mayBeMeasured = level > 2 * deviation && deviation > rounding * level;
      if (deviation === 0) continue;
      if (deviation <= negligible && !mayBeMeasured) faint.add(j);
      else if (deviation < Math.max(ofFewRows, ofResidues))
        suspects.set(j, new Suspect(deviation < ofResidues));
    }
  });
  return { faint, suspects, usual };
}

/**
 * The columns that vary, but only by rounding, or in a few rows and by far less than the others do.
 * `evidence` is the rows, or how many are not 0 in each column. What it cannot settle stays `unexamined`.
 */
export async function faintColumns(
  backend: Backend,
  spreads: Spreads,
  evidence: BlockVisitor | Float64Array | undefined,
): Promise<{ faint: Set<number>; unexamined: number }> {
  const { rows, deviations } = spreads;
  const { faint, suspects, usual } = await backend.perform(screen(spreads));
  if (suspects.size === 0 || !evidence) return { faint, unexamined: suspects.size };
  const isTooSmall = (j: number, oddRows: number): boolean =>
    deviations[j] * Math.sqrt(rows) < Math.min(largestFaintSize, usual * sharePerRow ** oddRows);
  let unexamined = 0;
  if (evidence instanceof Float64Array) {
    for (const [j, { isResidue: mayBeResidue }] of suspects) {
      const [oddRows, zeros] = [evidence[j], rows - evidence[j]];
      if (isNearlyConstant(oddRows, zeros - oddRows) && isTooSmall(j, oddRows)) faint.add(j);
      // With few zeros, another value may fill most rows.
      else if (mayBeResidue || zeros < enoughRows) unexamined++;
    }
    return { faint, unexamined };
  }
  await backend.progress.quietly(() =>
    evidence((block) => backend.perform(examine(block, suspects))),
  );
  for (const [j, { isResidue, oddRows, lead }] of suspects)
    if (isResidue || (isNearlyConstant(oddRows, lead) && isTooSmall(j, oddRows))) faint.add(j);
  return { faint, unexamined };
}

export function noteOnFaint(count: number): string[] {
  if (count === 0) return [];
  return [
    `Left out ${counted(count, 'column that varies', 'columns that vary')} only by rounding, or in a few rows and by far less than the others. If such small values are real, multiply them by a constant.`,
  ];
}

export function noteOnUnexamined(count: number): string[] {
  if (count === 0) return [];
  return [
    `${counted(count, 'column varies', 'columns vary')} by far less than the others, and only the rows could show whether that is rounding. Each was standardised all the same. Drop those that are noise.`,
  ];
}
