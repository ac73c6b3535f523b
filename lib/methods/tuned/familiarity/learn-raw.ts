// What the training rows of a matrix are like before the stages.
import type { Backend } from '../../../backend/backend.js';
import type { Matrix } from '../../../core/matrix.js';
import type { RowWeights } from '../../../core/weights.js';
import { viewOf } from '../../../features/passes.js';
import type { LearntStage } from '../../../features/stage.js';
import { fill } from '../../../features/stages/fill.js';
import { eachRawBlock, type RawMatrix } from '../../../operator/viewed.js';
import type { FitSetup } from '../../../search/setup.js';
import { foldView } from './folded-rows.js';
import { countOutliers, rankQuantilesIn } from './outliers.js';
import { onlyView, sizeFrom } from './raw-signs.js';
import type { OrdinaryRows } from './signs.js';
import { quantilesOf } from './summaries.js';

// With fewer, the rows set the bounds themselves, and none of them could be an outlier.
const fewestRowsForOutliers = 20;

async function mostOutliersIn(backend: Backend, x: RawMatrix, quantiles: Matrix): Promise<number> {
  let most = 0;
  await eachRawBlock(backend, x, async (block) => {
    const counts = await backend.perform(countOutliers(block, quantiles));
    most = counts.reduce((a, b) => Math.max(a, b), most);
  });
  return most;
}

/** Some rising rows. `squares` are from the last view of the stages. */
interface MeasuredRows {
  stages: readonly LearntStage[];
  rows: Int32Array;
  squares: Float64Array;
  weights: RowWeights | undefined;
}

async function sizesOf(
  backend: Backend,
  { x, profile }: FitSetup,
  { stages, rows, squares }: MeasuredRows,
): Promise<Float64Array> {
  const only = onlyView(stages, x.cols);
  if (only) return squares.map((sum) => sizeFrom(sum, only.root));
  const view = viewOf([{ name: fill.name, learnt: { fill: profile?.means } }], x.cols);
  return (await foldView(backend, { x, view, rows })).squares.map((sum) => sizeFrom(sum, false));
}

export async function learnRawRows(
  backend: Backend,
  setup: FitSetup,
  measured: MeasuredRows,
): Promise<OrdinaryRows['raw']> {
  const { stages, rows, weights } = measured;
  const sizes = await sizesOf(backend, setup, measured);
  const sorted = sizes.toSorted();
  const quantiles = rankQuantilesIn(stages);
  const countsOutliers = quantiles && (weights?.total ?? rows.length) >= fewestRowsForOutliers;
  return {
    smallest: sorted[0],
    usual: quantilesOf(sizes, weights, 1)[0],
    largest: sorted[rows.length - 1],
    hasNegative: setup.profile?.hasNegative ?? false,
    ...(countsOutliers && { mostOutliers: await mostOutliersIn(backend, setup.x, quantiles) }),
  };
}
