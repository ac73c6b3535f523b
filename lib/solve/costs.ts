// The planner's model of time and memory. It reads only sizes and the engine's rates, never a
// clock, so that one call always takes one route.
import type { EngineInfo, GramBits } from '../backend/engine.js';
import type { Rates } from '../backend/rates.js';
import type { DenseStorage, SparseStorage } from '../operator/operator.js';
import { floatsSuffice } from './problem.js';

// What a step spends on calls and small matrices, whatever the size of the data.
const stepOverhead = 2e-4;
const diskBytesPerSecond = 1e9;

/** What the default λ comes to, where the columns vary alike. */
export const usualRidgeShare = 0.1;

export interface Cost {
  seconds: number;
  bytes: number;
  /** The share of the time that goes on the preconditioner. */
  setUpShare: number;
  stepSeconds: number;
}

export interface Shape {
  rows: number;
  cols: number;
  /** The columns of Ω. */
  sides: number;
  storage: DenseStorage | SparseStorage;
  tolerance: number;
  /** λ as a share of a row's squared length. */
  ridge: number;
}

export class CostModel {
  readonly #shape: Shape;
  readonly #rates: Rates;
  readonly #threads: number;
  readonly #sweepsInFloats: boolean;

  constructor(shape: Shape, { rates, hasFloatSweep, threads }: EngineInfo) {
    this.#shape = shape;
    this.#rates = rates;
    this.#threads = threads;
    const { storage, ridge } = shape;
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
        ? this.#read() + this.#time('gram', (rows * cols * order) / 2)
        : this.#sparseGram(storage) + this.#time('scalar', 2 * order ** 2);
    const setUp = gram + this.#factor(order);
    const finish =
      this.#time('thin', order ** 2 * sides) + (rows <= cols ? this.#pass(1) : 3 * this.#pass(1));
    const bytes = 16 * order ** 2 + this.#packBytes(order) + this.#commonBytes();
    return { seconds: setUp + finish, bytes, setUpShare: setUp / (setUp + finish), stepSeconds: 0 };
  }

  /** RFDA of tall data from AᵀA and the class sums, with no block the size of Ω. */
  classSums(): Cost {
    const { rows, cols, sides, storage } = this.#shape;
    const setUp = this.#read() + this.#time('gram', (rows * cols ** 2) / 2) + this.#factor(cols);
    const seconds = setUp + this.#time('thin', cols ** 2 * sides);
    const buffers = storage.kind === 'dense' ? (storage.bufferBytes ?? 0) : 0;
    const matrices = 3 * cols ** 2 + (7 + this.#threads) * cols * sides;
    const bytes = buffers + 8 * matrices + this.#packBytes(cols);
    return { seconds, bytes, setUpShare: setUp / seconds, stepSeconds: 0 };
  }

  /** Refinement from AᵀA in 16-bit integers. */
  roughColumns(): Cost {
    const { rows, cols, tolerance } = this.#shape;
    const setUp =
      2 * this.#read() + this.#time('roughGram', (rows * cols ** 2) / 2) + this.#factor(cols);
    const stepSeconds = 2 * this.#pass(1) + stepOverhead;
    const steps = Math.ceil(Math.log(2 / tolerance) / 7.8);
    const seconds = setUp + (steps + 0.5) * stepSeconds;
    return { ...this.exact(), seconds, setUpShare: setUp / seconds, stepSeconds };
  }

  /** PCG from an integer Gram matrix of the columns folded into `size`. */
  roughGram(size: number, bits: GramBits): Cost {
    const { rows, cols, ridge } = this.#shape;
    const setUp =
      this.#read() +
      this.#time('roughGram', (rows ** 2 * size) / (bits === 8 ? 3.8 : 2)) +
      this.#factor(rows);
    // Rounding alone gains about 4 digits a step with 16 bits and 2.4 with 8, and fewer near square.
    const rounding = (bits === 8 ? 3.8 : 7.4) + 0.5 * Math.log(cols / rows);
    const folding = size >= cols ? Infinity : this.#sketchGain(size / (1 - size / cols));
    // A λ below the rounding of 8 bits leaves the weak directions unresolved.
    const gain =
      Math.min(rounding, folding) * (bits === 8 ? Math.min(1, (ridge / 0.01) ** 0.25) : 1);
    return this.#iterative(
      setUp,
      gain,
      this.#time('thin', rows ** 2 * (this.#shape.sides + 8)),
      8 * rows ** 2 + this.#packBytes(rows),
    );
  }

  sketch(size: number): Cost {
    const { rows, sides } = this.#shape;
    const order = Math.min(rows, size);
    const setUp =
      3 * this.#pass(0) + this.#time('gram', (rows * size * order) / 2) + this.#factor(order);
    const bytes =
      8 * rows * size * (size < rows ? 4 : 1) +
      8 * order ** 2 * (size < rows ? 6 : 1) +
      this.#packBytes(order);
    return this.#iterative(
      setUp,
      this.#sketchGain(size),
      this.#time('thin', rows * order * (sides + 8)),
      bytes,
    );
  }

  woodbury(count: number, { sharedColumns, histogram }: SparseStorage): Cost {
    const { rows, cols, sides, ridge } = this.#shape;
    const kept = sharedColumns.indptr[count];
    const setUp = this.#time('scalar', kept ** 2 / rows + 20 * kept) + this.#factor(count);
    const apply =
      this.#time('sparse', 2 * kept * (sides + 8)) +
      this.#time('thin', 2.5 * count ** 2 * (sides + 16));
    // Fitted to text. Rare words act as a ridge of their own once they outnumber the rows, and each
    // doubling of the kept columns saves about a fifth of the steps.
    const rareWords = 0.55 * Math.max(0, 1 - rows / (cols - histogram[0])) ** 3;
    const partial = 0.32 * Math.sqrt(ridge + rareWords) * (1 + count / 64) ** 0.33;
    const gain = count === sharedColumns.rows ? 4 : Math.min(2, partial);
    return this.#iterative(setUp, gain, apply, 8 * count ** 2 + 24 * kept);
  }

  /** The logarithm of the factor by which one step of block PCG cuts the error. */
  #sketchGain(size: number): number {
    const { rows, cols, sides, ridge } = this.#shape;
    const rank = Math.min(rows, cols) / (1 + ridge);
    return Math.max(0.2, 0.5 * Math.log(size / rank) + (sides > 2 ? 0.55 : 0.3));
  }

  /** Pair by pair, except for the columns that are cheaper as dense ones. */
  #sparseGram({ histogram, stored }: SparseStorage): number {
    const { rows, cols } = this.#shape;
    if (rows > cols) return this.#time('scalar', stored ** 2 / rows + 10 * stored);
    const asDense = this.#time('gram', rows ** 2 / 2);
    return histogram.reduce(
      (sum, columns, count) =>
        sum + columns * Math.min(asDense, this.#time('scalar', (count * (count + 20)) / 2)),
      0,
    );
  }

  #iterative(setUp: number, gain: number, apply: number, ownBytes: number): Cost {
    const { rows, cols, sides, tolerance } = this.#shape;
    const steps = Math.max(2, Math.ceil(Math.log(2 / tolerance) / gain));
    const blocks =
      this.#time('blas', 8 * rows * sides * (sides + 16)) + (10 * sides ** 3) / this.#rates.blas;
    const sweep = this.#pass(this.#sweepsInFloats ? 1.1 : 2);
    const stepSeconds = sweep + apply + blocks + stepOverhead;
    // Starting and closing each make a step's calls, and the closing pass is always in doubles.
    const seconds = setUp + steps * stepSeconds + 2 * stepOverhead + this.#pass(2) - sweep;
    const floatPanels = this.#sweepsInFloats ? (768 + 8 * sides) * rows * this.#threads : 0;
    const bytes = ownBytes + floatPanels + this.#commonBytes() + 8 * sides * (cols + 8 * rows);
    return { seconds, bytes, setUpShare: setUp / seconds, stepSeconds };
  }

  /** A pass that makes `products` thin products. */
  #pass(products: number): number {
    const { rows, cols, sides, storage } = this.#shape;
    if (storage.kind === 'sparse')
      return this.#time('sparse', Math.max(1, products) * storage.stored * (sides + 8));
    const compute = this.#time('thin', products * rows * cols * sides);
    return Math.max(this.#read(), compute) + Math.min(this.#read(), compute) / 2;
  }

  #read(): number {
    const { rows, cols, storage } = this.#shape;
    if (storage.kind === 'sparse') return 0;
    const bytes = rows * cols * storage.itemBytes;
    return storage.bufferBytes === undefined
      ? this.#time('stream', bytes)
      : bytes / diskBytesPerSecond;
  }

  #factor(order: number): number {
    return this.#time('gram', order ** 3 / 4.5) + this.#time('stream', 48 * order ** 2);
  }

  #time(kind: keyof Rates, work: number): number {
    return work / (this.#rates[kind] * this.#threads);
  }

  /** The packed panels of a Gram kernel. */
  #packBytes(order: number): number {
    const { rows, cols } = this.#shape;
    if (order <= 640) return (2048 + 8 * order) * order * this.#threads;
    return 2048 * order * Math.min(Math.ceil(Math.max(rows, cols) / 256), 16 + this.#threads);
  }

  /** G, the statistics, and a few blocks the size of Ω. */
  #commonBytes(): number {
    const { rows, cols, sides, storage } = this.#shape;
    const buffers = storage.kind === 'dense' ? (storage.bufferBytes ?? 0) : 0;
    return (
      buffers + 8 * (cols * (sides + 3) + rows * sides * (5 + this.#threads) + 12 * sides ** 2)
    );
  }
}
