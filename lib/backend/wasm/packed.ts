// Large products, on the register tile of the addon's Gram matrices.
import type { Matrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import type { Vectors } from '../kernels/blocked-product.js';
import type { Address, Region, Workspace } from './module.js';
import { copyWork, roundUp } from './tiles.js';

/** The rows that are packed at a time, while they are in the cache. */
export const stagedRows = 16;
// The doubles, or pairs of integers, of one row. At 256, rows would compete for the same cache sets.
const mostWords = 240;
// Sizes are padded to a vector of 32-bit words.
const strip = 4;
const blockSide = 96;
// The rows of a product's right side that are packed together.
const rightRows = 16 * blockSide;

/** Up to `width` entries of each of some rows, in the order that the module multiplies them. */
export class PackedRows {
  readonly width: number;
  /** Where rows wait to be packed, `stride` doubles apart. */
  readonly staged: Region;
  readonly #space: Workspace;
  readonly #words: Region;
  readonly #rounding: { pairs: Region; steps: Region } | undefined;
  count = 0;
  /** In words. */
  depth = 0;

  /** With `rounded`, rows are kept in 16-bit integers. */
  constructor(space: Workspace, mostRows: number, { rounded = false } = {}) {
    const rows = roundUp(mostRows, strip);
    this.width = rounded ? 2 * mostWords : mostWords;
    this.staged = space.doubles(stagedRows * this.width);
    this.#space = space;
    this.#words = space.doubles((rows * mostWords) / (rounded ? 2 : 1));
    this.#rounding = rounded
      ? { pairs: space.doubles((stagedRows * mostWords) / 2), steps: space.doubles(rows) }
      : undefined;
  }

  get stride(): number {
    return this.#rounding ? 2 * this.depth : this.depth;
  }

  /** Makes ready for `count` rows of `cols` entries. */
  start(count: number, cols: number): void {
    this.count = count;
    this.depth = roundUp(this.#rounding ? cols / 2 : cols, strip);
    this.staged.values.fill(0, 0, stagedRows * this.stride);
  }

  /** Packs the staged rows as those from `first` on. */
  pack(first: number): void {
    const [{ routines }, { depth, staged }] = [this.#space, this];
    const rows = roundUp(Math.min(stagedRows, this.count - first), strip);
    if (!this.#rounding) {
      routines.packDoubleRows(staged.address, rows, depth, this.wordsFrom(first));
      return;
    }
    const { pairs, steps } = this.#rounding;
    routines.roundRows(staged.address, rows, depth, pairs.address, steps.at(first));
    routines.packPairRows(pairs.address, rows, depth, this.wordsFrom(first));
  }

  /** Packs `count` vectors from `first` on, each from its entry `from`. */
  *fill(vectors: Vectors, first: number, count: number, from: number): Steps {
    const cols = Math.min(this.width, vectors.length - from);
    this.start(count, cols);
    for (let top = 0; top < count; top += stagedRows) {
      const [rows, values] = [Math.min(stagedRows, count - top), this.staged.values];
      vectors.pack(first + top, rows, from, cols, values);
      for (let i = rows - 1; i >= 0 && cols < this.stride; i--) {
        values.copyWithin(i * this.stride, i * cols, (i + 1) * cols);
        values.fill(0, i * this.stride + cols, (i + 1) * this.stride);
      }
      this.pack(top);
      if (this.#space.isDuePause(2 * copyWork * rows * cols)) yield;
    }
  }

  wordsFrom(row: number): Address {
    return this.#words.at((row * this.depth) / (this.#rounding ? 2 : 1));
  }

  stepsFrom(row: number): Address {
    return this.#rounding?.steps.at(row) ?? 0;
  }
}

/** Adds products of packed rows to a matrix, which stays outside the module's memory. */
export class ProductSum {
  readonly #space: Workspace;
  readonly #out: Matrix;
  readonly #alpha: number;
  readonly #block: Region;

  constructor(space: Workspace, out: Matrix, alpha = 1) {
    this.#space = space;
    this.#out = out;
    this.#alpha = alpha;
    this.#block = space.doubles(blockSide * blockSide);
  }

  /** Adds alpha·ABᵀ with its corner at (top, left). If A is B, only its lower triangle. */
  *add(a: PackedRows, b: PackedRows, top = 0, left = 0): Steps {
    for (let i = 0; i < a.count; i += blockSide) {
      for (let j = 0; j < (a === b ? i + 1 : b.count); j += blockSide) {
        const [rows, cols] = [Math.min(blockSide, a.count - i), Math.min(blockSide, b.count - j)];
        this.#space.routines.multiplyBlock(
          a.wordsFrom(i),
          b.wordsFrom(j),
          roundUp(rows, strip),
          roundUp(cols, strip),
          a.depth,
          this.#block.address,
          a.stepsFrom(i),
          b.stepsFrom(j),
        );
        this.#addBlock((top + i) * this.#out.cols + left + j, rows, cols, a === b && i === j);
        if (this.#space.isDuePause(rows * cols * (a.depth + copyWork))) yield;
      }
    }
  }

  #addBlock(corner: number, rows: number, cols: number, lower: boolean): void {
    const [{ data, cols: outStride }, block, alpha] = [this.#out, this.#block.values, this.#alpha];
    const stride = roundUp(cols, strip);
    for (let i = 0; i < rows; i++) {
      const end = i * stride + (lower ? i + 1 : cols);
      for (let from = i * stride, to = corner + i * outStride; from < end; from++, to++)
        data[to] += alpha * block[from];
    }
  }
}

/** Adds ⟨a[i], a[j]⟩ to out[i][j], for j ≤ i. */
export function* addGram(space: Workspace, a: Vectors, out: Matrix): Steps {
  const [packed, sum] = [new PackedRows(space, a.count), new ProductSum(space, out)];
  for (let from = 0; from < a.length; from += packed.width) {
    yield* packed.fill(a, 0, a.count, from);
    yield* sum.add(packed, packed);
  }
}

/** Multiplies sets of vectors, any number of times, in memory that does not grow with them. */
export class Multiplier {
  readonly #left: PackedRows;
  readonly #right: PackedRows;
  readonly #sum: ProductSum;

  constructor(space: Workspace, out: Matrix, alpha: number) {
    this.#left = new PackedRows(space, blockSide);
    this.#right = new PackedRows(space, Math.min(rightRows, out.cols));
    this.#sum = new ProductSum(space, out, alpha);
  }

  /** out[top + i][left + j] += alpha·⟨a[i], b[j]⟩ */
  *add(a: Vectors, b: Vectors, top = 0, left = 0): Steps {
    for (let from = 0; from < a.length; from += this.#left.width) {
      for (let j = 0; j < b.count; j += rightRows) {
        yield* this.#right.fill(b, j, Math.min(rightRows, b.count - j), from);
        for (let i = 0; i < a.count; i += blockSide) {
          yield* this.#left.fill(a, i, Math.min(blockSide, a.count - i), from);
          yield* this.#sum.add(this.#left, this.#right, top + i, left + j);
        }
      }
    }
  }
}
