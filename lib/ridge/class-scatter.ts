// One pass over tall data that gives all that RFDA needs of it. The means are not known until its
// end, so it sums the rows less a guess at them, and corrects the sums after.
import { addTo, multiply, scaleRows, transpose } from '../backend/algebra.js';
import { classSums, denseColumnGram } from '../backend/kernels/dense-gram.js';
import { mirror } from '../backend/kernels/elementwise.js';
import type { EncodedLabels } from '../core/labels.js';
import { type DenseData, type Matrix, rowRange, rowVector, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type DataOperator, isWide, type RowReader } from '../operator/operator.js';
import { emptyMoments } from '../operator/statistics.js';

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
function* guessMeans({ rows, cols, data }: DenseData): Steps<Float64Array> {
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

/** For a centred A. The Gram matrix is nearly all of the pass's work. */
export async function gatherScatter(
  { backend, cols }: DataOperator,
  reader: RowReader,
  { codes, counts }: EncodedLabels,
  { wantsGram }: { wantsGram: boolean },
): Promise<ClassScatter> {
  const [rows, classes] = [codes.length, counts.length];
  const gram = wantsGram ? zeros(cols, cols) : undefined;
  const sums = zeros(classes + 1, cols);
  let more: Matrix | undefined;
  let guess: Float64Array = new Float64Array(0);
  await reader.eachBlock(async (x, top) => {
    if (top === 0) guess = await backend.perform(guessMeans(x));
    const out = top === 0 ? sums : (more ??= zeros(classes + 1, cols));
    await backend.run(classSums, { x, mean: guess, codes: codes.subarray(top, top + x.rows), out });
    if (out !== sums) await addTo(backend, sums, 1, out);
    if (gram) await backend.run(denseColumnGram, { x, mean: guess, out: gram, accumulate: true });
  });

  const byClass = rowRange(sums, 0, classes);
  const shares = rowVector(new Float64Array(classes).fill(1 / rows));
  // How far each mean lies from its guess.
  const { data: misses } = await multiply(backend, shares, byClass);
  const moments = emptyMoments(cols);
  misses.forEach((miss, j) => {
    moments.means[j] = guess[j] + miss;
    moments.variances[j] = sums.data[classes * cols + j] / rows - miss * miss;
  });
  const { scale, squaredNorm } = await reader.statisticsFrom(moments);
  const sizes = { rows: classes, cols: 1, data: Float64Array.from(counts) };
  await multiply(backend, sizes, rowVector(misses), { alpha: -1, beta: 1, out: byClass });
  const perRoot = sizes.data.map((size) => 1 / Math.sqrt(size));
  const between = await transpose(backend, await scaleRows(backend, perRoot, byClass, byClass));
  if (scale) await scaleRows(backend, scale, between, between);
  if (gram) {
    const missed = rowVector(misses);
    await multiply(backend, missed, missed, { transposeA: true, alpha: -rows, beta: 1, out: gram });
    if (scale) await backend.perform(scaleLower(gram, scale));
    await backend.run(mirror, { m: gram });
  }
  const excess = misses.reduce((sum, miss, j) => sum + rows * (miss * (scale?.[j] ?? 1)) ** 2, 0);
  return { between, gram, summedSquares: squaredNorm + excess };
}
