import type { Backend } from '../backend/backend.js';
import type { GramBits } from '../backend/engine.js';
import type { Moments } from '../backend/kernels/dense-gram.js';
import type { OwnSparse } from '../backend/sparse-algebra.js';
import { centerWeighed } from '../backend/weighted-algebra.js';
import type { DenseData, Matrix } from '../core/matrix.js';
import type { RandomKey } from '../core/philox.js';
import type { RowWeights } from '../core/weights.js';
import type { SketchSpec } from '../sketch/spec.js';
import type { ColumnStatistics } from './statistics.js';

/**
 * All that a solver sees of the data: the n×d matrix A, which is X centred and perhaps scaled. A
 * is never formed. Where a method takes `out`, that may hold anything and receives the result.
 */
export interface DataOperator {
  readonly backend: Backend;
  readonly rows: number;
  readonly cols: number;
  readonly centered: boolean;
  /** With these, each row of A is multiplied by the root of its weight, and means are weighted. */
  readonly weights?: RowWeights;
  /** What the planner needs to know of how X is stored, and the shortcuts that this allows. */
  readonly storage: DenseStorage | SparseStorage;
  /** Whether `columnGram` takes no pass. */
  readonly holdsColumnGram?: boolean;
  /** Whether `rowGram` takes no pass. */
  readonly holdsRowGram?: boolean;

  /** Roughly ‖A‖²/n, if that can be had without a pass. It is for planning alone. */
  rowEnergy?(): number | undefined;
  /** How flat the spectrum is, from 0 to 1, by a sample of a millisecond. Also for planning. */
  unexplainedShare?(): number | undefined;
  /** Throws if X is not finite. Free after a row Gram, whose pass gathers them too. */
  statistics(): Promise<ColumnStatistics>;
  /** AAᵀ, which may be made in `room`. The caller owns it, as it does every Gram matrix here. */
  rowGram(room?: Matrix): Promise<Matrix>;
  /** AᵀA */
  columnGram(): Promise<Matrix>;
  /** AS */
  sketched(sketch: SketchSpec): Promise<Matrix>;
  /** AM */
  times(m: Matrix): Promise<Matrix>;
  /** AᵀP. If A is centred, P's columns must be, as must the next method's. */
  transposeTimes(p: Matrix): Promise<Matrix>;
  /** A(AᵀP), in one pass. `projection` receives AᵀP. */
  sweep(p: Matrix, into?: { out?: Matrix; projection?: Matrix }): Promise<Matrix>;
}

export interface DenseStorage {
  kind: 'dense';
  itemBytes: number;
  /** Whether the smaller Gram matrix can be summed exactly in integers, as that of bytes can. */
  hasWholeGram?: boolean;
  /** Set if every pass reads X from files: the memory that its buffers take. */
  bufferBytes?: number;
  /** The centred AAᵀ to a few digits, after folding the columns into `size`. See the kernel. */
  roughRowGram(how: { size: number; signs: RandomKey; bits: GramBits }): Promise<Matrix>;
  /** A quicker A(AᵀP) in 32-bit floats, for a P with orthonormal columns. */
  roughSweep?: (p: Matrix, out: Matrix) => Promise<Matrix>;
  /** AᵀA to about four digits. */
  roughColumnGram?: () => Promise<Matrix>;
  /** Set if X can be read in blocks of whole rows. */
  byRows?: RowReader;
  /** Set if a kernel can take all of X at once, and no Gram matrix of it is at hand. */
  whole?: { x: DenseData; awaitsMoments(): boolean } & Pick<RowReader, 'statisticsFrom'>;
}

/** For a pass of the caller's own, which gathers the statistics on its way. */
export interface RowReader {
  /** Visits the blocks, each with the number of its first row. */
  eachBlock(visit: (x: DenseData, top: number) => Promise<void>): Promise<void>;
  statisticsFrom(moments: Moments): Promise<ColumnStatistics>;
}

export interface SparseStorage {
  kind: 'sparse';
  /** The columns that store more than one entry, as rows, heaviest first; uncentred. */
  sharedColumns: OwnSparse;
  /** The sums of squares of the first few thousand of those. */
  columnSquares: Float64Array;
  /** For each row of X, the sum of its squares in the other columns. */
  ownSquares: Float64Array;
  /** How many columns store 0, 1, 2... entries. */
  histogram: Int32Array;
  stored: number;
}

/** Whether AAᵀ is the smaller Gram matrix. */
export function isWide({ rows, cols }: { rows: number; cols: number }): boolean {
  return rows <= cols;
}

/** A centred A has the roots of the weights, or else all ones, in its null space, where rounding would grow as 1/λ. */
export async function keepCentered(
  { backend, centered, weights }: Pick<DataOperator, 'backend' | 'centered' | 'weights'>,
  m: Matrix,
): Promise<Matrix> {
  return centered ? centerWeighed(backend, m, weights) : m;
}

/** The same operator, with some of its members replaced. */
export function replacing(operator: DataOperator, members: Partial<DataOperator>): DataOperator {
  const { backend, rows, cols, centered, weights, storage } = operator;
  return {
    backend,
    rows,
    cols,
    centered,
    weights,
    storage,
    rowEnergy: () => operator.rowEnergy?.(),
    unexplainedShare: () => operator.unexplainedShare?.(),
    statistics: () => operator.statistics(),
    rowGram: (room) => operator.rowGram(room),
    columnGram: () => operator.columnGram(),
    sketched: (sketch) => operator.sketched(sketch),
    times: (m) => operator.times(m),
    transposeTimes: (p) => operator.transposeTimes(p),
    sweep: (p, into) => operator.sweep(p, into),
    ...members,
  };
}
