import { ThriftReader } from './thrift.js';

/** Small whole numbers in Parquet's mix of repeated and bit-packed runs: levels, and places in a dictionary. */
export class RunDecoder {
  readonly #reader: ThriftReader;
  readonly #width: number;
  /** What is left of the current run. */
  #left = 0;
  /** Its value, or -1 if it is packed. */
  #repeated = -1;
  /** In a packed run: the byte of the next value, and its first bit there. */
  #byte = 0;
  #bit = 0;

  constructor(bytes: Uint8Array, start: number, bitWidth: number) {
    if (!(bitWidth <= 32)) throw new Error('a page has no sound bit width');
    this.#reader = new ThriftReader(bytes, start);
    this.#width = bitWidth;
  }

  /** Puts the next `count` numbers at the start of `out`. */
  read(out: Int32Array, count: number): void {
    if (this.#width === 0) out.fill(0, 0, count);
    else
      for (let at = 0; at < count;) {
        if (this.#left === 0) this.#startRun();
        const end = Math.min(count, at + this.#left);
        if (this.#repeated >= 0) out.fill(this.#repeated, at, end);
        else this.#unpack(out, at, end);
        this.#left -= end - at;
        at = end;
      }
  }

  #startRun(): void {
    const reader = this.#reader;
    const header = reader.unsigned();
    const count = Math.floor(header / 2);
    if (header % 2 === 1) {
      [this.#left, this.#repeated, this.#byte, this.#bit] = [8 * count, -1, reader.at, 0];
      reader.at += count * this.#width;
      return;
    }
    [this.#left, this.#repeated] = [count, 0];
    for (let bit = 0; bit < this.#width; bit += 8) this.#repeated += reader.byte() * 2 ** bit;
  }

  #unpack(out: Int32Array, begin: number, end: number): void {
    const { bytes } = this.#reader;
    const width = this.#width;
    const mask = width === 32 ? -1 : (1 << width) - 1;
    let [byte, bit] = [this.#byte, this.#bit];
    if (8 * byte + bit + (end - begin) * width > 8 * bytes.length)
      throw new Error('a page ends too soon');
    for (let at = begin; at < end; at++) {
      let value = bytes[byte] >> bit;
      for (let have = 8 - bit, k = 1; have < width; have += 8) value |= bytes[byte + k++] << have;
      out[at] = value & mask;
      bit += width;
      byte += bit >> 3;
      bit &= 7;
    }
    [this.#byte, this.#bit] = [byte, bit];
  }
}
