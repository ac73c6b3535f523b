// One pass over tall data that gives all that RFDA needs of it. The means are not known until its
// end, so it sums the rows less a guess at them, and corrects the sums after.
import { addTo, multiply, scaleRows, transpose } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { classSums } from '../backend/kernels/class-sums.js';
import { denseColumnGram } from '../backend/kernels/dense-gram.js';
import { mirror } from '../backend/kernels/elementwise.js';
import { addOuterProduct } from '../backend/weighted-algebra.js';
import type { EncodedLabels } from '../core/labels.js';
import { type DenseData, type Matrix, rowRange, rowVector, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type DataOperator, isWide, type RowReader } from '../operator/operator.js';
import { type ColumnStatistics, emptyMoments } from '../operator/statistics.js';

export interface ClassScatter {
  /** AᵀΩ (d×c): each class's sum of the rows of A, over the root of its size. */
  between: Matrix;
  /** AᵀA, if it was asked for. */
  gram: Matrix | undefined;
  /** ‖A‖², and what the guess at the means added to it. Rounding is in proportion to this. */
  summedSquares: number;
}

const sampledRows = 16;

/** Measured from the first row, a constant column's mean is exact. */
export function* guessMeans({ rows, cols, data }: DenseData): Steps<Float64Array> {
  const means = new Float64Array(cols);
  yield* eachIndex(cols, sampledRows, (j) => {
    for (let sample = 1; sample < sampledRows; sample++)
      means[j] += data[Math.floor((sample * rows) / sampledRows) * cols + j] - data[j];
    means[j] = data[j] + means[j] / sampledRows;
  });
  // Bytes that stay whole are multiplied exactly in 16 bits, at three times the speed.
  return data.BYTES_PER_ELEMENT === 1 ? means.map(Math.round) : means;
}

/** Multiplies each row and each column of the lower triangle by its factor. */
function scaleLower({ rows, data }: Matrix, factors: Float64Array): Steps {
  return eachIndex(rows, rows, (i) => {
    for (let j = 0; j <= i; j++) data[i * rows + j] *= factors[i] * factors[j];
  });
}

/** Set for tall data that can be read by rows, whose class sums need no Ω. */
export function rowReaderOf(operator: DataOperator): RowReader | undefined {
  const { storage } = operator;
  return !isWide(operator) && storage.kind === 'dense' ? storage.byRows : undefined;
}

/** Sums over the rows, each less an origin that lies near their mean. */
export interface ShiftedSums {
  origin: Float64Array;
  /** How many rows each class has, if each counts as its weight. */
  sizes: Float64Array;
  /** c×d: the sum of each class's rows. */
  sums: Matrix;
  /** Each column's sum of squares. */
  squares: Float64Array;
  /** d×d, in the lower triangle: the sums of the columns' products. */
  products: Matrix | undefined;
}

/** Corrects the sums to the means, and scales them as the statistics say. It overwrites them. */
export async function centerSums(
  backend: Backend,
  { origin, sizes, sums, squares, products: gram }: ShiftedSums,
  statisticsFrom: RowReader['statisticsFrom'],
): Promise<ClassScatter & { statistics: ColumnStatistics }> {
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const shares = rowVector(new Float64Array(sizes.length).fill(1 / total));
  // How far each mean lies from the origin.
  const missed = await multiply(backend, shares, sums);
  const moments = emptyMoments(origin.length);
  missed.data.forEach((miss, j) => {
    moments.means[j] = origin[j] + miss;
    moments.variances[j] = squares[j] / total - miss * miss;
  });
  const statistics = await statisticsFrom(moments);
  const { scale, squaredNorm } = statistics;
  await addOuterProduct(backend, sums, -1, [sizes, missed.data]);
  const perRoot = sizes.map((size) => 1 / Math.sqrt(size));
  const between = await transpose(backend, await scaleRows(backend, perRoot, sums, sums));
  if (scale) await scaleRows(backend, scale, between, between);
  if (gram) {
    await multiply(backend, missed, missed, {
      transposeA: true,
      alpha: -total,
      beta: 1,
      out: gram,
    });
    if (scale) await backend.perform(scaleLower(gram, scale));
    await backend.run(mirror, { m: gram });
  }
  const excess = missed.data.reduce(
    (sum, miss, j) => sum + total * (miss * (scale?.[j] ?? 1)) ** 2,
    0,
  );
  return { between, gram, summedSquares: squaredNorm + excess, statistics };
}

/** For a centred A. The Gram matrix is nearly all of the pass's work. */
export async function gatherScatter(
  { backend, cols }: DataOperator,
  reader: RowReader,
  { codes, counts }: EncodedLabels,
  { wantsGram }: { wantsGram: boolean },
): Promise<ClassScatter> {
  const classes = counts.length;
  const products = wantsGram ? zeros(cols, cols) : undefined;
  const all = zeros(classes + 1, cols);
  let more: Matrix | undefined;
  let origin: Float64Array = new Float64Array(0);
  await reader.eachBlock(async (x, top) => {
    if (top === 0) origin = await backend.perform(guessMeans(x));
    const out = top === 0 ? all : (more ??= zeros(classes + 1, cols));
    await backend.run(classSums, {
      x,
      mean: origin,
      codes: codes.subarray(top, top + x.rows),
      out,
    });
    if (out !== all) await addTo(backend, all, 1, out);
    if (products)
      await backend.run(denseColumnGram, { x, mean: origin, out: products, accumulate: true });
  });
  const [sums, squares] = [rowRange(all, 0, classes), all.data.subarray(classes * cols)];
  const shifted = { origin, sizes: Float64Array.from(counts), sums, squares, products };
  return centerSums(backend, shifted, (moments) => reader.statisticsFrom(moments));
}
