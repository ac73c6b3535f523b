import { readFiniteMatrix } from '../backend/inspect.js';
import type { Plan } from '../backend/kernel.js';
import { argumentError, shapeMismatch } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { allocate, isSparse, type SparseMatrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { groupsBy, membersOf } from './groups.js';

/** A 0/1 matrix that stores only its ones, in rising order along each row. */
export type LabelSets = SparseMatrix<Float64Array>;

/** Collects label sets, a row at a time. */
export class LabelSetWriter {
  readonly #cols: number;
  readonly #indptr: Int32Array;
  #indices = new Int32Array(1024);
  #stored = 0;

  constructor(rows: number, cols: number) {
    this.#cols = cols;
    this.#indptr = allocate(Int32Array, rows + 1);
  }

  add(label: number): void {
    if (this.#stored === this.#indices.length) {
      const longer = allocate(Int32Array, 2 * this.#stored);
      longer.set(this.#indices);
      this.#indices = longer;
    }
    this.#indices[this.#stored++] = label;
  }

  endRow(row: number): void {
    this.#indptr[row + 1] = this.#stored;
  }

  /** A whole row: the labels whose share reaches the threshold. */
  addWinners(row: number, shares: Float64Array, threshold: number): void {
    for (let label = 0; label < shares.length; label++)
      if (shares[label] >= threshold) this.add(label);
    this.endRow(row);
  }

  finish(): LabelSets {
    return {
      rows: this.#indptr.length - 1,
      cols: this.#cols,
      data: allocate(Float64Array, this.#stored).fill(1),
      indptr: this.#indptr,
      indices: this.#indices.slice(0, this.#stored),
    };
  }
}

export function labelsInRow(
  { indptr, indices }: SparseMatrix,
  row: number,
): Int32Array | Uint32Array {
  return indices.subarray(indptr[row], indptr[row + 1]);
}

/** Each distinct set of labels as a class. */
export function* setsAsClasses(y: LabelSets): Steps<Pick<EncodedLabels, 'codes' | 'counts'>> {
  const sets = yield* groupsBy(y.rows, (i) => labelsInRow(y, i).join());
  const [codes, counts] = [new Int32Array(y.rows), new Int32Array(sets.count)];
  yield* eachIndex(sets.count, 8 + y.rows / sets.count, (code) => {
    for (const row of membersOf(sets, code)) counts[(codes[row] = code)]++;
  });
  return { codes, counts };
}

/** Visits a row's columns in rising order, with repeated entries added up. */
function visitSparseRow(
  { indptr, indices, data }: SparseMatrix,
  row: number,
  visit: (row: number, column: number, value: number) => void,
): void {
  const [from, to] = [indptr[row], indptr[row + 1]];
  let rising = true;
  for (let at = from + 1; at < to; at++) rising &&= indices[at - 1] < indices[at];
  if (rising) {
    for (let at = from; at < to; at++) visit(row, indices[at], data[at]);
    return;
  }
  const sums = new Map<number, number>();
  for (let at = from; at < to; at++) sums.set(indices[at], (sums.get(indices[at]) ?? 0) + data[at]);
  for (const [column, sum] of [...sums].sort(([a], [b]) => a - b)) visit(row, column, sum);
}

/** Checks a user's 0/1 matrix, and copies it. */
export function* readLabelSets(value: unknown, name: string): Plan<LabelSets> {
  const y = yield* readFiniteMatrix(value, name);
  const writer = new LabelSetWriter(y.rows, y.cols);
  const visit = (row: number, column: number, entry: number): void => {
    if (entry === 1) writer.add(column);
    else if (entry !== 0) {
      const remedy = 'Give each label a column, with 1 in the rows that have it and 0 elsewhere.';
      throw argumentError(`${name} at row ${row}, column ${column}`, '0 or 1', entry, remedy);
    }
  };
  yield* eachIndex(y.rows, 8 + (4 * y.data.length) / (y.rows || 1), (i) => {
    if (isSparse(y)) visitSparseRow(y, i, visit);
    else for (let j = 0; j < y.cols; j++) visit(i, j, y.data[i * y.cols + j]);
    writer.endRow(i);
  });
  return writer.finish();
}

/** `what` is `'rows'` or `'columns'`. */
export function requireAsMany(
  what: string,
  [name, count]: [string, number],
  [otherName, otherCount]: [string, number],
): void {
  if (count === otherCount) return;
  throw shapeMismatch(
    `${name} has ${count} ${what}, but ${otherName} has ${otherCount}. Give both the same ${what}.`,
  );
}

/** The places of the `count` highest scores, best first; of equal ones, the earlier. */
export function bestLabels(scores: ArrayLike<number>, count: number): number[] {
  const best: number[] = [];
  for (let label = 0; label < scores.length; label++) {
    let place = best.length;
    for (; place > 0 && scores[best[place - 1]] < scores[label]; place--)
      if (place < count) best[place] = best[place - 1];
    if (place < count) best[place] = label;
  }
  return best;
}
