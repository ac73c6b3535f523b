import { describe, expect, test } from 'vitest';
import {
  addColumnSquares,
  orderByFullness,
  scaleSparse,
  sparseRowMoments,
} from '../../lib/backend/kernels/sparse-layout.js';
import { sparseSweep } from '../../lib/backend/kernels/sparse-products.js';
import {
  sparseGram,
  sparseTimes,
  takeSparseRows,
  transposeSparse,
} from '../../lib/backend/sparse-algebra.js';
import { zeros } from '../../lib/core/matrix.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  centered,
  columnMeans,
  distance,
  dot,
  range,
  times,
  toDense,
  toRows,
  toSparse,
  transpose,
} from '../support/naive.js';
import { ifThorough } from '../support/thorough.js';

// Large enough to be shared among threads, with a few crowded columns and many rare ones.
const zipf = seeded(1);
const text = build(700, 1500, (_, j) => (zipf.uniform() < 60 / (j + 60) ? 1 + zipf.uniform() : 0));
const textGram = times(text.slice(0, 150), transpose(text.slice(0, 150)));

onEveryEngine((backend) => {
  test('the Gram matrix of text', async () => {
    const x = toSparse(text.slice(0, 150));
    const gram = await sparseGram(backend, x, await transposeSparse(backend, x));
    expect(distance(gram, textGram)).toBeLessThan(1e-14);
  });

  test('transposing text, with and without a repeated entry in its last row', async () => {
    const x = toSparse(text);
    const expectTransposed = async () =>
      expect(distance(toRows(await transposeSparse(backend, x)), transpose(toRows(x)))).toBe(0);
    await expectTransposed();
    x.indices[x.indices.length - 1] = x.indices.at(-2);
    await expectTransposed();
    expect((await transposeSparse(backend, x)).data.length).toBe(x.data.length - 1);
  });

  describe.each([
    [3, 2, 1],
    [37, 101, 3],
    ...ifThorough([301, 203, 1], [203, 301, 2], [401, 203, 19]),
    [59, 311, 53],
  ])('%i×%i by %i', (rows, cols, sides) => {
    const random = seeded(cols);
    // Row 0 is empty and row 1 is full.
    const X = build(rows, cols, (i) =>
      i === 1 || (i > 1 && random.uniform() < 0.2) ? Math.fround(3 + random.normal()) : 0,
    );
    const M = random.matrix(cols, sides);

    test.each([Float64Array, Float32Array])('products', async (Kind) => {
      const x = toSparse(X, Kind);
      const out = zeros(cols, sides);
      await backend.run(sparseSweep, { x, p: toDense(M), out });
      expect(distance(out, times(transpose(X), times(X, M)))).toBeLessThan(1e-13);
      expect(distance(await sparseTimes(backend, x, toDense(M)), times(X, M))).toBeLessThan(1e-13);
      expect(
        distance(await sparseGram(backend, x, toSparse(transpose(X))), times(X, transpose(X))),
      ).toBeLessThan(1e-13);
    });

    test('transposing, taking and ordering rows', async () => {
      const x = toSparse(X);
      expect(await transposeSparse(backend, x)).toEqual(toSparse(transpose(X)));
      expect(await takeSparseRows(backend, x, Int32Array.of(2, 0, 1, 2))).toEqual(
        toSparse([X[2], X[0], X[1], X[2]]),
      );
      const [order, histogram] = [new Int32Array(rows), new Int32Array(cols + 1)];
      await backend.run(orderByFullness, { x, order, histogram });
      const counts = X.map((row) => row.filter(Boolean).length);
      expect([...order]).toEqual(range(rows).sort((a, b) => counts[b] - counts[a] || a - b));
      expect([...histogram]).toEqual(
        range(cols + 1).map((k) => counts.filter((count) => count === k).length),
      );
    });

    test('moments, squares and scaling', async () => {
      const x = toSparse(X);
      const sums = new Float64Array(cols);
      await backend.run(addColumnSquares, { x, sums });
      expect(
        distance(
          sums,
          transpose(X).map((column) => dot(column, column)),
        ),
      ).toBeLessThan(1e-14);
      const [means, variances] = range(2).map(() => new Float64Array(rows));
      await backend.run(sparseRowMoments, { x, center: true, means, variances });
      expect(distance(means, columnMeans(transpose(X)))).toBeLessThan(1e-14);
      expect(
        distance(
          variances,
          transpose(centered(transpose(X))).map((row) => dot(row, row) / cols),
        ),
      ).toBeLessThan(1e-13);
      expect(
        distance(
          toRows(x)[1],
          X[1].map((value) => value - means[1]),
        ),
      ).toBeLessThan(1e-13);
      const scaled = toSparse(X);
      await backend.run(scaleSparse, {
        x: scaled,
        rowFactors: Float64Array.from(range(rows)),
        columnFactors: Float64Array.from(range(cols)),
      });
      expect(
        distance(
          toRows(scaled),
          build(rows, cols, (i, j) => X[i][j] * i * j),
        ),
      ).toBeLessThan(1e-15);
    });
  });

  test('transposing sorts indices and adds up repeated ones', async () => {
    const x = {
      rows: 2,
      cols: 3,
      data: Float64Array.of(1, 2, 3, 4),
      indptr: Int32Array.of(0, 3, 4),
      indices: Uint32Array.of(2, 0, 2, 2),
    };
    expect(await transposeSparse(backend, x)).toEqual(
      toSparse([
        [2, 0],
        [0, 0],
        [4, 4],
      ]),
    );
  });
});
