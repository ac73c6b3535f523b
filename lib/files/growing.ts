import { fitsInMemory } from '../backend/memory.js';
import { tooLarge } from '../core/errors.js';
import { allocate, maxDimension, type SparseMatrix } from '../core/matrix.js';
import { requireRoomToRead } from './file-errors.js';
import type { Source } from './source.js';

// From this many items on, the share of the file that was read foretells the total well.
const forecastFrom = 2 ** 18;

/** A typed array that grows as a file is read. Room that is never written to costs no memory. */
export class Growing<Items extends Float64Array | Int32Array> {
  items: Items;
  length = 0;
  readonly #Kind: new (length: number) => Items;
  readonly #source: Source;

  constructor(Kind: new (length: number) => Items, source: Source) {
    this.#Kind = Kind;
    this.#source = source;
    this.items = new Kind(16);
  }

  /** Adds `count` zeros, and returns where they start in `items`. */
  extend(count: number): number {
    if (this.length + count > this.items.length) this.#grow(this.length + count);
    return (this.length += count) - count;
  }

  push(value: number): void {
    const at = this.extend(1);
    this.items[at] = value;
  }

  finish(): Items {
    const { items, length } = this;
    return (length < forecastFrom ? items.slice(0, length) : items.subarray(0, length)) as Items;
  }

  #grow(needed: number): void {
    const bytes = this.items.BYTES_PER_ELEMENT;
    const least = Math.ceil(1.25 * needed);
    const forecast = needed < forecastFrom ? 2 * needed : (1.3 * needed) / this.#source.share;
    const wanted = Math.max(least, Math.min(Math.ceil(forecast), maxDimension));
    const capacity = fitsInMemory(wanted * bytes) ? wanted : least;
    requireRoomToRead(this.#source.name, capacity * bytes);
    const items = allocate(this.#Kind, capacity);
    items.set(this.items.subarray(0, this.length));
    this.items = items;
  }
}

/** A sparse matrix, built row by row. */
export class GrowingSparse {
  readonly #data: Growing<Float64Array>;
  readonly #indices: Growing<Int32Array>;
  readonly #indptr: Growing<Int32Array>;

  constructor(source: Source) {
    this.#data = new Growing<Float64Array>(Float64Array, source);
    this.#indices = new Growing<Int32Array>(Int32Array, source);
    this.#indptr = new Growing<Int32Array>(Int32Array, source);
    this.#indptr.push(0);
  }

  add(column: number, value: number): void {
    this.#indices.push(column);
    this.#data.push(value);
  }

  endRow(): void {
    if (this.#data.length > maxDimension) {
      throw tooLarge(`The file has over ${maxDimension} stored entries. Split it by rows.`);
    }
    this.#indptr.push(this.#data.length);
  }

  finish(cols: number): SparseMatrix<Float64Array> {
    const indptr = this.#indptr.finish();
    const [data, indices] = [this.#data.finish(), this.#indices.finish()];
    return { rows: indptr.length - 1, cols, data, indices, indptr };
  }
}
