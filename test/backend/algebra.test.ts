import { expect, test } from 'vitest';
import * as algebra from '../../lib/backend/algebra.js';
import { addToRows, centerGram } from '../../lib/backend/kernels/elementwise.js';
import { summarizeVariances } from '../../lib/backend/kernels/summarize-variances.js';
import { findBadIndex, findNonFinite } from '../../lib/backend/kernels/inspection.js';
import { expectFailure, onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  centered,
  distance,
  dot,
  plusRidge,
  solve,
  times,
  toDense,
  toRows,
  transpose,
} from '../support/naive.js';
import { ifThorough } from '../support/thorough.js';

const identity = (n) => build(n, n, (i, j) => Number(i === j));
const scaledColumns = (m, factors) => m.map((row) => row.map((value, k) => value * factors[k]));

onEveryEngine((backend) => {
  const random = seeded(2);

  test.each([
    [1, 1, 1],
    [5, 3001, 7],
    [401, 13, 389],
    [803, 19, 3],
    [27, 1501, 41],
    [530, 37, 125],
  ])('products of %i×%i×%i', async (rows, depth, cols) => {
    const [A, B, C] = [
      random.matrix(rows, depth),
      random.matrix(depth, cols),
      random.matrix(rows, cols),
    ];
    const expected = times(A, B).map((row, i) => row.map((value, j) => 2 * value - 3 * C[i][j]));
    for (const [transposeA, transposeB] of [
      [false, false],
      [true, false],
      [false, true],
      [true, true],
    ]) {
      const [a, b] = [
        toDense(transposeA ? transpose(A) : A),
        toDense(transposeB ? transpose(B) : B),
      ];
      const out = await algebra.multiply(backend, a, b, {
        transposeA,
        transposeB,
        alpha: 2,
        beta: -3,
        out: toDense(C),
      });
      expect(distance(out, expected)).toBeLessThan(1e-13);
    }
    expect(
      distance(await algebra.gramOfColumns(backend, toDense(B)), times(transpose(B), B)),
    ).toBeLessThan(1e-13);
  });

  test.each([1, 7, 131, 331])('Cholesky of order %i', async (n) => {
    const [A, B] = [random.matrix(n, n + 3), random.matrix(n, 5)];
    const K = times(A, transpose(A));
    const factor = await algebra.cholesky(backend, toDense(K), { ridge: 2, constant: 0.5 });
    const expected = solve(
      plusRidge(
        K.map((row) => row.map((value) => value + 0.5)),
        2,
      ),
      B,
    );
    expect(
      distance(await algebra.choleskySolve(backend, factor, toDense(B)), expected),
    ).toBeLessThan(1e-11);
    for (const spoilt of [-1, NaN]) {
      K[n - 1][n - 1] = spoilt;
      expect(await algebra.cholesky(backend, toDense(K))).toBeNull();
    }
  });

  test.each([
    [1, 1],
    [9, 41],
    [41, 9],
  ])('the SVD and eigenvalues of %i×%i', async (rows, cols) => {
    const A = random.matrix(rows, cols);
    const { u, values, vt } = await algebra.thinSvd(backend, toDense(A));
    expect(distance(times(scaledColumns(toRows(u), values), toRows(vt)), A)).toBeLessThan(1e-13);
    expect(distance(times(transpose(toRows(u)), toRows(u)), identity(values.length))).toBeLessThan(
      1e-13,
    );
    expect([...values]).toEqual([...values].sort((a, b) => b - a));
    const K = times(A, transpose(A));
    const spectrum = await algebra.symmetricEigen(backend, toDense(K));
    const V = toRows(spectrum.vectors);
    expect(distance(times(scaledColumns(V, spectrum.values), transpose(V)), K)).toBeLessThan(1e-13);
    expect(
      distance(
        spectrum.values.subarray(0, values.length),
        values.map((value) => value ** 2),
      ),
    ).toBeLessThan(1e-13);
  });

  // The addon has its own solver up to order 112, and LAPACK's beyond.
  test.each([1, 2, 3, 17, 64, ...ifThorough(112, 113)])(
    'awkward eigenproblems of order %i',
    async (order) => {
      const spectra = {
        zero: () => 0,
        equal: () => 3,
        pairs: (k) => k >> 1,
        clustered: (k) => 1 + 1e-14 * k,
        graded: (k) => 10 ** (-k / 2),
        mixed: (k) => (k % 2 === 0 ? k : -k),
        huge: (k) => 1e140 * (k + 1),
        tiny: (k) => 1e-140 * (k + 1),
      };
      const [axis] = random.matrix(1, order);
      const squares = axis.reduce((sum, value) => sum + value ** 2, 0);
      const mirror = identity(order).map((row, i) =>
        row.map((one, j) => one - (2 * axis[i] * axis[j]) / squares),
      );
      for (const [name, valueAt] of Object.entries(spectra)) {
        for (const basis of [identity(order), mirror]) {
          const expected = axis.map((_, k) => valueAt(k));
          const K = times(scaledColumns(basis, expected), basis);
          const { values, vectors } = await algebra.symmetricEigen(backend, toDense(K));
          const V = toRows(vectors);
          const allowed = 1e-12 * Math.max(...expected.map(Math.abs));
          const gap = (a, b) => Math.max(...a.map((value, k) => Math.abs(value - b[k])));
          const sorted = expected.toSorted((a, b) => b - a);
          expect(gap(sorted, values), name).toBeLessThanOrEqual(allowed);
          expect(
            gap(times(K, V).flat(), scaledColumns(V, values).flat()),
            name,
          ).toBeLessThanOrEqual(allowed);
          expect(distance(times(transpose(V), V), identity(order)), name).toBeLessThan(1e-12);
        }
      }
    },
  );

  test('decompositions refuse NaN', async () => {
    await expectFailure(
      algebra.symmetricEigen(
        backend,
        toDense([
          [1, NaN],
          [NaN, 1],
        ]),
      ),
      'NOT_FINITE',
      /overflow/,
    );
    await expectFailure(
      algebra.thinSvd(backend, toDense([[Infinity, 1]])),
      'NOT_FINITE',
      /overflow/,
    );
  });

  test('single passes', async () => {
    const [A, B] = [random.matrix(7013, 23), random.matrix(7013, 23)];
    const [a, b] = [toDense(A), toDense(B)];
    const expectClose = (actual, entry) =>
      expect(distance(actual, build(7013, 23, entry))).toBeLessThan(1e-14);
    expectClose(
      await algebra.combine(backend, [2, a], [3, b]),
      (i, j) => 2 * A[i][j] + 3 * B[i][j],
    );
    expectClose(
      await algebra.scaleRows(backend, b.data.subarray(0, 7013), a),
      (i, j) => b.data[i] * A[i][j],
    );
    expect(await algebra.innerProduct(backend, a, b)).toBeCloseTo(dot(A.flat(), B.flat()), 9);
    expect(toRows(await algebra.transpose(backend, a))).toEqual(transpose(A));
    expect(distance(await algebra.centerColumns(backend, a), centered(A))).toBeLessThan(1e-14);
    await backend.run(addToRows, { m: b, row: Float64Array.from(A[0]), factor: 2 });
    expectClose(b, (i, j) => B[i][j] + 2 * A[0][j]);
    const few = A.slice(0, 37);
    const m = toDense(times(few, transpose(few)));
    await backend.run(centerGram, { m });
    expect(distance(m, times(centered(few), transpose(centered(few))))).toBeLessThan(1e-14);
  });

  test('inspection', async () => {
    const values = new Float32Array(300_001);
    expect(await backend.run(findNonFinite, { values })).toBe(-1);
    values[300_000] = -Infinity;
    expect(await backend.run(findNonFinite, { values })).toBe(300_000);
    expect(
      await backend.run(findBadIndex, {
        indices: Int32Array.of(2, 1, -1),
        bound: 3,
        ascending: false,
      }),
    ).toBe(2);
    expect(
      await backend.run(findBadIndex, {
        indices: Int32Array.of(2, 1, -1),
        bound: 3,
        ascending: true,
      }),
    ).toBe(1);
    const [variances, scale, summary] = [
      Float64Array.of(4, 1e-33, 1e220, 1e220, 0.25),
      new Float64Array(5),
      new Float64Array(4),
    ];
    await backend.run(summarizeVariances, {
      means: Float64Array.of(1, 0.3, 0, 0, 9),
      variances,
      scale,
      summary,
    });
    expect([...summary]).toEqual([4, 2e220, expect.closeTo(440 * Math.LN10, 9), 0.25]);
    expect([scale[0], scale[1], scale[4]]).toEqual([0.5, 0, 2]);
  });
});
