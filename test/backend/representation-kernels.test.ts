import { expect, test } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { columnQuantiles } from '../../lib/backend/kernels/column-quantiles.js';
import { filterRows, logRows, rankRows } from '../../lib/backend/kernels/row-transforms.js';
import { shapeThresholds } from '../../lib/backend/kernels/shape-thresholds.js';
import { shapeCredit, shapeShares } from '../../lib/backend/kernels/shapes.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { build, distance, dot, range, stale, sum, toDense, transpose } from '../support/naive.js';

const gappy = (i, j) => [NaN, 0][(i * 7 + j * 3) % 11] ?? Math.round(64 * Math.sin(i + j * j)) / 4;
const known = (values) => values.filter((value) => !Number.isNaN(value));
const rising = (values) => values.toSorted((a, b) => a - b);

const patterns = range(9).flatMap((a) =>
  range(9).flatMap((b) => range(9).flatMap((c) => (a < b && b < c ? [[a, b, c]] : []))),
);

/** For each scan and pattern: a third of its response, and the positions that count. */
function responsesOf(row, scans) {
  return scans.flatMap(({ ofDifferences, dilation, perPattern }, s) => {
    const signal = ofDifferences ? row.slice(1).map((value, t) => value - row[t]) : row;
    const inner = range(signal.length).slice(4 * dilation, -4 * dilation);
    return patterns.map((heavy, p) => {
      const taps = range(9).map((k) => (heavy.includes(k) ? 2 : -1));
      const around = (t) => range(9).map((k) => signal[t + (k - 4) * dilation] ?? 0);
      const counted = (s + p) % 2 === 1 && inner.length > 0 ? inner : range(signal.length);
      return { response: signal.map((_, t) => dot(taps, around(t)) / 3), counted, perPattern };
    });
  });
}

function scansFor(cols) {
  const scans = [
    { ofDifferences: false, dilation: 1, perPattern: 6 },
    { ofDifferences: false, dilation: Math.max(1, (cols - 1) >> 3), perPattern: 1 },
    { ofDifferences: true, dilation: Math.max(1, cols >> 4), perPattern: 3 },
  ];
  return { scans, features: 84 * sum(scans.map(({ perPattern }) => perPattern)) };
}

onEveryEngine((backend) => {
  const sizes = [
    [1, 3],
    [2, 1],
    [37, 13],
    [20, 1301],
    [1100, 70],
  ];

  test.each(sizes)('quantiles and ranks of %i×%i', async (rows, cols) => {
    const X = build(rows, cols, gappy);
    const quantiles = stale(32, cols);
    await backend.run(columnQuantiles, { x: toDense(X, Float32Array), out: quantiles });
    const columns = transpose(X).map((column) => rising(known(column)));
    const expected = build(
      32,
      cols,
      (k, j) => columns[j][Math.floor(((k + 0.5) / 32) * columns[j].length)] ?? 0,
    );
    expect(distance(quantiles, expected)).toBe(0);

    const out = new Uint8Array(rows * cols).fill(99);
    await backend.run(rankRows, { x: toDense(X), quantiles, out });
    const points = (value, quantile) => (quantile < value ? 2 : quantile > value ? 0 : 1);
    const ranks = build(rows, cols, (i, j) => sum(expected.map((row) => points(X[i][j], row[j]))));
    expect(distance(out, ranks)).toBe(0);
  });

  test.each(sizes)('quantiles of %i×%i with copies of its rows', async (rows, cols) => {
    const X = build(rows, cols, gappy);
    const copies = Float64Array.from(X, (_, i) => 1 + ((i * i) % 5));
    const out = stale(32, cols);
    await backend.run(columnQuantiles, { x: toDense(X), copies, out });
    const columns = transpose(X.flatMap((row, i) => Array(copies[i]).fill(row))).map((column) =>
      rising(known(column)),
    );
    const expected = build(
      32,
      cols,
      (k, j) => columns[j][Math.floor(((k + 0.5) / 32) * columns[j].length)] ?? 0,
    );
    expect(distance(out, expected)).toBe(0);
  });

  test.each(sizes)('logarithms of %i×%i', async (rows, cols) => {
    const X = build(rows, cols, (i, j) => gappy(i, j) * [1, 1e-200, 1e200][i % 3]);
    const out = stale(rows, cols);
    await backend.run(logRows, { x: toDense(X), out });
    const expected = X.flatMap((row) => {
      const floor = Math.min(1e300, ...row.filter((value) => value > 0)) / 2;
      const logs = row.map((value) => Math.log(Math.max(value, floor)));
      const mean = sum(known(logs)) / known(logs).length;
      return logs.map((value) => value - mean);
    });
    expect([...out.data].map(Number.isNaN)).toEqual(expected.map(Number.isNaN));
    expect(distance(known([...out.data]), known(expected))).toBeLessThan(1e-11);
  });

  test.each([
    [5, 5],
    [4, 4],
    [13, 5],
    [301, 25],
  ])('filters on %i columns, %i wide', async (cols, window) => {
    const { matrix } = seeded(cols);
    const [plain, filters] = [matrix(3, cols), matrix(window, window)];
    const X = [
      ...plain.map((row, i) => row.map((v) => (v + 9) * [1, 1e-200, 1e200][i])),
      Array(cols).fill(0.1),
    ];
    const out = stale(4, cols);
    await backend.run(filterRows, { x: toDense(X), filters: toDense(filters), out });
    const filtered = (row) =>
      row.map((_, t) => {
        const start = Math.max(0, Math.min(cols - window, t - Math.floor(window / 2)));
        return dot(filters[t - start], row.slice(start, start + window));
      });
    const expected = plain.map((row) => {
      const centred = row.map((value) => value - sum(row) / cols);
      return filtered(centred.map((value) => value / Math.sqrt(dot(centred, centred) / cols)));
    });
    expect(distance(out, [...expected, Array(cols).fill(0)])).toBeLessThan(1e-12);
    const kept = {
      x: toDense(plain),
      filters: toDense(filters),
      keepsSize: true,
      out: stale(3, cols),
    };
    await backend.run(filterRows, kept);
    expect(distance(kept.out, plain.map(filtered))).toBeLessThan(1e-12);
  });

  test.each([2, 9, 10, 37, 513, 1100])('shapes of %i columns', async (cols) => {
    const { uniform } = seeded(cols);
    // Whole numbers make many responses equal their thresholds, which must not pass them.
    const X = build(3, cols, () => Math.floor(9 * uniform()));
    const { scans, features } = scansFor(cols);
    const given = { x: toDense(X, Int16Array), centre: 3.7, factor: 0.25, scans };
    const rows = Int32Array.from(range(84 * scans.length), (k) => k % 3);
    const levels = new Float64Array(features).map(uniform);
    const thresholds = stale(1, features).data;
    await backend.run(shapeThresholds, { ...given, rows, levels, out: thresholds });

    const responses = X.map((row) => responsesOf(row, scans));
    const pairs = responses[0].flatMap(({ perPattern }, k) => Array(perPattern).fill(k));
    const sorted = range(rows.length).map((k) => rising(responses[rows[k]][k].response));
    const bounds = pairs.map((k, f) => sorted[k][Math.round(levels[f] * (sorted[k].length - 1))]);
    expect(
      distance(
        thresholds,
        bounds.map((bound) => bound / 4),
      ),
    ).toBeLessThan(1e-4);

    const shares = new Float32Array(3 * features).fill(NaN);
    const [weights, credit] = [levels.map((level) => level - 0.5), stale(3, cols)];
    await backend.run(shapeShares, { ...given, thresholds, out: shares });
    await backend.run(shapeCredit, { ...given, thresholds, weights, out: credit });
    const expectedCredit = build(3, cols, () => 0);
    const expected = build(3, features, (i, f) => {
      const { response, counted } = responses[i][pairs[f]];
      const firing = counted.filter((t) => response[t] > bounds[f]);
      for (const t of firing) expectedCredit[i][t] += weights[f] / counted.length;
      return firing.length / counted.length;
    });
    expect(distance(shares, expected)).toBeLessThan(1e-7);
    expect(distance(credit, expectedCredit)).toBeLessThan(1e-5);
  });

  test('away from the padding, shapes do not feel a large offset that is the centre', async () => {
    const { matrix, normal } = seeded(4);
    const X = matrix(2, 50).map((row) => row.map((value) => Math.round(64 * value) / 64));
    const scans = [{ ofDifferences: false, dilation: 2, perPattern: 1 }];
    const thresholds = new Float64Array(84).map(normal);
    const inner = [];
    for (const centre of [0, 1e9]) {
      const [x, out] = [toDense(X.map((row) => row.map((v) => v + centre))), new Float32Array(168)];
      await backend.run(shapeShares, { x, centre, factor: 1, scans, thresholds, out });
      inner.push(out.filter((_, f) => f % 2 === 1));
    }
    expect(inner[1]).toEqual(inner[0]);
  });

  test('shapes have the same bits as in JavaScript', async () => {
    const { matrix, normal } = seeded(3);
    const X = matrix(4, 700).map((row, i) =>
      row.map((v) => Math.round(v * 3) * [0.1, 1e-42, 1e300, 1][i]),
    );
    const { scans, features } = scansFor(700);
    const thresholds = new Float64Array(features).map(() =>
      Math.fround(Math.round(9 * normal()) / 30),
    );
    const input = { x: toDense(X), centre: 0, factor: 1, scans, thresholds };
    const [own, twin] = [0, 1].map(() => new Float32Array(4 * features));
    await backend.run(shapeShares, { ...input, out: own });
    await new Backend({ backend: 'js' }).run(shapeShares, { ...input, out: twin });
    expect(new Set(twin).size).toBeGreaterThan(100);
    expect(own).toEqual(twin);
  });
});
