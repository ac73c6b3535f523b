// What an accumulator does to each block of rows.
import { type DenseData, type Matrix, rowRange } from '../../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';
import { call, fusedKernel, kernel, type Plan } from '../kernel.js';
import { classSums } from './class-sums.js';
import { denseColumnGram } from './dense-gram.js';
import { combine } from './elementwise.js';

/**
 * Three rows of sums modulo 2⁶⁴, over each column's values: of a 32-bit hash, of its square, and of 1
 * unless it is 0, as that of 0 is. They add and subtract without rounding, and so still show which
 * columns are constant when removals have left a residue in the variances. Stored files rely on the hash.
 */
export type Fingerprints = Int32Array;

export function asLongs({ buffer, byteOffset, length }: Fingerprints): BigUint64Array {
  return new BigUint64Array(buffer, byteOffset, length / 2);
}

// So many words add up exactly in a double.
const mostRowsAtOnce = 2 ** 20;

/** Adds x's fingerprints to `prints`. */
export const addFingerprints = kernel(
  'addFingerprints',
  function* ({ x: { rows, cols, data }, prints }: { x: DenseData; prints: Fingerprints }) {
    const [totals, value] = [asLongs(prints), new Float64Array(1)];
    const words = new Uint32Array(value.buffer);
    for (let top = 0; top < rows; top += mostRowsAtOnce) {
      const [sums, lows, highs, counts] = [0, 1, 2, 3].map(() => new Float64Array(cols));
      yield* inChunks(Math.min(mostRowsAtOnce, rows - top), 8 * cols, (begin, end) => {
        for (let i = top + begin; i < top + end; i++) {
          for (let j = 0; j < cols; j++) {
            // Adding 0 turns -0 into 0.
            value[0] = data[i * cols + j] + 0;
            const hash = (words[0] ^ words[1] ^ (words[1] >>> 20)) >>> 0;
            const low = Math.imul(hash, hash) >>> 0;
            sums[j] += hash;
            lows[j] += low;
            counts[j] += Number(hash !== 0);
            highs[j] += ((hash * hash - low) / 2 ** 32 + 0.5) >>> 0;
          }
        }
      });
      yield* eachIndex(cols, 256, (j) => {
        totals[j] += BigInt(sums[j]);
        totals[cols + j] += BigInt(lows[j]) + (BigInt(highs[j]) << 32n);
        totals[2 * cols + j] += BigInt(counts[j]);
      });
    }
  },
);

/** For each column: the sum of all classes' sums, and the sum of squares. */
export interface ColumnSums {
  totals: Float64Array;
  squares: Float64Array;
}

export interface RowAddition extends ColumnSums {
  x: DenseData;
  /** Is subtracted from each row. */
  mean: Float64Array;
  codes: Int32Array;
  /** A sum of products so far, in its lower triangle. */
  before: Matrix;
  /** The classes' sums so far. */
  sumsBefore: Matrix;
  /** Its lower triangle receives that of `before`, plus the products of x's columns. */
  products: Matrix;
  /** Receives `sumsBefore` plus x's, and in one more row the sums of x's own squares. */
  sums: Matrix;
  /** Is added to. */
  prints: Fingerprints;
}

export function* sumColumns(
  { rows, cols, data }: Matrix,
  products: Matrix,
  { totals, squares }: ColumnSums,
): Steps {
  totals.fill(0);
  yield* eachIndex(rows, cols, (k) => {
    for (let j = 0; j < cols; j++) totals[j] += data[k * cols + j];
  });
  for (let j = 0; j < cols; j++) squares[j] = products.data[j * cols + j];
}

/** The last step of `addRows`, when `sums` holds only x's. */
export function* completeSums(addition: RowAddition): Plan<void> {
  const { sumsBefore, sums, products } = addition;
  const out = rowRange(sums, 0, sumsBefore.rows);
  yield* call(combine, { alpha: 1, a: out, beta: 1, b: sumsBefore, out });
  yield* sumColumns(out, products, addition);
}

export const addRows = fusedKernel('addRows', function* (input: RowAddition) {
  const { x, mean, codes, before, products, sums, prints } = input;
  yield* call(combine, { alpha: 1, a: before, beta: 0, out: products });
  yield* call(denseColumnGram, { x, mean, out: products, accumulate: true });
  yield* call(classSums, { x, mean, codes, out: sums });
  yield* call(addFingerprints, { x, prints });
  yield* completeSums(input);
});
