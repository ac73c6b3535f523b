import { describe, expect, test } from 'vitest';
import { classSums } from '../../lib/backend/kernels/class-sums.js';
import { denseColumnGram } from '../../lib/backend/kernels/dense-gram.js';
import { linearWinners } from '../../lib/backend/kernels/linear-winners.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  distance,
  minusRow,
  range,
  sum,
  stale,
  times,
  toDense,
  transpose,
} from '../support/naive.js';

const kinds = [Float64Array, Float32Array, Uint8Array, Int8Array, Uint16Array, Int16Array].map(
  (Kind) => [Kind.name, Kind] as const,
);
const highest = (scores: number[]) => scores.indexOf(Math.max(...scores));

const cases = [
  [1, 1, 1],
  [5, 3, 2],
  [97, 601, 5],
  [211, 77, 37],
  [1301, 37, 3],
  [5003, 19, 101],
].map(([rows, cols, classes]) => {
  const random = seeded(rows);
  // Every type of array holds these.
  const X = build(rows, cols, () => Math.floor(128 * random.uniform()));
  const mean = range(cols).map(() => 60 + random.normal());
  const A = minusRow(X, mean);
  const codes = range(rows).map(() => Math.floor(classes * random.uniform()));
  const sums = build(classes, cols, (k, j) =>
    sum(A.map((row, i) => (codes[i] === k ? row[j] : 0))),
  );
  const gram = times(transpose(A), A);
  const [weights, [offsets]] = [random.matrix(cols, classes), random.matrix(1, classes)];
  const best = times(A, weights).map((row) => highest(row.map((score, k) => score + offsets[k])));
  return { rows, cols, classes, X, mean, codes, sums, gram, weights, offsets, best };
});

onEveryEngine((backend) => {
  async function winnersOf(x, weights, offsets, mean?) {
    const winners = new Int32Array(x.rows).fill(99);
    await backend.run(linearWinners, {
      x,
      mean: mean && Float64Array.from(mean),
      weights: toDense(weights),
      offsets: Float64Array.from(offsets),
      winners,
    });
    return [...winners];
  }

  describe.each(kinds)('%s', (_, Kind) => {
    describe.each(cases)('$rows×$cols, $classes classes', (given) => {
      const { cols, classes, gram } = given;
      const [x, mean] = [toDense(given.X, Kind), Float64Array.from(given.mean)];

      test('class sums, and the squares after them', async () => {
        const out = stale(classes + 1, cols);
        await backend.run(classSums, { x, mean, codes: Int32Array.from(given.codes), out });
        expect(distance(out.data.subarray(0, classes * cols), given.sums)).toBeLessThan(1e-13);
        const squares = gram.map((row, j) => row[j]);
        expect(distance(out.data.subarray(classes * cols), squares)).toBeLessThan(1e-13);
      });

      test.each([
        [false, 1e-13],
        [true, 5e-4],
      ])('the Gram matrix of the columns, rough: %s', async (rough, tolerance) => {
        const out = stale(cols, cols);
        await backend.run(denseColumnGram, { x, mean, rough, out });
        expect(distance(out, gram)).toBeLessThan(tolerance);
      });

      test('the winners of linear scores', async () => {
        expect(await winnersOf(x, given.weights, given.offsets, given.mean)).toEqual(given.best);
      });
    });
  });

  test.each([
    [Uint8Array, 0, 255],
    [Int8Array, -128, 127],
  ])('the Gram matrix of bytes less whole numbers is exact (%#)', async (Kind, least, most) => {
    const random = seeded(9);
    // The first two columns lie as far from their shifts as bytes can.
    const X = build(
      1100,
      21,
      (_, j) => [least, most][j] ?? least + Math.floor(256 * random.uniform()),
    );
    const mean = range(21).map((j) => [255, -255][j] ?? j);
    const [A, out] = [minusRow(X, mean), stale(21, 21)];
    await backend.run(denseColumnGram, { x: toDense(X, Kind), mean: Float64Array.from(mean), out });
    expect(distance(out, times(transpose(A), A))).toBe(0);
  });

  describe('winners', () => {
    const random = seeded(3);
    const X = random.matrix(200, 300);

    test('are right where the lead is below what floats resolve', async () => {
      const weights = random.matrix(300, 1).map(([w]) => [w, w * (1 + 1e-7 * random.normal())]);
      const expected = times(X, weights).map(highest);
      const found = await winnersOf(toDense(X), weights, [0, 0]);
      const decided = range(200).filter((i) => found[i] >= 0);
      expect(decided.length).toBeGreaterThan(100);
      expect(decided.map((i) => found[i])).toEqual(decided.map((i) => expected[i]));
    });

    test('leave ties and rows that are not finite undecided', async () => {
      const tied = random.matrix(300, 1).map(([w]) => [w, w]);
      expect(new Set(await winnersOf(toDense(X), tied, [0, 0]))).toEqual(new Set([-1]));
      const faulty = X.map((row, i) => row.with(7, [NaN, Infinity, row[7]][Math.min(i, 2)]));
      const weights = random.matrix(300, 4).with(7, [0, 0, 0, 0]);
      const found = await winnersOf(toDense(faulty), weights, [0, 0, 0, 0]);
      expect(found).toEqual([-1, -1, ...times(X, weights).map(highest).slice(2)]);
    });

    test.each([1e-60, 1e-30, 1e30, 1e60])('are never wrong for data near %d', async (unit) => {
      const weights = random.matrix(300, 5);
      const expected = times(X, weights).map(highest);
      const scaled = (m, factor) => m.map((row) => row.map((value) => value * factor));
      const x = toDense(scaled(X, unit));
      const found = await winnersOf(x, scaled(weights, 1 / unit), [0, 0, 0, 0, 0]);
      expect(found.filter((winner, i) => winner >= 0 && winner !== expected[i])).toEqual([]);
    });
  });
});
