// Sparse matrices whose number of entries is not known until they are written.
import { requireMemory } from '../backend/memory.js';
import { allocate, type FloatArray, type SparseMatrix } from '../core/matrix.js';

function longer<List extends Int32Array | FloatArray>(list: List, least = 0): List {
  const length = Math.max(least, 2 * list.length);
  requireMemory(8 * length, 'Turning the samples into numbers', 'Pass fewer at a time');
  const room = allocate(list.constructor as new (length: number) => List, length);
  room.set(list);
  return room;
}

export class SparseWriter<Values extends FloatArray = Float32Array> {
  protected data: Values;
  protected stored = 0;
  protected rowStart = 0;
  #indices: Int32Array;
  readonly #indptr: Int32Array;
  #rows = 0;

  constructor(mostRows: number, Kind: new (length: number) => Values, expectedEntries = 256) {
    this.#indptr = allocate(Int32Array, mostRows + 1);
    this.#indices = allocate(Int32Array, expectedEntries + 1);
    this.data = allocate(Kind, expectedEntries + 1);
  }

  add(column: number, value: number): void {
    if (this.stored === this.data.length) {
      this.#indices = longer(this.#indices);
      this.data = longer(this.data);
    }
    this.#indices[this.stored] = column;
    this.data[this.stored++] = value;
  }

  endRow(): void {
    this.#indptr[++this.#rows] = this.rowStart = this.stored;
  }

  finish(cols: number): SparseMatrix<Values> & { indptr: Int32Array; indices: Int32Array } {
    return {
      rows: this.#rows,
      cols,
      indptr: this.#indptr.subarray(0, this.#rows + 1),
      indices: this.#indices.subarray(0, this.stored),
      data: this.data.subarray(0, this.stored) as Values,
    };
  }
}

/** Counts how often each row names each column. */
export class CountWriter extends SparseWriter {
  /** For each column, where its latest entry ends. */
  #entryEnds = new Int32Array(256);

  constructor(mostRows: number, expectedEntries?: number) {
    super(mostRows, Float32Array, expectedEntries);
  }

  count(column: number): void {
    if (column >= this.#entryEnds.length) this.#entryEnds = longer(this.#entryEnds, column + 1);
    const end = this.#entryEnds[column];
    if (end > this.rowStart) {
      this.data[end - 1]++;
      return;
    }
    this.add(column, 1);
    this.#entryEnds[column] = this.stored;
  }
}
