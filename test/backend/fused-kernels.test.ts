import { expect, test } from 'vitest';
import { calibrate } from '../../lib/backend/kernels/calibrate.js';
import { rbfOfGram } from '../../lib/backend/kernels/rbf.js';
import { smallFit } from '../../lib/backend/kernels/small-fit.js';
import { viewedGrams, viewedTransposeTimes } from '../../lib/backend/kernels/viewed-products.js';
import { whiten } from '../../lib/backend/kernels/whiten.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  centered,
  columnMeans,
  distance,
  dot,
  plusRidge,
  range,
  solve,
  stale,
  sum,
  times,
  toDense,
  toRows,
  transpose,
} from '../support/naive.js';
import { naiveLambda } from '../support/rfda-oracle.js';
import { ifThorough } from '../support/thorough.js';

const noise = (rows, cols, seed = 1) => {
  const random = seeded(seed);
  return build(rows, cols, () => random.normal());
};
const gramOf = (A) => times(A, transpose(A));
const variancesOf = (X) => transpose(centered(X)).map((column) => dot(column, column) / X.length);
const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

onEveryEngine((backend) => {
  async function fit(x, targets, options) {
    const sides = targets[0].length;
    const input = {
      x,
      targets: toDense(targets),
      lambda: 0,
      ridgeShare: 0.1,
      allowedError: 5e-7,
      means: stale(1, x.cols).data,
      variances: stale(1, x.cols).data,
      weights: stale(x.cols, sides),
      fitted: stale(x.rows, sides),
      weightGram: stale(sides, sides),
      summary: new Float64Array(5),
      ...options,
    };
    return { ...input, solves: await backend.run(smallFit, input) };
  }

  function exactWeights(A, targets, lambda) {
    return times(transpose(A), solve(plusRidge(gramOf(A), lambda), targets));
  }

  const problems = [
    [2, 3, 1, Float64Array],
    [13, 13, 2, Float32Array],
    [37, 1301, 5, Float32Array],
    [67, 530, 26, Float64Array],
    [24, 700, 3, Int16Array],
  ].flatMap((shape) => [false, true].map((rough) => [...shape, rough]));

  test.each(problems)(
    'a small fit of %i×%i, %i sides (%#)',
    async (rows, cols, sides, Kind, rough) => {
      const x = toDense(
        noise(rows, cols).map((row) => row.map((value, j) => 300 + 40 * value * (1 + (j % 3)))),
        Kind,
      );
      const [X, targets] = [toRows(x), centered(noise(rows, sides, 2))];
      const weighting = Float64Array.from(X[0], (_, j) => (j % 5) / 100);
      for (const [scale, lambda] of [[], [weighting, 0.3 * cols]]) {
        const found = await fit(x, targets, { rough, scale, lambda: lambda ?? 0 });
        const A = centered(X).map((row) => row.map((value, j) => value * (scale?.[j] ?? 1)));
        const G = exactWeights(A, targets, lambda ?? naiveLambda(X));
        const bound = found.solves === 1 ? 1e-11 : 5e-7;
        expect(found.solves).toBeGreaterThan(0);
        if (!rough) expect(found.solves).toBe(1);
        expect(found.summary[0] / (lambda ?? naiveLambda(X))).toBeCloseTo(1, 12);
        expect(distance(found.means, columnMeans(X))).toBeLessThan(1e-14);
        expect(distance(found.variances, variancesOf(X))).toBeLessThan(1e-12);
        expect(distance(found.weights, G)).toBeLessThan(bound);
        expect(distance(found.fitted, times(A, G))).toBeLessThan(bound);
        expect(distance(found.weightGram, gramOf(transpose(G)))).toBeLessThan(bound);
      }
    },
  );

  test.each([2, 5, 13, 14])('a null vector of %i sides changes no answer', async (sides) => {
    const X = noise(45, 700);
    const nullVector = Float64Array.from(range(sides), (k) => Math.sqrt(k + 1));
    const targets = centered(noise(45, sides - 1, 2)).map((row) => [
      ...row,
      -dot(row, nullVector) / nullVector[sides - 1],
    ]);
    const G = exactWeights(centered(X), targets, 70);
    for (const rough of [false, true]) {
      const found = await fit(toDense(X), targets, { rough, nullVector, lambda: 70 });
      expect(distance(found.weights, G)).toBeLessThan(rough ? 5e-7 : 1e-11);
      expect(distance(found.fitted, times(centered(X), G))).toBeLessThan(rough ? 5e-7 : 1e-11);
    }
  });

  test('a small fit from integers is within its allowed error, or declines', async () => {
    const [rows, cols] = [40, 400];
    const base = noise(rows, cols);
    const hard = {
      plain: base,
      outlier: base.map((row, i) => row.map((value) => (i === 3 ? 300 : 1) * value)),
      loudColumn: base.map((row) => row.map((value, j) => (j === 7 ? 1e3 : 1) * value)),
      nearCopies: base.map((row, i) => row.map((value, j) => base[i % 20][j] + 1e-3 * value)),
      lowRank: times(noise(rows, 3, 5), noise(3, cols, 6)),
      offset: base.map((row) => row.map((value) => 1e6 + value)),
    };
    const targets = centered(noise(rows, 3, 2));
    let refined = 0;
    for (const X of Object.values(hard)) {
      for (const lambda of [0.04, 4, 400, 4e4]) {
        const found = await fit(toDense(X), targets, { rough: true, lambda });
        refined += Number(found.solves > 1);
        if (found.solves > 0)
          expect(distance(found.weights, exactWeights(centered(X), targets, lambda))).toBeLessThan(
            1e-6,
          );
      }
    }
    expect(refined).toBeGreaterThan(8);
  });

  test.each([false, true])(
    'a small fit declines what it cannot vouch for (rough: %s)',
    async (rough) => {
      const [X, targets] = [noise(9, 30), centered(noise(9, 2, 2))];
      const withEntry = (value) => X.with(4, X[4].with(5, value));
      const cases = [
        [X, 1e-9],
        [X, 1e9],
        [withEntry(NaN), 0],
        [withEntry(Infinity), 1],
        [build(9, 30, () => 7), 0],
      ];
      for (const [data, lambda] of cases)
        expect((await fit(toDense(data), targets, { rough, lambda })).solves).toBe(0);
    },
  );

  test.each([1, 7, 33, ...ifThorough(101)])('whitening of order %i', async (order) => {
    const K = gramOf(noise(order, order + 2));
    const lifted = plusRidge(K, 0.5).map((row) => row.map((value) => value + 0.25));
    const rows = noise(19, order, 3);
    const input = { gram: toDense(K), ridge: 0.5, lift: 0.25, center: false, rows: toDense(rows) };
    const [whitening, other, vectors] = [
      stale(order, order),
      stale(order, order),
      stale(19, order),
    ];
    expect(await backend.run(whiten, { ...input, whitening, vectors })).toBe(1);
    const W = toRows(whitening);
    const identity = build(order, order, (i, j) => Number(i === j));
    expect(distance(times(lifted, gramOf(W)), identity)).toBeLessThan(1e-11);
    expect(W.every((row, i) => row.slice(0, i).every((value) => value === 0))).toBe(true);
    expect(distance(vectors, times(rows, W))).toBeLessThan(1e-12);
    const alone = { ...input, rows: undefined, whitening: other, vectors: other };
    await backend.run(whiten, { ...alone, center: true });
    expect(
      distance(
        toRows(other).map((row) => row.map((v, j) => v + columnMeans(W)[j])),
        W,
      ),
    ).toBeLessThan(1e-12);
    expect(await backend.run(whiten, { ...alone, ridge: -1e4 })).toBe(0);
  });

  test.each([
    [5, 2, 1],
    [61, 3, 4],
    [40, 33, 1],
  ])(
    'calibration of %i rows of %i classes is at the least loss',
    async (rows, classes, kappaFactor) => {
      const truth = Int32Array.from(range(rows), (i) => i % classes);
      const scores = noise(rows, classes).map((row, i) => row.with(truth[i], row[truth[i]] + 2));
      const summary = new Float64Array(4);
      await backend.run(calibrate, { scores: toDense(scores), truth, kappaFactor, summary });
      const [beta, kappa, loss, hits] = summary;
      const ranked = scores.map((row) => row.toSorted((a, b) => b - a));
      expect(kappa).toBeCloseTo((kappaFactor * median(ranked.map(([a, b]) => a - b))) / 2, 12);
      expect(hits).toBe(scores.filter((row, i) => row[truth[i]] === ranked[i][0]).length);
      const doubt = 0.25 / (rows + 0.5);
      const lossAt = (b) =>
        sum(
          scores.flatMap((row, i) => {
            const odds = row.map((score) =>
              Math.exp(-b * Math.asinh((ranked[i][0] - score) / kappa)),
            );
            const target = (k) => (k === truth[i] ? 1 - doubt : doubt / (classes - 1));
            return odds.map((own, k) => -target(k) * Math.log(own / sum(odds)));
          }),
        );
      expect(loss).toBeCloseTo(lossAt(beta), 9);
      expect(Math.min(lossAt(0.999 * beta), lossAt(1.001 * beta))).toBeGreaterThan(loss);
    },
  );

  test.each([2, 9, 70])('the RBF values of %i rows, of which two are alike', async (rows) => {
    const X = [...noise(rows, 6), noise(1, 6)[0]];
    const squared = X.map((a) => X.map((b) => sum(a.map((value, j) => (value - b[j]) ** 2))));
    const usual = median(squared.flatMap((row, i) => row.slice(0, i)).filter((value) => value > 0));
    for (const [given, widening] of [[0], [0, 4], [0.003, 4]]) {
      const [out, means] = [stale(rows + 1, rows + 1), stale(1, rows + 1).data];
      const width = await backend.run(rbfOfGram, {
        gram: toDense(gramOf(X)),
        width: given,
        widening,
        out,
        means,
      });
      const expected = squared.map((row) => row.map((value) => Math.exp(-value / width)));
      expect(width).toBeCloseTo(given || (widening ?? 1) * usual, 11);
      expect(distance(out, expected)).toBeLessThan(1e-11);
      expect(distance(means, columnMeans(expected))).toBeLessThan(1e-11);
    }
  });

  test.each([
    [4, 1, Float64Array],
    [38, 1301, Float32Array],
    [21, 513, Float64Array],
  ])('the products of three views of %i×%i', async (count, cols, Kind) => {
    const x = toDense(
      noise(count, cols).map((row, i) =>
        row.map((value, j) => ((i + j) % 13 === 5 ? NaN : 9 * value)),
      ),
      Kind,
    );
    const rows = Int32Array.from(range(count).filter((i) => i !== 1));
    const views = [
      [false, false],
      [true, false],
      [true, true],
    ].map(([root, unitRows], k) => ({
      fill: Float64Array.from(range(cols), (j) => j - k),
      weights: Float64Array.from(range(cols), (j) => Math.cos(j + k)),
      root,
      unitRows,
      factors: stale(1, rows.length).data,
      gram: stale(rows.length, rows.length),
      means: stale(1, cols).data,
      variances: stale(1, cols).data,
    }));
    await backend.run(viewedGrams, { x, rows, views });
    const [X, P] = [toRows(x), centered(noise(rows.length, 3))];
    for (const view of views) {
      const viewed = Array.from(rows, (i) => {
        const row = X[i].map((given, j) => {
          const value = Number.isNaN(given) ? view.fill[j] : given;
          return view.weights[j] * (view.root ? Math.sign(value) * Math.abs(value) ** 0.5 : value);
        });
        const length = view.unitRows ? Math.sqrt(dot(row, row)) : 1;
        return row.map((value) => value / length);
      });
      expect(distance(view.gram, gramOf(centered(viewed)))).toBeLessThan(1e-12);
      expect(distance(view.means, columnMeans(viewed))).toBeLessThan(1e-13);
      expect(distance(view.variances, variancesOf(viewed))).toBeLessThan(1e-12);
      const product = { ...view, x, rows, mean: view.means, p: toDense(P), out: stale(cols, 3) };
      await backend.run(viewedTransposeTimes, product);
      expect(distance(product.out, times(transpose(centered(viewed)), P))).toBeLessThan(1e-12);
    }
  });
});
