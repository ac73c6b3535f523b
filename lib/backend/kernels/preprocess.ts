// Passes over dense data that may have gaps, which are NaN.
import { type DenseData, type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';

/**
 * A tally has one row for each of these. `shift` is a column's first value that is no gap, and
 * `sum` and `squares` are of the values less that, so that a large mean costs no digits.
 */
const tallyParts = ['shift', 'sum', 'squares', 'gaps', 'zeros', 'least'] as const;

export function partsOfTally({
  cols,
  data,
}: Matrix): Record<(typeof tallyParts)[number], Float64Array> {
  const [shift, sum, squares, gaps, zeros, least] = tallyParts.map((_, k) =>
    data.subarray(k * cols, (k + 1) * cols),
  );
  return { shift, sum, squares, gaps, zeros, least };
}

export function emptyTally(cols: number): Matrix {
  const tally = zeros(tallyParts.length, cols);
  partsOfTally(tally).shift.fill(NaN);
  return tally;
}

function signedRootOf(value: number): number {
  return value < 0 ? -Math.sqrt(-value) : Math.sqrt(value);
}

/** Returns a function that adds some copies of a value of column j to the tally, and their signed roots to `roots`. */
export function tallier(
  tally: Matrix,
  roots?: Float64Array,
): (value: number, j: number, copies: number) => void {
  const { shift, sum, squares, gaps, zeros, least } = partsOfTally(tally);
  return (value, j, copies) => {
    if (Number.isNaN(value)) {
      gaps[j] += copies;
      return;
    }
    if (Number.isNaN(shift[j])) shift[j] = value;
    sum[j] += copies * (value - shift[j]);
    squares[j] += copies * (value - shift[j]) ** 2;
    if (value === 0) zeros[j] += copies;
    if (value < least[j]) least[j] = value;
    if (roots) roots[j] += copies * signedRootOf(value);
  };
}

interface TallyInput {
  x: DenseData;
  /** How many rows each stands for. Default 1. */
  copies?: Float64Array;
  tally: Matrix;
  roots?: Float64Array;
}

/** Adds x's rows to a tally of its columns, and their signed roots to `roots`. */
export const tallyColumns = kernel('tallyColumns', ({ x, copies, tally, roots }: TallyInput) => {
  const add = tallier(tally, roots);
  return eachIndex(x.rows, 8 * x.cols, (i) => {
    const count = copies ? copies[i] : 1;
    for (let j = 0; j < x.cols; j++) add(x.data[i * x.cols + j], j, count);
  });
});

/** One entry, with its gap filled, and its root taken if need be. The sign is kept. */
export function filledAndRooted(value: number, fill: number, root: boolean): number {
  const known = Number.isNaN(value) ? fill : value;
  return root ? signedRootOf(known) : known;
}

/** What gives a row with this sum of squares the length 1. An empty row stays empty. */
export function unitFactor(squares: number): number {
  return squares > 0 ? 1 / Math.sqrt(squares) : 0;
}

interface ViewedRows {
  x: DenseData;
  /** One row of x for each of `out`. */
  rows: Int32Array;
  /** The first of the columns that are read. `fill` and `weights` have one entry for each of those. */
  left: number;
  fill: Float64Array;
  weights: Float64Array;
  root: boolean;
  /** Multiplies each row of the result. */
  factors?: Float64Array;
  /** If it has fewer columns than are read, column j is added to column j mod its width. */
  out: Matrix;
  /** Receives each row's sum of squares, before `factors` and before any folding. */
  squares: Float64Array;
}

/** out = weights·f(x with its gaps filled), column by column, where f is the signed root or nothing. */
export const viewRows = kernel(
  'viewRows',
  ({ x, rows, left, fill, weights, root, factors, out, squares }: ViewedRows) =>
    eachIndex(out.rows, 6 * weights.length, (i) => {
      const from = rows[i] * x.cols + left;
      const row = out.data.subarray(i * out.cols, (i + 1) * out.cols).fill(0);
      const factor = factors ? factors[i] : 1;
      let sum = 0;
      for (let j = 0, place = 0; j < weights.length; j++) {
        const value = filledAndRooted(x.data[from + j], fill[j], root) * weights[j];
        row[place] += value * factor;
        sum += value * value;
        if (++place === row.length) place = 0;
      }
      squares[i] = sum;
    }),
);
