// The signs that a row is a stranger. Held-out training rows and new rows are measured alike.
import { type Data, eachInRow, type Matrix, zeros } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';

/** The signs that a row's scores give. Each grows as the row gets stranger. */
export interface ScoreSigns {
  miss: Float64Array;
  doubt?: Float64Array;
}

/** A sign's median and deviation among the held-out rows. */
export interface SignScale {
  centre: number;
  spread: number;
}

/** What a model keeps of its training rows, to compare new ones with. */
export interface OrdinaryRows {
  /** Undefined if no row could be held out. */
  miss?: SignScale;
  doubt?: SignScale;
  /** For pieces: the share of a text's squared length that is on unknown terms. */
  novelty?: SignScale;
  /** `floor` is added to a squared distance before its logarithm is taken. Texts that have `miss` do without. */
  far?: SignScale & { floor: number };
  /** Beside `far`: each class's mean row after the stages, folded. */
  means?: Matrix;
  /** Rising quantiles of the held-out rows' strangeness. */
  strangeness: Float64Array;
  /** For a matrix: the sizes of its rows before any stage hides them, and whether a value was negative. */
  raw?: {
    smallest: number;
    usual: number;
    largest: number;
    hasNegative: boolean;
    /** For a model of ranks: the most that a row had. */
    mostOutliers?: number;
  };
  /** The share of rows that gave nothing to go on. */
  blankShare: number;
}

// A row that is very ordinary by one sign must not hide what the other shows.
const leastSign = -1;

/** 1 or −1, by a hash. Stored models rely on it. */
export function foldingSign(column: number): number {
  const mixed = Math.imul(column + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >> 31) | 1;
}

/** Adds column j, with its sign, to column j mod `width`. That keeps distances, roughly. */
export function* fold(x: Data, width: number): Steps<Matrix> {
  const out = zeros(x.rows, width);
  yield* eachIndex(x.rows, 8 + (8 * x.data.length) / x.rows, (i) => {
    eachInRow(x, i, (j, value) => {
      out.data[i * width + (j % width)] += foldingSign(j) * value;
    });
  });
  return out;
}

/** Between row i of `rows`, and row k of `sums` over `weight`. */
export function squaredDistance(
  rows: Matrix,
  i: number,
  sums: Matrix,
  k: number,
  weight = 1,
): number {
  const { cols, data: own } = rows;
  const other = sums.data;
  const factor = 1 / weight;
  let sum = 0;
  for (let at = i * cols, end = at + cols, to = k * cols; at < end; at++, to++) {
    const difference = own[at] - factor * other[to];
    sum += difference * difference;
  }
  return sum;
}

/** A sign's part in a row's strangeness. */
export function standardized(sign: number, { centre, spread }: SignScale): number {
  return Math.max(leastSign, (sign - centre) / spread);
}
