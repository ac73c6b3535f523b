// The counter-based generator behind every random choice.

/** Names one endless sequence of random words. Equal keys give equal words, in every release. */
export interface RandomKey {
  seed: number;
  /** What the words are for. Each use takes its own number, so that uses are independent. */
  stream: number;
  /** Counts the fresh draws for one use, such as the sketch of each step. */
  draw: number;
}

/** The high 32 bits of the product of two unsigned 32-bit numbers. */
export function multiplyHigh(a: number, b: number): number {
  const low = a & 0xffff;
  const high = a >>> 16;
  return Math.floor((high * b + Math.floor((low * b) / 65536)) / 65536);
}

/** Philox4x32-10 (Salmon et al., 2011): writes the four words at `position` into `out`. */
export function philox(key: RandomKey, position: number, out: Uint32Array): void {
  philoxAt(key, position / 2 ** 32, position, out);
}

/** `philox` at the position row·2³² + block, which a double cannot always hold. */
export function philoxAt(key: RandomKey, row: number, block: number, out: Uint32Array): void {
  let key0 = key.seed >>> 0;
  let key1 = Math.floor(key.seed / 2 ** 32);
  out[0] = block;
  out[1] = row;
  out[2] = key.stream;
  out[3] = key.draw;
  for (let round = 0; round < 10; round++) {
    const first = out[0];
    const second = out[2];
    out[0] = multiplyHigh(0xcd9e8d57, second) ^ out[1] ^ key0;
    out[1] = Math.imul(0xcd9e8d57, second);
    out[2] = multiplyHigh(0xd2511f53, first) ^ out[3] ^ key1;
    out[3] = Math.imul(0xd2511f53, first);
    key0 = (key0 + 0x9e3779b9) | 0;
    key1 = (key1 + 0xbb67ae85) | 0;
  }
}
