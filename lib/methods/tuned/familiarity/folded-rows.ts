// One pass over some training rows, which gives all that is kept of their values.
import { scaleRows } from '../../../backend/algebra.js';
import type { Backend } from '../../../backend/backend.js';
import { unitFactor, viewRows } from '../../../backend/kernels/preprocess.js';
import { squaredDistances } from '../../../backend/row-lengths.js';
import { type Matrix, rowRange, zeros } from '../../../core/matrix.js';
import { inChunks } from '../../../core/steps.js';
import { type DenseSource, withBlocks } from '../../../operator/blocks.js';
import { viewSparse } from '../../../operator/view.js';
import { isSparseRaw, type ViewedRows } from '../../../operator/viewed.js';
import { fold, foldingSign } from './signs.js';

export interface FoldedView {
  folded: Matrix;
  /** Each row's sum of squares, before it is folded or brought to length 1. */
  squares: Float64Array;
}

// Folding into so many columns moves a squared distance by about 9% at most.
const foldedColumns = 256;

async function foldDense(
  backend: Backend,
  { x, view, rows }: ViewedRows<DenseSource>,
  width: number,
): Promise<FoldedView> {
  const [{ fill, root }, weights] = [view, new Float64Array(x.cols)];
  const signing = inChunks(x.cols, 8, (begin, end) => {
    for (let j = begin; j < end; j++) weights[j] = foldingSign(j) * view.weights[j];
  });
  await backend.perform(signing);
  const [folded, all] = [zeros(rows.length, width), new Float64Array(rows.length)];
  await withBlocks(backend, x, (eachBlock) =>
    eachBlock({ rows, left: 0, cols: x.cols }, (block) => {
      const [begin, end] = [block.first, block.first + block.rows.length];
      const [out, squares] = [rowRange(folded, begin, end), all.subarray(begin, end)];
      return backend.run(viewRows, { ...block, fill, root, weights, out, squares });
    }),
  );
  return { folded, squares: all };
}

export async function foldView(
  backend: Backend,
  { x, view, rows }: ViewedRows,
): Promise<FoldedView> {
  const width = Math.min(x.cols, foldedColumns);
  let result: FoldedView;
  if (isSparseRaw(x)) {
    const viewed = await backend.perform(viewSparse(x, { ...view, unitRows: false }, rows));
    const squares = await backend.perform(squaredDistances(viewed));
    result = { squares, folded: await backend.perform(fold(viewed, width)) };
  } else result = await foldDense(backend, { x, view, rows }, width);
  const { folded, squares } = result;
  if (view.unitRows) await scaleRows(backend, squares.map(unitFactor), folded, folded);
  return result;
}
