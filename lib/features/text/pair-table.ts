import { allocate } from '../../core/matrix.js';

/** Numbers pairs of 32-bit integers in the order in which they are added. */
export class PairTable {
  size = 0;
  // At random, so that nobody can write pairs that all collide. No number depends on it.
  readonly #salt = (Math.random() * 2 ** 32) | 0;
  /** Open addressing, at most half full. Each slot is 1 + a pair's number, or 0. */
  #slots: Int32Array;
  #members: Int32Array;

  constructor(expectedPairs = 0) {
    const room = 2 ** Math.ceil(Math.log2(Math.max(64, expectedPairs)));
    this.#slots = allocate(Int32Array, 2 * room);
    this.#members = allocate(Int32Array, 2 * room);
  }

  /** Pair k is `members[2k]` and `members[2k + 1]`. */
  get members(): Int32Array {
    return this.#members.subarray(0, 2 * this.size);
  }

  /** The pair's number, or −1. */
  find(first: number, second: number): number {
    return this.#slots[this.#slotOf(first, second)] - 1;
  }

  /** The pair's number. A new one is added, unless the table has `most` already: then it is −1. */
  number(first: number, second: number, most = Infinity): number {
    const slot = this.#slotOf(first, second);
    const { size } = this;
    if (this.#slots[slot] !== 0 || size >= most) return this.#slots[slot] - 1;
    this.#members[2 * size] = first;
    this.#members[2 * size + 1] = second;
    this.#slots[slot] = ++this.size;
    if (2 * this.size === this.#members.length) this.#grow();
    return size;
  }

  #grow(): void {
    const old = this.#members;
    this.#slots = allocate(Int32Array, 2 * old.length);
    this.#members = allocate(Int32Array, 2 * old.length);
    this.#members.set(old);
    for (let k = 0; k < this.size; k++)
      this.#slots[this.#slotOf(old[2 * k], old[2 * k + 1])] = k + 1;
  }

  /** Where the pair is, or would go. */
  #slotOf(first: number, second: number): number {
    const slots = this.#slots;
    const members = this.#members;
    const mixed = Math.imul(first ^ this.#salt, 0x9e3779b1);
    const hash = Math.imul(mixed ^ (mixed >>> 15) ^ second, 0x85ebca6b);
    for (let at = Math.imul(hash ^ (hash >>> 16), 0x7feb352d) >>> 7; ; at++) {
      const entry = slots[(at &= slots.length - 1)];
      if (entry === 0 || (members[2 * entry - 2] === first && members[2 * entry - 1] === second))
        return at;
    }
  }
}
