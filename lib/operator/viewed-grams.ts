// Several views of dense data in memory, opened by one pass that also makes their Gram matrices.
import type { Backend } from '../backend/backend.js';
import { viewedGrams, viewedTransposeTimes } from '../backend/kernels/viewed-products.js';
import { type DenseData, type Matrix, zeros } from '../core/matrix.js';
import { type DataOperator, replacing } from './operator.js';
import { emptyMoments } from './statistics.js';
import type { View } from './view.js';
import { openViewed, type PanelMemory } from './viewed.js';

/** For each view of the rising `rows`, its centred operator and its AAᵀ. */
export async function openWithGrams(
  backend: Backend,
  { x, rows }: { x: DenseData; rows: Int32Array },
  views: readonly View[],
  memory: PanelMemory,
): Promise<{ operator: DataOperator; gram: Matrix }[]> {
  const made = views.map((view) => ({
    ...view,
    ...emptyMoments(x.cols),
    factors: new Float64Array(rows.length),
    gram: zeros(rows.length, rows.length),
  }));
  await backend.run(viewedGrams, { x, rows, views: made });
  const opened = [];
  for (const [k, own] of made.entries()) {
    const { fill, weights, root, factors, means: mean, gram } = own;
    const transposeTimes = async (p: Matrix): Promise<Matrix> => {
      const out = zeros(x.cols, p.cols);
      await backend.run(viewedTransposeTimes, {
        x,
        rows,
        fill,
        weights,
        root,
        factors,
        mean,
        p,
        out,
      });
      return out;
    };
    const paneled = await openViewed(backend, { x, rows, view: views[k] }, memory, own);
    opened.push({ operator: replacing(paneled, { transposeTimes }), gram });
  }
  return opened;
}
