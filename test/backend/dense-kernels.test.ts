import { describe, expect, test } from 'vitest';
import { drawSparseSigns, scatterColumns } from '../../lib/backend/kernels/count-sketch.js';
import {
  columnMoments,
  denseColumnGram,
  denseRowGram,
  roughRowGram,
} from '../../lib/backend/kernels/dense-gram.js';
import {
  denseSweep,
  denseTimes,
  denseTransposeTimes,
  roughSweep,
} from '../../lib/backend/kernels/dense-products.js';
import { findNeighbors, halfSquaredNorms } from '../../lib/backend/neighbors.js';
import { philox } from '../../lib/core/philox.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  centered,
  columnMeans,
  distance,
  dot,
  range,
  stale,
  times,
  toDense,
  toSparse,
  transpose,
} from '../support/naive.js';
import { ifThorough } from '../support/thorough.js';

// Outputs start as NaN, since kernels must not rely on what they hold.
const wordsAt = (key, position) => {
  const words = new Uint32Array(4);
  philox(key, position, words);
  return words;
};

const cases = [
  [1, 1, 1],
  [3, 601, 5],
  [7, 13, 2],
  ...ifThorough(
    [53, 1291, 7],
    [101, 523, 19],
    [1301, 37, 3],
    [17, 9001, 51],
    [211, 307, 1],
    [263, 811, 101],
    [611, 203, 13],
  ),
].map(([rows, cols, sides]) => {
  const random = seeded(rows);
  const X = random
    .matrix(rows, cols)
    .map((row) => row.map((value, j) => Math.fround(value + (j % 5))));
  const mean = columnMeans(X);
  const scale = range(cols).map(() => 0.5 + random.uniform());
  const A = centered(X).map((row) => row.map((value, j) => value * scale[j]));
  const [P, M] = [random.matrix(rows, sides), random.matrix(cols, sides)];
  const variances = transpose(centered(X)).map((column) => dot(column, column) / rows);
  const rowGram = rows < 1000 ? times(A, transpose(A)) : undefined;
  const columnGram = cols < 400 ? times(transpose(A), A) : undefined;
  return { rows, cols, sides, X, A, P, M, mean, scale, variances, rowGram, columnGram };
});

onEveryEngine((backend) => {
  describe.each([Float64Array, Float32Array].map((Kind) => [Kind.name, Kind] as const))(
    '%s',
    (_, Kind) => {
      describe.each(cases)(
        '$rows×$cols by $sides',
        ({ rows, cols, sides, X, A, P, M, mean, scale, variances, rowGram, columnGram }) => {
          const view = {
            x: toDense(X, Kind),
            mean: Float64Array.from(mean),
            scale: Float64Array.from(scale),
          };
          const emptyMoments = () => ({
            means: stale(1, cols).data,
            variances: stale(1, cols).data,
          });
          const expectMoments = (moments) => {
            expect(distance(moments.means, mean)).toBeLessThan(1e-14);
            expect(distance(moments.variances, variances)).toBeLessThan(1e-13);
          };

          test('thin products and the fused sweep', async () => {
            const [forward, plain, back, swept, projection] = [
              stale(rows, sides),
              stale(rows, sides),
              stale(cols, sides),
              stale(rows, sides),
              stale(cols, sides),
            ];
            await backend.run(denseTimes, { ...view, m: toDense(M), out: forward });
            await backend.run(denseTimes, { x: view.x, m: toDense(M), out: plain });
            await backend.run(denseTransposeTimes, { ...view, p: toDense(P), out: back });
            await backend.run(denseSweep, { ...view, p: toDense(P), out: swept, projection });
            const T = times(transpose(A), P);
            expect(distance(forward, times(A, M))).toBeLessThan(1e-13);
            expect(distance(plain, times(X, M))).toBeLessThan(1e-13);
            expect(distance(back, T)).toBeLessThan(1e-13);
            expect(distance(projection, T)).toBeLessThan(1e-13);
            expect(distance(swept, times(A, T))).toBeLessThan(1e-13);
          });

          // Floats hold neither 1e60 nor the square of 1e-60.
          test.each([1, 1e60, 1e-60])('the sweep in floats, with entries near %d', async (unit) => {
            const out = stale(rows, sides);
            const scale = view.scale.map((value) => value * unit);
            await backend.run(roughSweep, { ...view, scale, unit, p: toDense(P), out });
            const unscaled = { ...out, data: out.data.map((value) => value / unit ** 2) };
            expect(distance(unscaled, times(A, times(transpose(A), P)))).toBeLessThan(3e-7);
          });

          test('moments', async () => {
            const moments = emptyMoments();
            await backend.run(columnMoments, { x: view.x, ...moments });
            expectMoments(moments);
          });

          if (rowGram) {
            test('the row Gram, centred and not', async () => {
              const [out, moments] = [stale(rows, rows), emptyMoments()];
              await backend.run(denseRowGram, {
                x: view.x,
                scale: view.scale,
                center: true,
                ...moments,
                out,
              });
              expect(distance(out, rowGram)).toBeLessThan(1e-13);
              expectMoments(moments);
              await backend.run(denseRowGram, { x: view.x, center: false, out });
              expect(distance(out, times(X, transpose(X)))).toBeLessThan(1e-13);
            });

            test.each([cols, Math.ceil(cols / 2.3)])(
              'the rough Gram, folded into %i',
              async (size) => {
                const signs = { seed: 3, stream: 2, draw: 0 };
                const folded = build(rows, size, () => 0);
                for (let j = 0; j < cols; j++) {
                  const bit =
                    size < cols ? (wordsAt(signs, j >> 7)[(j >> 5) % 4] >>> (j % 32)) & 1 : 0;
                  for (let i = 0; i < rows; i++) folded[i][j % size] += bit ? -A[i][j] : A[i][j];
                }
                const [out, moments] = [stale(rows, rows), emptyMoments()];
                const expected = times(folded, transpose(folded));
                for (const bits of [8, 16]) {
                  await backend.run(roughRowGram, {
                    x: view.x,
                    scale: view.scale,
                    size,
                    signs,
                    bits,
                    ...moments,
                    out,
                  });
                  expect(distance(out, expected)).toBeLessThan(bits === 8 ? 2e-2 : 5e-4);
                }
                expectMoments(moments);
              },
            );
          }

          if (columnGram) {
            test('the column Gram', async () => {
              const out = stale(cols, cols);
              await backend.run(denseColumnGram, { ...view, out });
              expect(distance(out, columnGram)).toBeLessThan(1e-13);
            });
          }

          test('the count-sketch of dense and sparse data', async () => {
            const random = { seed: 2 ** 40 + 1, stream: 1, draw: 4 };
            const [buckets, weights, out] = [
              new Int32Array(cols),
              new Float64Array(cols),
              stale(rows, 11),
            ];
            await backend.run(drawSparseSigns, {
              random,
              first: 5,
              size: 11,
              buckets,
              perRow: 1,
              weights,
            });
            const S = range(cols).map((j) => {
              const [place, sign] = wordsAt(random, j + 5);
              return range(11).map((k) =>
                k === Math.floor((place / 2 ** 32) * 11) ? 1 - 2 * (sign % 2) : 0,
              );
            });
            await backend.run(scatterColumns, { ...view, buckets, weights, perColumn: 1, out });
            expect(distance(out, times(A, S))).toBeLessThan(1e-13);
            await backend.run(scatterColumns, {
              x: toSparse(X, Kind),
              buckets,
              weights,
              perColumn: 1,
              out,
            });
            expect(distance(out, times(X, S))).toBeLessThan(1e-13);
          });
        },
      );
    },
  );

  test('the rough Gram does not overflow on a spike, a flat row or huge values', async () => {
    for (const size of [1, 1e100, 1e-100]) {
      const X = build(6, 1024, (i, j) => size * [j === 0 ? 1 : 0, 1, -1, j % 2, 0, -(j % 7)][i]);
      const out = stale(6, 6);
      await backend.run(roughRowGram, {
        x: toDense(X),
        size: 1024,
        bits: 16,
        signs: { seed: 0, stream: 0, draw: 0 },
        out,
      });
      const expected = times(centered(X), transpose(centered(X)));
      expect(
        distance(
          out.data.map((value) => value / size ** 2),
          expected.flat().map((value) => value / size ** 2),
        ),
      ).toBeLessThan(1e-3);
    }
  });

  test('neighbours come nearest first, and of equal ones the earlier', async () => {
    const random = seeded(5);
    const distinct = random.matrix(131, 7);
    const [points, queries] = [[...distinct, ...distinct], random.matrix(103, 7)];
    const penalties = await backend.perform(halfSquaredNorms(toDense(points)));
    const { indices } = await backend.perform(
      findNeighbors(toDense(queries), toDense(points), penalties, 5),
    );
    const expected = queries.flatMap((query) => {
      const gaps = points.map((point) => Math.hypot(...point.map((value, k) => value - query[k])));
      return range(points.length)
        .sort((a, b) => gaps[a] - gaps[b] || a - b)
        .slice(0, 5);
    });
    expect([...indices]).toEqual(expected);
  });
});
