// Operators over preprocessed data. Dense data is preprocessed a panel at a time, on every pass.
import { scaleRows } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import type { Moments } from '../backend/kernels/dense-gram.js';
import { unitFactor, viewRows } from '../backend/kernels/preprocess.js';
import { requireMemory } from '../backend/memory.js';
import type { Data, Matrix, SparseMatrix } from '../core/matrix.js';
import { allocate, Reusable, rowRange, zeros } from '../core/matrix.js';
import { type RowWeights, weightsAmong } from '../core/weights.js';
import { type BlockReader, type DenseSource, eachRowBlock, withBlocks } from './blocks.js';
import { ExternalMatrix, ExternalOperator } from './external.js';
import type { DataOperator } from './operator.js';
import { type Panel, type Paneled, type PanelUse, runOnPanels } from './panels.js';
import type { Pass, PassResult } from './pass.js';
import { SparseOperator } from './sparse.js';
import { onlyCentered } from './statistics.js';
import { type View, viewSparse } from './view.js';
import { WeightedOperator } from './weighted.js';

/** Data as the user gave it, gaps included. A sparse matrix has no repeated entries. */
export type RawMatrix = DenseSource | SparseMatrix;

export function isSparseRaw(x: RawMatrix): x is SparseMatrix {
  return 'indptr' in x;
}

/** Visits all of x in blocks of whole rows, each with the number of its first. Data in memory is one block. */
export function eachRawBlock(
  backend: Backend,
  x: RawMatrix,
  visit: (block: Data, first: number) => Promise<void>,
): Promise<unknown> {
  if (isSparseRaw(x)) return visit(x, 0);
  return eachRowBlock(backend, x, (block) => visit(block.x, block.first));
}

/** Some rising rows of raw data, seen through a view. */
export interface ViewedRows<X = RawMatrix> {
  x: X;
  view: View;
  rows: Int32Array;
  /** Of all the rows of x. Only an operator heeds them. */
  rowWeights?: RowWeights;
}

// Two panels are about a twelfth of the data, within these bounds on one panel's entries.
const panelsInData = 24;
const [leastPanel, largestPanel] = [2 ** 19, 2 ** 22];
// The Gram kernels work on this many columns at once, and pad a panel to a multiple.
const gramDepth = 512;
// Lengths are measured by a pass whose other result is folded into so few columns, and dropped.
const throwawayWidth = 64;

/** Writes a rectangle of the viewed rows to `out`, and returns their sums of squares within it. */
async function viewPanel(
  backend: Backend,
  eachBlock: BlockReader,
  { view, rows }: ViewedRows<DenseSource>,
  { top, left, cols }: Panel,
  out: Matrix,
  allFactors?: Float64Array,
): Promise<Float64Array> {
  const squares = new Float64Array(out.rows);
  const [fill, weights] = [view.fill, view.weights].map((all) => all.subarray(left, left + cols));
  await eachBlock({ rows: rows.subarray(top, top + out.rows), left, cols }, (block) => {
    const [begin, end] = [block.first, block.first + block.rows.length];
    return backend.run(viewRows, {
      ...block,
      fill,
      weights,
      root: view.root,
      factors: allFactors?.subarray(top + begin, top + end),
      out: rowRange(out, begin, end),
      squares: squares.subarray(begin, end),
    });
  });
  return squares;
}

/** Writes whole rows to `out`, in one pass. If that is narrower, the columns wrap round and add up. */
export async function foldViewed(
  backend: Backend,
  viewed: ViewedRows<DenseSource>,
  out: Matrix,
): Promise<Matrix> {
  const whole = { top: 0, left: 0, rows: out.rows, cols: viewed.x.cols };
  const squares = await withBlocks(backend, viewed.x, (eachBlock) =>
    viewPanel(backend, eachBlock, viewed, whole, out),
  );
  return viewed.view.unitRows ? scaleRows(backend, squares.map(unitFactor), out, out) : out;
}

export function copyViewed(backend: Backend, viewed: ViewedRows): Promise<Data> {
  const { x, view, rows } = viewed;
  if (isSparseRaw(x)) return backend.perform(viewSparse(x, view, rows));
  requireMemory(
    8 * rows.length * x.cols,
    `A preprocessed copy of ${rows.length} rows`,
    "Pass kernel: 'linear', and no representation or loss",
  );
  return foldViewed(backend, { ...viewed, x }, zeros(rows.length, x.cols));
}

/** The two panels that a pass writes in turn. Operators that never run at once may share them. */
export type PanelMemory = readonly [Reusable, Reusable];

export function panelMemory(): PanelMemory {
  return [new Reusable(), new Reusable()];
}

class ViewedMatrix extends ExternalMatrix implements Paneled {
  readonly rows: number;
  readonly cols: number;
  readonly itemBytes = 8;
  readonly #viewed: ViewedRows<DenseSource>;
  readonly #memory: PanelMemory;
  readonly #panelEntries: number;
  #unitFactors: Float64Array | undefined;

  constructor(viewed: ViewedRows<DenseSource>, memory: PanelMemory) {
    super();
    this.rows = viewed.rows.length;
    this.cols = viewed.x.cols;
    this.#viewed = viewed;
    this.#memory = memory;
    const wanted = Math.min(
      largestPanel,
      Math.max(leastPanel, (this.rows * this.cols) / panelsInData),
    );
    const step = gramDepth * Math.min(this.rows, this.cols);
    this.#panelEntries = step <= largestPanel ? step * Math.ceil(wanted / step) : wanted;
  }

  bufferBytes(): number {
    const { x } = this.#viewed;
    const own = 2 * 8 * Math.min(this.#panelEntries, this.rows * this.cols);
    return own + (x instanceof ExternalMatrix ? x.bufferBytes() : 0);
  }

  runPass(backend: Backend, pass: Pass): Promise<PassResult> {
    return this.withPanels(backend, (reader) => runOnPanels(backend, pass, reader));
  }

  withPanels<Result>(backend: Backend, use: PanelUse<Result>): Promise<Result> {
    const viewed = this.#viewed;
    const { rows, cols } = this;
    return withBlocks(backend, viewed.x, async (eachBlock) => {
      if (viewed.view.unitRows) this.#unitFactors ??= await this.#measureRows(backend, eachBlock);
      const read = async (panel: Panel, slot: number): Promise<Matrix> => {
        const out = this.#memory[slot].shaped(panel.rows, panel.cols);
        await viewPanel(backend, eachBlock, viewed, panel, out, this.#unitFactors);
        return out;
      };
      return use({ rows, cols, panelEntries: this.#panelEntries, read });
    });
  }

  async #measureRows(backend: Backend, eachBlock: BlockReader): Promise<Float64Array> {
    const factors = new Float64Array(this.rows);
    const step = leastPanel / throwawayWidth;
    for (let top = 0; top < this.rows; top += step) {
      const panel = { top, left: 0, rows: Math.min(step, this.rows - top), cols: this.cols };
      const out = this.#memory[0].shaped(panel.rows, Math.min(throwawayWidth, this.cols));
      const squares = await backend.progress.quietly(() =>
        viewPanel(backend, eachBlock, this.#viewed, panel, out),
      );
      factors.set(squares.map(unitFactor), top);
    }
    return factors;
  }
}

/** Some rising rows as they are, in panels of doubles that their reader may overwrite. */
export function unchangedRows(x: DenseSource, rows: Int32Array): ExternalMatrix & Paneled {
  const [fill, weights] = [NaN, 1].map((value) => allocate(Float64Array, x.cols).fill(value));
  const view = { fill, weights, root: false, unitRows: false };
  return new ViewedMatrix({ x, view, rows }, panelMemory());
}

/** The centred operator. The `moments` of dense viewed rows without weights save it a pass. */
export async function openViewed(
  backend: Backend,
  viewed: ViewedRows,
  memory = panelMemory(),
  moments?: Moments,
): Promise<DataOperator> {
  const { x, view, rows, rowWeights } = viewed;
  const weights = rowWeights && (await backend.perform(weightsAmong(rowWeights, rows)));
  if (isSparseRaw(x)) {
    const copy = await backend.perform(viewSparse(x, view, rows));
    return SparseOperator.open(backend, copy, onlyCentered, weights);
  }
  const matrix = new ViewedMatrix({ ...viewed, x }, memory);
  const operator = new ExternalOperator(backend, matrix, onlyCentered);
  // Data on disk takes the time of its reading. In memory each entry is read, written to a panel, and read again.
  const reading =
    x instanceof ExternalMatrix
      ? { itemBytes: x.itemBytes }
      : { itemBytes: 3 * 8, bufferBytes: undefined };
  Object.assign(operator.storage, reading);
  if (weights) return WeightedOperator.open(operator, matrix, weights);
  if (moments) await operator.statisticsFrom(moments);
  return operator;
}
