// The first pass over dense data: its columns' moments, alone or with a Gram matrix.
import type { DenseData, Matrix } from '../../core/matrix.js';
import { philox, type RandomKey } from '../../core/philox.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { GramBits } from '../engine.js';
import { kernel } from '../kernel.js';
import type { DenseView, Vectors } from './blocked-product.js';
import { addProducts, columnsOf, rowsOf, setGram } from './blocked-product.js';
import { centerGram } from './elementwise.js';

/** Where a pass leaves each column's mean and variance (divisor n). */
export interface Moments {
  means: Float64Array;
  variances: Float64Array;
}

interface GramOutput {
  out: Matrix;
  /** Add to the lower triangle of a sum over blocks, which its owner mirrors and centres at the end. */
  accumulate?: boolean;
}

type FirstPass = Partial<Moments> & GramOutput & { x: DenseData; scale?: Float64Array };

function* sumInto(vectors: Vectors, center: boolean, { out, accumulate }: GramOutput): Steps {
  yield* accumulate ? addProducts(vectors, vectors, out, 1, true) : setGram(vectors, out);
  if (center && !accumulate) yield* centerGram.inJavaScript({ m: out });
}

function* gatherMoments(
  { rows, cols, data }: DenseData,
  into: Partial<Moments>,
): Steps<Float64Array> {
  const { means = new Float64Array(cols), variances = new Float64Array(cols) } = into;
  means.fill(0);
  variances.fill(0);
  // Measured from the first row, a constant column sums to exactly zero.
  yield* eachIndex(rows, cols, (i) => {
    for (let j = 0, at = i * cols; j < cols; j++, at++) means[j] += data[at] - data[j];
  });
  for (let j = 0; j < cols; j++) means[j] = data[j] + means[j] / rows;
  yield* eachIndex(rows, cols, (i) => {
    for (let j = 0, at = i * cols; j < cols; j++, at++) {
      const centred = data[at] - means[j];
      variances[j] += centred * centred;
    }
  });
  for (let j = 0; j < cols; j++) variances[j] /= rows;
  return means;
}

export const columnMoments = kernel('columnMoments', (input: Moments & { x: DenseData }) =>
  gatherMoments(input.x, input),
);

/** out = AAᵀ, for A = (x − its column means)·scale. Without `center`: no means, and no moments. */
export const denseRowGram = kernel(
  'denseRowGram',
  function* (input: FirstPass & { center: boolean }) {
    const { x, scale, center } = input;
    const mean = center ? yield* gatherMoments(x, input) : undefined;
    yield* sumInto(rowsOf({ x, mean, scale }), center, input);
  },
);

function foldedRows(
  { cols, rows, data }: DenseData,
  mean: Float64Array,
  weights: Float64Array,
  size: number,
): Vectors {
  return {
    count: rows,
    length: size,
    pack(first, count, from, depth, block) {
      block.fill(0);
      for (let i = 0; i < count; i++) {
        const row = (first + i) * cols;
        for (let start = from; start < cols; start += size) {
          const end = Math.min(cols, start + depth);
          for (let j = start, to = i * depth; j < end; j++)
            block[to++] += (data[row + j] - mean[j]) * weights[j];
        }
      }
    },
  };
}

/** What each column is multiplied by as it is folded: its scale, with a random sign. */
export function* foldingWeights(
  cols: number,
  signs: RandomKey,
  scale: Float64Array | undefined,
): Steps<Float64Array> {
  const weights = new Float64Array(cols);
  const bits = new Uint32Array(4);
  yield* eachIndex(cols, 4, (j) => {
    if (j % 128 === 0) philox(signs, j / 128, bits);
    weights[j] = (1 - 2 * ((bits[(j >>> 5) % 4] >>> (j % 32)) & 1)) * (scale ? scale[j] : 1);
  });
  return weights;
}

/**
 * `denseRowGram` to about four digits, after folding the columns into `size`: column j is added,
 * with a random sign, to column j mod size. With a size of x.cols or more, nothing is folded.
 * With 8 `bits` it settles for two digits, which is faster on some CPUs.
 */
export const roughRowGram = kernel(
  'roughRowGram',
  function* (input: FirstPass & { size: number; signs: RandomKey; bits: GramBits }) {
    const { x, scale, size, signs } = input;
    const mean = yield* gatherMoments(x, input);
    const weights = yield* foldingWeights(x.cols, signs, scale);
    yield* sumInto(foldedRows(x, mean, weights, Math.min(size, x.cols)), true, input);
  },
);

/** out = AᵀA. If `rough`, about four digits are enough, which is faster on most engines. */
export const denseColumnGram = kernel(
  'denseColumnGram',
  (input: DenseView & GramOutput & { rough?: boolean }) => sumInto(columnsOf(input), false, input),
);
