// Thrift's compact protocol, read piece by piece. The footer of a wide file is too large to decode in one step.

export const thriftType = { true: 1, false: 2, list: 9, struct: 12 } as const;
const [byteType, doubleType, binaryType, setType] = [3, 7, 8, 10];
const maxDepth = 32;

export class ThriftReader {
  readonly bytes: Uint8Array;
  at: number;
  /** The type of the field that `nextField` found. */
  type = 0;

  constructor(bytes: Uint8Array, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  byte(): number {
    if (this.at >= this.bytes.length) throw new RangeError('it ends too soon');
    return this.bytes[this.at++];
  }

  unsigned(): number {
    for (let [value, scale] = [0, 1]; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new Error('a number is too long');
  }

  integer(): number {
    const folded = this.unsigned();
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  }

  /** An integer that counts or locates something. */
  size(): number {
    const value = this.integer();
    if (value < 0 || value >= 2 ** 53) throw new Error('a size is out of range');
    return value;
  }

  binary(): Uint8Array {
    const length = this.unsigned();
    return this.bytes.subarray(this.at, this.#advance(length));
  }

  /** The number of the field after the one numbered `previous`, or 0 at the end of a struct. */
  nextField(previous: number): number {
    const byte = this.byte();
    this.type = byte & 15;
    if (byte === 0) return 0;
    return byte >> 4 === 0 ? this.integer() : previous + (byte >> 4);
  }

  /** Opens a list, and returns its length. `type` is then that of its items. */
  list(): number {
    const byte = this.byte();
    this.type = byte & 15;
    const length = byte >> 4 === 15 ? this.unsigned() : byte >> 4;
    if (length > this.bytes.length - this.at) throw new RangeError('it ends too soon');
    return length;
  }

  /** Passes over a value. */
  skip(type = this.type, depth = 0): void {
    if (depth > maxDepth) throw new Error('it is nested too deeply');
    if (type === thriftType.struct) {
      while (this.nextField(1) !== 0) this.skip(this.type, depth + 1);
    } else if (type === thriftType.list || type === setType) {
      const length = this.list();
      // In a list, a truth value takes a byte.
      const itemType = Math.max(this.type, byteType);
      for (let k = 0; k < length; k++) this.skip(itemType, depth + 1);
    } else if (type === binaryType) this.#advance(this.unsigned());
    else if (type === doubleType) this.#advance(8);
    else if (type === byteType) this.#advance(1);
    else if (type > byteType && type < doubleType) this.unsigned();
    else if (type !== thriftType.true && type !== thriftType.false)
      throw new Error('a field has an unknown type');
  }

  #advance(length: number): number {
    if (length > this.bytes.length - this.at) throw new RangeError('it ends too soon');
    return (this.at += length);
  }
}
