// One pass over tall data that gives all that RFDA needs of it. The means are not known until its
// end, so it sums the rows less a guess at them, and corrects the sums after.
import { addTo } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { classSums, denseColumnGram, type Moments } from '../backend/kernels/dense-gram.js';
import { mirror } from '../backend/kernels/elementwise.js';
import type { EncodedLabels } from '../core/labels.js';
import { type DenseData, type Matrix, rowRange, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type ColumnStatistics, emptyMoments } from './statistics.js';

export interface ClassScatter {
  /** AᵀΩ (d×c): each class's sum of the rows of A, over the root of its size. */
  between: Matrix;
  /** AᵀA */
  gram: Matrix;
  /** ‖A‖², and what the guess at the means added to it. Rounding is in proportion to this. */
  summedSquares: number;
}

/** Visits blocks of whole rows, each with the number of its first. */
export type RowBlocks = (visit: (x: DenseData, top: number) => Promise<void>) => Promise<void>;

export interface ScatterSource {
  backend: Backend;
  cols: number;
  eachBlock: RowBlocks;
  statisticsFrom: (moments: Moments) => Promise<ColumnStatistics>;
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
  return means;
}

/** How far each mean lies from its guess. */
function* missedMeans({ rows: classes, cols, data }: Matrix, rows: number): Steps<Float64Array> {
  const misses = new Float64Array(cols);
  yield* eachIndex(classes, cols, (k) => {
    for (let j = 0; j < cols; j++) misses[j] += data[k * cols + j];
  });
  return misses.map((sum) => sum / rows);
}

/** `knownGram`, if given, is AᵀA, and spares the pass nearly all its work. */
export async function gatherScatter(
  { backend, cols, eachBlock, statisticsFrom }: ScatterSource,
  { codes, counts }: EncodedLabels,
  knownGram?: Matrix,
): Promise<ClassScatter> {
  const [rows, classes] = [codes.length, counts.length];
  const gram = knownGram ?? zeros(cols, cols);
  const sums = zeros(classes + 1, cols);
  let more: Matrix | undefined;
  let guess: Float64Array = new Float64Array(0);
  await eachBlock(async (x, top) => {
    if (top === 0) guess = await backend.perform(guessMeans(x));
    const out = top === 0 ? sums : (more ??= zeros(classes + 1, cols));
    await backend.run(classSums, { x, mean: guess, codes: codes.subarray(top, top + x.rows), out });
    if (out !== sums) await addTo(backend, sums, 1, out);
    if (!knownGram)
      await backend.run(denseColumnGram, { x, mean: guess, out: gram, accumulate: true });
  });

  const misses = await backend.perform(missedMeans(rowRange(sums, 0, classes), rows));
  const moments = emptyMoments(cols);
  misses.forEach((miss, j) => {
    moments.means[j] = guess[j] + miss;
    moments.variances[j] = sums.data[classes * cols + j] / rows - miss * miss;
  });
  const { scale = new Float64Array(cols).fill(1), squaredNorm } = await statisticsFrom(moments);
  const between = zeros(cols, classes);
  const roots = Float64Array.from(counts, Math.sqrt);
  await backend.perform(
    eachIndex(cols, 8 * classes + cols, (j) => {
      for (let k = 0; k < classes; k++) {
        const centred = sums.data[k * cols + j] - counts[k] * misses[j];
        between.data[j * classes + k] = (centred * scale[j]) / roots[k];
      }
      for (let at = j * cols, i = 0; i <= j && !knownGram; i++, at++)
        gram.data[at] = (gram.data[at] - rows * misses[i] * misses[j]) * scale[i] * scale[j];
    }),
  );
  if (!knownGram) await backend.run(mirror, { m: gram });
  const excess = misses.reduce((sum, miss, j) => sum + rows * (miss * scale[j]) ** 2, 0);
  return { between, gram, summedSquares: squaredNorm + excess };
}
