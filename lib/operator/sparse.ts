import { multiply } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { blameNonFinite } from '../backend/inspect.js';
import { scaleRows } from '../backend/kernels/elementwise.js';
import {
  addColumnSquares,
  orderByFullness,
  scaleSparse,
  sparseRowMoments,
} from '../backend/kernels/sparse-layout.js';
import { sparseSweep } from '../backend/kernels/sparse-products.js';
import { requireMemory } from '../backend/memory.js';
import {
  type OwnSparse,
  sparseGram,
  sparseTimes,
  takeSparseRows,
  transposeSparse,
} from '../backend/sparse-algebra.js';
import { centerWeighedGram } from '../backend/weighted-algebra.js';
import type { Matrix, SparseMatrix } from '../core/matrix.js';
import { allocate, countingUp, sparseTop, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { weightOfAll } from '../core/total-weight.js';
import type { RowWeights } from '../core/weights.js';
import { applySketch } from '../sketch/sketch.js';
import type { SketchSpec } from '../sketch/spec.js';
import { type DataOperator, keepCentered, type SparseStorage } from './operator.js';
import {
  type ColumnStatistics,
  emptyMoments,
  type Preparation,
  summarize,
  weighedStatistics,
} from './statistics.js';
import { sparseMoments } from './weighted-moments.js';

// So many of the fullest columns are ranked by weight: twice what a preconditioner ever keeps.
const rankedColumns = 8192;

/** Sorts `order` by the columns' sums of squares, heaviest first, and returns those sums. */
function* rankByWeight({ data, indptr }: OwnSparse, order: Int32Array): Steps<Float64Array> {
  const squares = new Float64Array(order.length);
  yield* eachIndex(order.length, data.length / order.length, (k) => {
    let sum = 0;
    for (let at = indptr[order[k]]; at < indptr[order[k] + 1]; at++) sum += data[at] * data[at];
    squares[k] = sum;
  });
  const places = countingUp(order.length).sort((a, b) => squares[b] - squares[a]);
  order.set(places.map((k) => order[k]));
  return squares.sort().reverse();
}

/** Most columns of text are empty or hold one entry, and add at most a diagonal to AAᵀ. */
async function sortColumns(backend: Backend, columns: OwnSparse): Promise<SparseStorage> {
  const order = allocate(Int32Array, columns.rows);
  const histogram = allocate(Int32Array, columns.cols + 1);
  await backend.run(orderByFullness, { x: columns, order, histogram });
  const used = columns.rows - histogram[0];
  const shared = used - histogram[1];
  const stored = columns.data.length;
  const fullest = order.subarray(0, Math.min(shared, rankedColumns));
  const columnSquares = await backend.perform(rankByWeight(columns, fullest));
  const sorted = await takeSparseRows(backend, columns, order.subarray(0, used), stored);
  const ownSquares = new Float64Array(columns.cols);
  const singles = { ...sorted, rows: used - shared, indptr: sorted.indptr.subarray(shared) };
  await backend.run(addColumnSquares, { x: singles, sums: ownSquares });
  return {
    kind: 'sparse',
    sharedColumns: sparseTop(sorted, shared),
    columnSquares,
    ownSquares,
    histogram,
    stored,
  };
}

/** An operator's three copies of X, at 12 bytes an entry, and six numbers for each column. */
export function indexingBytes({ data, cols }: SparseMatrix): number {
  return 36 * data.length + 48 * cols;
}

interface Parts {
  /** Bᵀ, where B is X with its columns scaled, its full columns centred, and its rows weighed. */
  columns: OwnSparse;
  statistics: ColumnStatistics;
  storage: SparseStorage;
  weights: RowWeights | undefined;
}

/**
 * Sparse data. Centring would fill it in, so A is kept as HB, where H subtracts the mean of n
 * numbers, and H is applied to the small side of each product.
 */
export class SparseOperator implements DataOperator {
  readonly backend: Backend;
  readonly rows: number;
  readonly cols: number;
  readonly centered: boolean;
  readonly weights: RowWeights | undefined;
  readonly storage: SparseStorage;
  readonly #parts: Parts;
  #byRow: OwnSparse | undefined;

  static async open(
    backend: Backend,
    x: SparseMatrix,
    preparation: Preparation,
    weights?: RowWeights,
  ): Promise<SparseOperator> {
    requireMemory(indexingBytes(x), 'Indexing the columns of X', 'Use fewer columns or rows');
    const columns = await transposeSparse(backend, x);
    const moments = emptyMoments(x.cols);
    await (weights
      ? backend.perform(sparseMoments(columns, weights, moments))
      : backend.run(sparseRowMoments, { x: columns, center: preparation.center, ...moments }));
    const summary = await summarize(backend, moments, preparation, {
      rows: x.rows,
      blame: () => backend.perform(blameNonFinite(x, 'X')),
      eachBlock: (visit) => visit(x),
    });
    const statistics = weights
      ? weighedStatistics(summary, weights.each.length, weights.total)
      : summary;
    const [rowFactors, columnFactors] = [statistics.scale, weights?.roots];
    if (rowFactors ?? columnFactors)
      await backend.run(scaleSparse, { x: columns, rowFactors, columnFactors });
    const storage = await sortColumns(backend, columns);
    const parts = { columns, statistics, storage, weights };
    return new SparseOperator(backend, preparation.center, parts);
  }

  private constructor(backend: Backend, centered: boolean, parts: Parts) {
    this.backend = backend;
    this.rows = parts.columns.cols;
    this.cols = parts.columns.rows;
    this.centered = centered;
    this.weights = parts.weights;
    this.storage = parts.storage;
    this.#parts = parts;
  }

  rowEnergy(): number {
    return this.#parts.statistics.squaredNorm / this.rows;
  }

  statistics(): Promise<ColumnStatistics> {
    return Promise.resolve(this.#parts.statistics);
  }

  async rowGram(): Promise<Matrix> {
    const { sharedColumns, ownSquares } = this.storage;
    const gram = await sparseGram(
      this.backend,
      await transposeSparse(this.backend, sharedColumns),
      sharedColumns,
    );
    ownSquares.forEach((square, i) => (gram.data[i * this.rows + i] += square));
    return this.centered ? centerWeighedGram(this.backend, gram, this.weights) : gram;
  }

  async columnGram(): Promise<Matrix> {
    const out = await sparseGram(this.backend, this.#parts.columns, await this.#rowsOfB());
    if (!this.centered) return out;
    const data = this.weights?.roots ?? allocate(Float64Array, this.rows).fill(1);
    const sums = await sparseTimes(this.backend, this.#parts.columns, {
      rows: this.rows,
      cols: 1,
      data,
    });
    return multiply(this.backend, sums, sums, {
      transposeB: true,
      alpha: -1 / weightOfAll(this),
      beta: 1,
      out,
    });
  }

  async sketched(sketch: SketchSpec): Promise<Matrix> {
    return keepCentered(
      this,
      await applySketch(this.backend, sketch, { x: await this.#rowsOfB() }),
    );
  }

  async times(m: Matrix): Promise<Matrix> {
    return keepCentered(this, await sparseTimes(this.backend, await this.#rowsOfB(), m));
  }

  transposeTimes(p: Matrix): Promise<Matrix> {
    return sparseTimes(this.backend, this.#parts.columns, p);
  }

  async sweep(
    p: Matrix,
    { out = zeros(p.rows, p.cols), projection }: { out?: Matrix; projection?: Matrix } = {},
  ): Promise<Matrix> {
    const { sharedColumns, ownSquares } = this.storage;
    if (projection) await sparseTimes(this.backend, this.#parts.columns, p, projection);
    await this.backend.run(sparseSweep, { x: sharedColumns, p, out });
    await this.backend.run(scaleRows, { factors: ownSquares, a: p, beta: 1, b: out, out });
    return keepCentered(this, out);
  }

  async #rowsOfB(): Promise<OwnSparse> {
    return (this.#byRow ??= await transposeSparse(this.backend, this.#parts.columns));
  }
}
