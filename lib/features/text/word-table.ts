/**
 * Numbers words in the order in which they are added. Unlike a Map, it finds a word where it stands
 * in a text, with no string made for it, which is most of what counting words would cost.
 */
export class WordTable {
  readonly words: string[] = [];
  // At random, so that nobody can write words that all collide. No number depends on it.
  readonly #salt = (Math.random() * 2 ** 32) | 0;
  /** Open addressing, at most half full. Each slot is a hash, and then 1 + a word's number, or 0. */
  #slots = new Int32Array(2 * 256);

  /** The number of the word `text.slice(start, end)`, or −1. */
  find(text: string, start = 0, end = text.length): number {
    const slots = this.#slots;
    const hash = this.#hash(text, start, end);
    const mask = slots.length - 2;
    for (let at = hash & mask; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && spells(this.words[slots[at + 1] - 1], text, start, end))
        return slots[at + 1] - 1;
    }
    return -1;
  }

  /** Returns the number of the word, which must be new. */
  add(word: string): number {
    if (4 * this.words.length >= this.#slots.length) this.#grow();
    this.#store(this.#hash(word, 0, word.length), this.words.push(word));
    return this.words.length - 1;
  }

  /** `add` for `text.slice(start, end)`. A long word would be a slice, and keep its whole text alive. */
  addFrom(text: string, start: number, end: number): number {
    return this.add(` ${text.slice(start, end)}`.slice(1));
  }

  #hash(text: string, start: number, end: number): number {
    let hash = this.#salt;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }

  #store(hash: number, entry: number): void {
    const mask = this.#slots.length - 2;
    let at = hash & mask;
    while (this.#slots[at + 1] !== 0) at = (at + 2) & mask;
    this.#slots[at] = hash;
    this.#slots[at + 1] = entry;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2)
      if (old[at + 1] !== 0) this.#store(old[at], old[at + 1]);
  }
}

function spells(word: string, text: string, start: number, end: number): boolean {
  if (word.length !== end - start) return false;
  for (let k = 0; k < word.length; k++)
    if (word.charCodeAt(k) !== text.charCodeAt(start + k)) return false;
  return true;
}
