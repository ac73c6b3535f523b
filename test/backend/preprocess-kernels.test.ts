import { expect, test } from 'vitest';
import { invertFactor } from '../../lib/backend/kernels/invert-factor.js';
import {
  emptyTally,
  partsOfTally,
  tallyColumns,
  viewRows,
} from '../../lib/backend/kernels/preprocess.js';
import { onEveryEngine } from '../support/engines.js';
import { build, distance, stale, times, toDense, transpose } from '../support/naive.js';

const sum = (values) => values.reduce((a, b) => a + b, 0);
const entry = (i, j) => [NaN, 0][(i * 7 + j * 3) % 11] ?? Math.round(64 * Math.sin(i + j * j)) / 4;

onEveryEngine((backend) => {
  const shapes = [
    [5, 1],
    [37, 13],
    [20, 1301],
  ].flatMap((shape) => [Float64Array, Float32Array].map((Kind) => [...shape, Kind]));

  test.each(shapes)('a tally of %i×%i, in two parts', async (rows, cols, Kind) => {
    const X = build(rows, cols, entry);
    const [tally, sums] = [emptyTally(cols), new Float64Array(cols)];
    for (const part of [X.slice(0, 1), X.slice(1)])
      await backend.run(tallyColumns, { x: toDense(part, Kind), tally, roots: sums });
    const parts = Object.values(partsOfTally(tally));
    const expected = transpose(X).map((column) => {
      const known = column.filter((value) => !Number.isNaN(value));
      const offsets = known.map((value) => value - known[0]);
      const zeros = known.filter((value) => value === 0).length;
      const squares = sum(offsets.map((value) => value ** 2));
      return [known[0], sum(offsets), squares, rows - known.length, zeros, Math.min(0, ...known)];
    });
    expect(
      distance(
        build(cols, 6, (j, k) => parts[k][j]),
        expected,
      ),
    ).toBe(0);
    const roots = transpose(X).map((column) =>
      sum(column.map((value) => Math.sign(value) * Math.abs(value) ** 0.5 || 0)),
    );
    expect(distance(sums, roots)).toBeLessThan(1e-14);
  });

  test.each(shapes)('a tally of %i×%i with copies of its rows', async (rows, cols, Kind) => {
    const X = build(rows, cols, entry);
    const copies = Float64Array.from(X, (_, i) => 1 + (i % 3));
    const [found, expected] = [0, 1].map(() => ({
      tally: emptyTally(cols),
      roots: new Float64Array(cols),
    }));
    await backend.run(tallyColumns, { x: toDense(X, Kind), copies, ...found });
    const repeated = X.flatMap((row, i) => Array(copies[i]).fill(row));
    await backend.run(tallyColumns, { x: toDense(repeated, Kind), ...expected });
    expect(distance(found.tally, expected.tally)).toBeLessThan(1e-14);
    expect(distance(found.roots, expected.roots)).toBeLessThan(1e-14);
  });

  test.each(shapes)('a view of %i×%i, whole and folded', async (rows, cols, Kind) => {
    const X = build(rows, cols + 2, entry);
    const picked = Int32Array.from({ length: rows - 1 }, (_, i) => (3 * i + 1) % rows);
    const fill = Float64Array.from({ length: cols }, (_, j) => j - 4);
    const weights = fill.map(Math.cos);
    const factors = Float64Array.from(picked, (i) => i + 1);
    for (const root of [false, true]) {
      const viewed = build(picked.length, cols, (i, j) => {
        const value = Number.isNaN(X[picked[i]][j + 2]) ? fill[j] : X[picked[i]][j + 2];
        return weights[j] * (root ? Math.sign(value) * Math.abs(value) ** 0.5 : value);
      });
      for (const width of [cols, Math.ceil(cols / 2.3)]) {
        const [out, squares] = [stale(picked.length, width), stale(1, picked.length).data];
        const x = toDense(X, Kind);
        await backend.run(viewRows, {
          x,
          rows: picked,
          left: 2,
          fill,
          weights,
          root,
          factors,
          out,
          squares,
        });
        const folded = build(
          picked.length,
          width,
          (i, k) => factors[i] * sum(viewed[i].filter((_, j) => j % width === k)),
        );
        expect(distance(out, folded)).toBeLessThan(1e-14);
        expect(
          distance(
            [...squares],
            viewed.map((row) => sum(row.map((v) => v * v))),
          ),
        ).toBeLessThan(1e-14);
      }
    }
  });

  test.each([1, 7, 64, 65, 139, 333])('the inverse of a factor of order %i', async (n) => {
    const L = build(n, n, (i, j) => (j > i ? 0 : i === j ? 2 + (i % 3) : Math.sin(i * j + 1) / 9));
    const out = stale(n, n);
    // What lies above the diagonal must not be read.
    await backend.run(invertFactor, {
      factor: toDense(build(n, n, (i, j) => (j > i ? NaN : L[i][j]))),
      out,
    });
    const inverse = build(n, n, (i, j) => out.data[j * n + i]);
    expect(
      distance(
        times(L, inverse),
        build(n, n, (i, j) => Number(i === j)),
      ),
    ).toBeLessThan(1e-13);
  });
});
