// Applies any sketch whose rows can be made on demand, a block of them at a time.
import { multiply } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import type { DenseView } from '../backend/kernels/blocked-product.js';
import type { RowChoice } from '../backend/kernels/sketch-rows.js';
import { gatherColumns } from '../backend/kernels/gather-columns.js';
import { addTransposeTimes } from '../backend/kernels/sketch-rows.js';
import { scaleSparse } from '../backend/kernels/sparse-layout.js';
import { requireMemory } from '../backend/memory.js';
import { type OwnSparse, takeSparseRows, transposeSparse } from '../backend/sparse-algebra.js';
import type { DenseData, Matrix, SparseMatrix } from '../core/matrix.js';
import { isSparse, placesWhere, Reusable, rowRange } from '../core/matrix.js';
import { inBlocks, type PlacedView } from './family.js';

/** Fills `out` with the chosen rows of S. */
export type RowMaker = (rows: RowChoice, out: Matrix) => Promise<unknown>;

// The most numbers in a block of S, and in the panel of the data that meets it: 16 MB each.
const blockEntries = 2 ** 21;

function blockRows(width: number): number {
  return Math.max(1, Math.min(4096, Math.floor(blockEntries / width)));
}

/** Columns [begin, end) of A, in doubles. */
async function panelOf(
  backend: Backend,
  view: DenseView,
  [begin, end]: [number, number],
  room: Reusable,
): Promise<Matrix> {
  const columns = new Int32Array(end - begin).map((_, k) => begin + k);
  const weights = new Float64Array(columns.length).fill(1);
  const out = room.shaped(view.x.rows, columns.length);
  await backend.run(gatherColumns, { ...view, columns, weights, out });
  return out;
}

/** The columns of x·diag(scale), as rows. */
export async function scaledColumns(
  backend: Backend,
  x: SparseMatrix,
  scale?: Float64Array,
): Promise<OwnSparse> {
  const bytes = 16 * (x.data.length + x.cols);
  requireMemory(bytes, 'Indexing the columns of the data', 'Use fewer columns or rows');
  const columns = await transposeSparse(backend, x);
  if (scale) await backend.run(scaleSparse, { x: columns, rowFactors: scale });
  return columns;
}

/** Makes only the rows of S that meet a stored entry. */
async function sparseRight(
  backend: Backend,
  make: RowMaker,
  columns: OwnSparse,
  first: number,
  out: Matrix,
): Promise<void> {
  const { rows, indptr } = columns;
  const used = await backend.perform(placesWhere(rows, (j) => indptr[j + 1] > indptr[j]));
  const room = new Reusable();
  await inBlocks(backend, used.length, blockRows(out.cols), async (begin, end) => {
    const offsets = used.subarray(begin, end);
    const block = room.shaped(offsets.length, out.cols);
    await make({ first, offsets }, block);
    const t = await takeSparseRows(backend, columns, offsets);
    await backend.run(addTransposeTimes, { t, x: block, out });
  });
}

/** out += AS */
export async function rightByRows(
  backend: Backend,
  make: RowMaker,
  { x, mean, scale, firstColumn }: PlacedView,
  out: Matrix,
): Promise<void> {
  if (isSparse(x))
    return sparseRight(backend, make, await scaledColumns(backend, x, scale), firstColumn, out);
  const [blockRoom, panelRoom] = [new Reusable(), new Reusable()];
  await inBlocks(backend, x.cols, blockRows(out.cols), async (begin, end) => {
    const block = blockRoom.shaped(end - begin, out.cols);
    await make({ first: firstColumn + begin }, block);
    const height = Math.floor(blockEntries / block.rows);
    for (let top = 0; top < x.rows; top += height) {
      const bottom = Math.min(x.rows, top + height);
      const view = { x: rowRange(x, top, bottom), mean, scale };
      const panel = await panelOf(backend, view, [begin, end], panelRoom);
      await multiply(backend, panel, block, { beta: 1, out: rowRange(out, top, bottom) });
    }
  });
}

/** out += SᵀM */
export function leftByRows(
  backend: Backend,
  make: RowMaker,
  m: DenseData,
  out: Matrix,
): Promise<void> {
  const [blockRoom, panelRoom] = [new Reusable(), new Reusable()];
  return inBlocks(backend, m.rows, blockRows(Math.max(out.rows, m.cols)), async (begin, end) => {
    const block = blockRoom.shaped(end - begin, out.rows);
    await make({ first: begin }, block);
    const x = rowRange(m, begin, end);
    const panel =
      x.data instanceof Float64Array
        ? { ...x, data: x.data }
        : await panelOf(backend, { x }, [0, m.cols], panelRoom);
    await multiply(backend, block, panel, { transposeA: true, beta: 1, out });
  });
}
