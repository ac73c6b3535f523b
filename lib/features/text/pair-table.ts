/** Numbers pairs of whole numbers in the order in which they are added. */
export class PairTable {
  /** Pair k is `members[2k]` and `members[2k + 1]`. */
  readonly members: number[] = [];
  // At random, so that nobody can write pairs that all collide. No number depends on it.
  readonly #salt = (Math.random() * 2 ** 32) | 0;
  /** Open addressing, at most half full. Each slot is 1 + a pair's number, or 0. */
  #slots = new Int32Array(256);

  get size(): number {
    return this.members.length / 2;
  }

  /** The pair's number, or −1. */
  find(first: number, second: number): number {
    return this.#slots[this.#slotOf(first, second)] - 1;
  }

  /** Returns the number of the pair, which must be new. */
  add(first: number, second: number): number {
    const { members, size } = this;
    if (members.length >= this.#slots.length) {
      this.#slots = new Int32Array(4 * this.#slots.length);
      for (let k = 0; k < size; k++)
        this.#slots[this.#slotOf(members[2 * k], members[2 * k + 1])] = k + 1;
    }
    this.#slots[this.#slotOf(first, second)] = size + 1;
    members.push(first, second);
    return size;
  }

  /** Where the pair is, or would go. */
  #slotOf(first: number, second: number): number {
    const slots = this.#slots;
    const { members } = this;
    const mixed = Math.imul(first ^ this.#salt, 0x9e3779b1);
    const hash = Math.imul(mixed ^ (mixed >>> 15) ^ second, 0x85ebca6b);
    for (let at = hash ^ (hash >>> 15); ; at++) {
      const entry = slots[(at &= slots.length - 1)];
      if (entry === 0 || (members[2 * entry - 2] === first && members[2 * entry - 1] === second))
        return at;
    }
  }
}
