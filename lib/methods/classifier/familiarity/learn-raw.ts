// What the training rows of a matrix are like before the stages.
import type { Backend } from '../../../backend/backend.js';
import { viewRows } from '../../../backend/kernels/preprocess.js';
import { squaredDistances } from '../../../backend/row-lengths.js';
import { type Matrix, zeros } from '../../../core/matrix.js';
import type { RowWeights } from '../../../core/weights.js';
import { viewOf } from '../../../features/passes.js';
import type { LearntStage } from '../../../features/stage.js';
import { withBlocks } from '../../../operator/blocks.js';
import { viewSparse } from '../../../operator/view.js';
import { eachRawBlock, isSparseRaw, type RawMatrix } from '../../../operator/viewed.js';
import type { FitSetup } from '../../../search/setup.js';
import { countOutliers, rankQuantilesIn } from './outliers.js';
import type { OrdinaryRows } from './signs.js';
import { quantilesOf } from './summaries.js';

// The pass that measures raw lengths must write something, and folds that into so few columns.
const throwawayWidth = 64;
// With fewer, the rows set the bounds themselves, and none of them could be an outlier.
const fewestRowsForOutliers = 20;

/** The lengths of the rising rows as they were given, with their columns' means in their gaps. */
async function rawLengths(
  backend: Backend,
  { x, profile }: FitSetup,
  rows: Int32Array,
): Promise<Float64Array> {
  const view = viewOf([{ name: 'fill', learnt: { fill: profile?.means } }], x.cols);
  if (isSparseRaw(x)) {
    const filled = await backend.perform(viewSparse(x, view, rows));
    return (await backend.perform(squaredDistances(filled))).map(Math.sqrt);
  }
  const squares = new Float64Array(rows.length);
  await withBlocks(backend, x, (eachBlock) =>
    eachBlock({ rows, left: 0, cols: x.cols }, (block) => {
      const { first, rows: own } = block;
      const out = zeros(own.length, Math.min(x.cols, throwawayWidth));
      const into = { out, squares: squares.subarray(first, first + own.length) };
      return backend.run(viewRows, { ...view, ...block, ...into });
    }),
  );
  return squares.map((sum) => Math.sqrt(Math.min(sum, Number.MAX_VALUE)));
}

async function mostOutliersIn(backend: Backend, x: RawMatrix, quantiles: Matrix): Promise<number> {
  let most = 0;
  await eachRawBlock(backend, x, async (block) => {
    const counts = await backend.perform(countOutliers(block, quantiles));
    most = counts.reduce((a, b) => Math.max(a, b), most);
  });
  return most;
}

/** `weights` are those of the rising `rows`. */
export async function learnRawRows(
  backend: Backend,
  setup: FitSetup,
  stages: readonly LearntStage[],
  rows: Int32Array,
  weights: RowWeights | undefined,
): Promise<OrdinaryRows['raw']> {
  const lengths = await rawLengths(backend, setup, rows);
  const sorted = lengths.toSorted();
  const quantiles = rankQuantilesIn(stages);
  const countsOutliers = quantiles && (weights?.total ?? rows.length) >= fewestRowsForOutliers;
  return {
    shortest: sorted[0],
    usual: quantilesOf(lengths, weights, 1)[0],
    longest: sorted[rows.length - 1],
    hasNegative: setup.profile?.hasNegative ?? false,
    ...(countsOutliers && { mostOutliers: await mostOutliersIn(backend, setup.x, quantiles) }),
  };
}
