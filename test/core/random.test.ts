import { expect, test } from 'vitest';
import { multiplyHigh, philox } from '../../lib/core/philox.js';
import { seeded } from '../support/generate.js';

function philoxInBigInts(counter: bigint[], key: bigint[]) {
  const mask = 0xffffffffn;
  let [a, b, c, d] = counter;
  for (let round = 0n; round < 10n; round++) {
    const [first, second] = [0xd2511f53n * a, 0xcd9e8d57n * c];
    const [key0, key1] = [
      (key[0] + round * 0x9e3779b9n) & mask,
      (key[1] + round * 0xbb67ae85n) & mask,
    ];
    [a, b, c, d] = [
      (second >> 32n) ^ b ^ key0,
      second & mask,
      (first >> 32n) ^ d ^ key1,
      first & mask,
    ];
  }
  return [a, b, c, d].map(Number);
}

test("Philox gives its authors' published answer for zeros", () => {
  const words = new Uint32Array(4);
  philox({ seed: 0, stream: 0, draw: 0 }, 0, words);
  expect([...words]).toEqual([0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8]);
});

test('Philox uses all 53 bits of the seed and the position', () => {
  const words = new Uint32Array(4);
  philox({ seed: 2 ** 52 + 5, stream: 7, draw: 9 }, 3 * 2 ** 32 + 1, words);
  expect([...words]).toEqual(philoxInBigInts([1n, 3n, 7n, 9n], [5n, 2n ** 20n]));
});

test('multiplyHigh is exact', () => {
  const { uniform } = seeded(1);
  for (let trial = 0; trial < 1000; trial++) {
    const [a, b] =
      trial === 0 ? [2 ** 32 - 1, 2 ** 32 - 1] : [0, 0].map(() => Math.floor(uniform() * 2 ** 32));
    expect(multiplyHigh(a, b)).toBe(Number((BigInt(a) * BigInt(b)) >> 32n));
  }
});
