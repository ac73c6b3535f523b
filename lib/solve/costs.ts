// The planner's model of time and memory. It reads sizes, the engine's rates and what is known of
// the data, never a clock, so that one call always takes one route.
import type { EngineInfo, GramBits } from '../backend/engine.js';
import type { Rates } from '../backend/rates.js';
import type { DenseStorage, SparseStorage } from '../operator/operator.js';
import { gains, memory, work } from './cost-constants.js';
import { floatsSuffice } from './problem.js';

export interface Cost {
  seconds: number;
  bytes: number;
  /** The share of the time that goes on the preconditioner. */
  setUpShare: number;
  stepSeconds: number;
}

/** Sparse data, whose columns may not have been counted yet. */
type SparseSizes = Pick<SparseStorage, 'kind' | 'stored'> & Partial<SparseStorage>;

export interface Shape {
  rows: number;
  cols: number;
  /** The columns of Ω. */
  sides: number;
  storage: DenseStorage | SparseSizes;
  tolerance: number;
  /** λ as a share of a row's squared length. */
  ridge: number;
  /** See `DataOperator.unexplainedShare`. */
  unexplainedShare?: number;
}

/** The gain of a step of conjugate gradients, by the textbook bound. */
function conjugateGain(condition: number): number {
  return 2 * Math.atanh(1 / Math.sqrt(condition));
}

export class CostModel {
  readonly #shape: Shape;
  readonly #rates: Rates;
  readonly #threads: number;
  readonly #sweepsInFloats: boolean;
  /** The rate of the exact Gram matrix that a first pass makes. */
  readonly #firstGram: 'gram' | 'roughGram';

  constructor(shape: Shape, { rates, hasFloatSweep, hasIntegerGrams, threads }: EngineInfo) {
    this.#shape = shape;
    this.#rates = rates;
    this.#threads = threads;
    const { storage, ridge } = shape;
    const isWhole = hasIntegerGrams && storage.kind === 'dense' && storage.hasWholeGram;
    this.#firstGram = isWhole ? 'roughGram' : 'gram';
    this.#sweepsInFloats =
      hasFloatSweep &&
      storage.kind === 'dense' &&
      storage.roughSweep !== undefined &&
      floatsSuffice(ridge, shape);
  }

  exact(): Cost {
    const { rows, cols, sides, storage } = this.#shape;
    const order = Math.min(rows, cols);
    const gram =
      storage.kind === 'dense'
        ? this.#read() +
          this.#time(rows <= cols ? this.#firstGram : 'gram', (rows * cols * order) / 2)
        : this.#sparseGram(storage) + this.#time('scalar', 2 * order ** 2);
    const setUp = gram + this.#factor(order);
    const finish =
      this.#time('thin', order ** 2 * sides) + (rows <= cols ? this.#pass(1) : 3 * this.#pass(1));
    const bytes = 2 * 8 * order ** 2 + this.#packBytes(order) + this.#commonBytes();
    return { seconds: setUp + finish, bytes, setUpShare: setUp / (setUp + finish), stepSeconds: 0 };
  }

  /** RFDA of tall data from AᵀA and the class sums, with no block the size of Ω. */
  classSums(): Cost {
    const { rows, cols, sides } = this.#shape;
    const setUp =
      this.#read() + this.#time(this.#firstGram, (rows * cols ** 2) / 2) + this.#factor(cols);
    const seconds = setUp + this.#time('thin', cols ** 2 * sides);
    const matrices = 3 * cols ** 2 + (memory.classSumBlocks + this.#threads) * cols * sides;
    const bytes = this.#bufferBytes() + 8 * matrices + this.#packBytes(cols);
    return { seconds, bytes, setUpShare: setUp / seconds, stepSeconds: 0 };
  }

  /** Refinement from AᵀA in 16-bit integers. */
  roughColumns(): Cost {
    const { rows, cols } = this.#shape;
    const setUp =
      2 * this.#read() + this.#time('roughGram', (rows * cols ** 2) / 2) + this.#factor(cols);
    const stepSeconds = 2 * this.#pass(1) + work.stepSeconds;
    // Half a step forms AᵀΩ.
    const seconds = setUp + (this.#steps(gains.roundedColumns) + 0.5) * stepSeconds;
    return { ...this.exact(), seconds, setUpShare: setUp / seconds, stepSeconds };
  }

  /** PCG from an integer Gram matrix of the columns folded into `size`. */
  roughGram(size: number, bits: GramBits): Cost {
    const { rows, cols, sides, ridge } = this.#shape;
    const products = (rows ** 2 * size) / 2 / (bits === 8 ? work.byteGramSpeedUp : 1);
    const setUp = this.#read() + this.#time('roughGram', products) + this.#factor(rows);
    const rounding = gains.roundedRows[bits] + Math.log(cols / rows) / 2;
    // Folding d columns into s errs as much as a sketch of s/(1 − s/d) does.
    const folding = size >= cols ? Infinity : this.#sketchGain(size / (1 - size / cols));
    const resolved = bits === 8 ? Math.min(1, (ridge / gains.byteRidge) ** (1 / 4)) : 1;
    return this.#iterative(
      setUp,
      Math.min(rounding, folding) * resolved,
      this.#time('thin', rows ** 2 * (sides + work.sidesPerEntry)),
      8 * rows ** 2 + this.#packBytes(rows),
    );
  }

  sketch(size: number): Cost {
    const { rows, sides } = this.#shape;
    const order = Math.min(rows, size);
    const setUp =
      3 * this.#pass(0) + this.#time('gram', (rows * size * order) / 2) + this.#factor(order);
    const [copies, squares] = size < rows ? [memory.svdCopies, memory.svdSquares] : [1, 1];
    return this.#iterative(
      setUp,
      this.#sketchGain(size),
      this.#time('thin', rows * order * (sides + work.sidesPerEntry)),
      8 * (copies * rows * size + squares * order ** 2) + this.#packBytes(order),
    );
  }

  /** PCG that keeps the `count` heaviest columns. `leftOut` bounds what the rest add to AAᵀ, over λ. */
  woodbury(count: number, kept: number, leftOut: number): Cost {
    const { rows, sides } = this.#shape;
    const setUp =
      this.#time('scalar', kept ** 2 / rows + work.productsPerIndexing * kept) +
      this.#factor(count);
    const products = 2 * kept * (sides + work.sidesPerEntry);
    const solves = work.woodburySolves * count ** 2 * (sides + work.sidesPerEntry);
    const gain = conjugateGain(1 + gains.woodburyCondition * leftOut);
    return this.#iterative(
      setUp,
      Math.min(gains.wholeWoodbury, gain),
      this.#time('sparse', products) + this.#time('thin', solves),
      8 * count ** 2 + memory.woodburyEntryBytes * kept,
    );
  }

  /**
   * A sketch of s columns leaves an error of √(r/s) a step, where r sums the squares of σ²/(σ² + λ)
   * over A's singular values. Most of those are about what a row's neighbours leave unexplained.
   */
  #sketchGain(size: number): number {
    const { rows, cols, sides, ridge } = this.#shape;
    const { unexplainedShare: weak = gains.usualUnexplainedShare } = this.#shape;
    const rank = gains.strongDirections + Math.min(rows, cols) * (weak / (weak + ridge)) ** 2;
    const conjugate = sides > 2 ? gains.conjugate.block : gains.conjugate.single;
    return Math.max(gains.least, Math.log(size / rank) / 2 + conjugate);
  }

  /** Pair by pair, except for the columns that are cheaper as dense ones. */
  #sparseGram({ histogram, stored }: SparseSizes): number {
    const { rows, cols } = this.#shape;
    const indexing = work.productsPerIndexing;
    if (rows > cols || !histogram)
      return this.#time('scalar', stored ** 2 / Math.max(rows, cols) + (indexing * stored) / 2);
    const asDense = this.#time('gram', rows ** 2 / 2);
    return histogram.reduce(
      (sum, columns, count) =>
        sum + columns * Math.min(asDense, this.#time('scalar', (count * (count + indexing)) / 2)),
      0,
    );
  }

  #steps(gain: number): number {
    return Math.ceil(Math.log(2 / this.#shape.tolerance) / gain);
  }

  #iterative(setUp: number, gain: number, apply: number, ownBytes: number): Cost {
    const { rows, cols, sides } = this.#shape;
    const blocks =
      this.#time('blas', work.blockProducts * rows * sides * (sides + work.sidesPerBlock)) +
      (work.smallProblems * sides ** 3 + work.productsPerBlockRow * rows) / this.#rates.blas;
    const sweep = this.#pass(this.#sweepsInFloats ? work.floatSweepProducts : 2);
    const stepSeconds = sweep + apply + blocks + work.stepSeconds;
    // Starting and closing each make a step's calls, and the closing pass is always in doubles.
    const ends = 2 * work.stepSeconds + this.#pass(2) - sweep;
    const seconds = setUp + Math.max(2, this.#steps(gain)) * stepSeconds + ends;
    const floatRow = this.#sweepsInFloats ? memory.floatRowBytes + 8 * sides : 0;
    const searchBytes = 8 * sides * (cols + memory.searchBlocks * rows);
    const bytes = ownBytes + floatRow * rows * this.#threads + this.#commonBytes() + searchBytes;
    return { seconds, bytes, setUpShare: setUp / seconds, stepSeconds };
  }

  /** A pass that makes `products` thin products. Reading and multiplying overlap by half. */
  #pass(products: number): number {
    const { rows, cols, sides, storage } = this.#shape;
    if (storage.kind === 'sparse') {
      const entries = Math.max(1, products) * storage.stored;
      return this.#time('sparse', entries * (sides + work.sidesPerEntry));
    }
    const compute = this.#time('thin', products * rows * cols * sides);
    return Math.max(this.#read(), compute) + Math.min(this.#read(), compute) / 2;
  }

  #read(): number {
    const { rows, cols, storage } = this.#shape;
    if (storage.kind === 'sparse') return 0;
    const bytes = rows * cols * storage.itemBytes;
    if (storage.bufferBytes !== undefined) return bytes / work.diskBytesPerSecond;
    return this.#time('stream', Math.max(bytes, rows * cols * work.leastItemBytes));
  }

  #factor(order: number): number {
    return (
      this.#time('gram', order ** 3 / 6 / work.choleskyEfficiency) +
      this.#time('stream', work.gramVisits * 8 * order ** 2)
    );
  }

  #time(kind: keyof Rates, amount: number): number {
    return amount / (this.#rates[kind] * this.#threads);
  }

  /** The packed panels of a Gram kernel. */
  #packBytes(order: number): number {
    const { rows, cols } = this.#shape;
    const { panelRowBytes, privateOrder, panelDepth, slabPanels } = memory;
    if (order <= privateOrder) return (panelRowBytes + 8 * order) * order * this.#threads;
    const panels = Math.ceil(Math.max(rows, cols) / panelDepth);
    return panelRowBytes * order * Math.min(panels, slabPanels + this.#threads);
  }

  #bufferBytes(): number {
    const { storage } = this.#shape;
    return storage.kind === 'dense' ? (storage.bufferBytes ?? 0) : 0;
  }

  /** G, three statistics of each column, and a few blocks the size of Ω. */
  #commonBytes(): number {
    const { rows, cols, sides } = this.#shape;
    const blocks = rows * sides * (memory.rowBlocks + this.#threads);
    return (
      this.#bufferBytes() + 8 * (cols * (sides + 3) + blocks + memory.classMatrices * sides ** 2)
    );
  }
}
