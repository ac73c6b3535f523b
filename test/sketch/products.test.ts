import { describe, expect, it } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { setMemoryLimit } from '../../lib/backend/memory.js';
import { configure, createSketch } from '../../lib/index.js';
import { applySketch } from '../../lib/sketch/sketch.js';
import { addon, backends, expectFailure, onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import {
  build,
  distance,
  range,
  toDense,
  toRows,
  toSparse,
  times,
  transpose,
} from '../support/naive.js';
import { kinds, sketchOf } from './kinds.js';

const random = seeded(3);
const data = (rows, cols, density = 1) =>
  build(rows, cols, () => (random.uniform() < density ? Math.fround(random.normal()) : 0));

/** XS by the definition. */
function product(X: number[][], { cols, data: s }) {
  return X.map((row) => {
    const sums = new Array(cols).fill(0);
    row.forEach((value, j) => {
      for (let k = 0; value !== 0 && k < cols; k++) sums[k] += value * s[j * cols + k];
    });
    return sums;
  });
}

onEveryEngine((backend) => {
  const options = { backend: backend.name };

  // S comes from JavaScript, so this also shows that every engine draws the same.
  it.each(kinds)('%s: apply and applyLeft equal the products with toDense', async (kind) => {
    for (const [n, d, s] of [
      [1, 1, 1],
      [3, 5, 9],
      [2, 16, 7],
      [11, 67, 131],
      [3, 4500, 10],
    ]) {
      const sketch = sketchOf(kind, d, s, 5);
      const S = await sketch.toDense({ backend: 'js' });
      expect(distance(await sketch.toDense(options), S)).toBeLessThan(1e-14);
      for (const X of [data(n, d), data(n, d, 0.3), data(n, d, 0.005)]) {
        const expected = product(X, S);
        for (const form of [toDense, (rows) => toDense(rows, Float32Array), toSparse]) {
          expect(distance(await sketch.apply(form(X), options), expected)).toBeLessThan(1e-13);
          const left = await sketch.applyLeft(form(transpose(X)), options);
          expect([left.rows, left.cols]).toEqual([s, n]);
          expect(distance(left, transpose(expected))).toBeLessThan(1e-13);
        }
      }
    }
  });

  it.each(kinds)('%s: centred and scaled blocks of columns add up', async (kind) => {
    const sketch = sketchOf(kind, 150, 40);
    const S = await sketch.toDense();
    const [mean, scale] = data(2, 150).map((row) => Float64Array.from(row));
    for (const density of [1, 0.4, 0.02]) {
      const X = data(5, 150, density);
      const dense = density === 1;
      const total = new Float64Array(5 * 40);
      for (const [from, to] of [
        [0, 1],
        [1, 38],
        [38, 150],
      ]) {
        const share = await applySketch(
          backend,
          { ...sketch, draw: 0 },
          {
            x: (dense ? toDense : toSparse)(X.map((row) => row.slice(from, to))),
            mean: dense ? mean.slice(from, to) : undefined,
            scale: scale.slice(from, to),
            firstColumn: from,
          },
        );
        share.data.forEach((value, at) => (total[at] += value));
      }
      const A = X.map((row) => row.map((value, j) => (value - (dense ? mean[j] : 0)) * scale[j]));
      expect(distance(total, product(A, S))).toBeLessThan(1e-13);
    }
  });
});

describe.each(backends)('on %s', (backend) => {
  it.each(['srht', 'fourier', 'circulant', 'toeplitz', 'sparse-sign'])(
    '%s works on long vectors',
    async (kind) => {
      const sketch = sketchOf(kind, 70_001, 9);
      const X = data(2, 70_001);
      const expected = product(X, await sketch.toDense());
      expect(distance(await sketch.apply(X, { backend }), expected)).toBeLessThan(1e-12);
      expect(
        distance(await sketch.applyLeft(transpose(X), { backend }), transpose(expected)),
      ).toBeLessThan(1e-12);
    },
  );

  it.each(kinds)('%s adds repeated entries, takes no rows, and names NaN', async (kind) => {
    const sketch = sketchOf(kind, 20, 6);
    const repeated = { rows: 1, cols: 20, indptr: [0, 3], indices: [7, 2, 7], data: [1, 2, 3] };
    const expected = times(toRows(repeated), toRows(await sketch.toDense()));
    expect(distance(await sketch.apply(repeated, { backend }), expected)).toBeLessThan(1e-14);
    expect(await sketch.apply([], { backend })).toMatchObject({ rows: 0, cols: 6 });
    const X = data(2, 20);
    X[1][13] = NaN;
    await expectFailure(
      sketch.apply(X, { backend }),
      'NOT_FINITE',
      /^X has NaN at row 1, column 13/,
    );
    await expectFailure(
      sketch.applyLeft(transpose(X), { backend }),
      'NOT_FINITE',
      /^M has NaN at row 13/,
    );
  });
});

it.each(kinds)('%s is the same with any number of threads', async (kind) => {
  const { threads } = addon.info();
  const X = { rows: 64, cols: 3000, data: new Float64Array(64 * 3000).map(random.normal) };
  const sketch = sketchOf(kind, 3000, 100);
  const both = async (count) => {
    addon.setThreads(count);
    return [await sketch.apply(X), await sketch.applyLeft({ ...X, rows: 3000, cols: 64 })];
  };
  const [one, five] = [await both(1), await both(5)];
  addon.setThreads(threads);
  for (const side of [0, 1]) expect(distance(five[side], one[side])).toBeLessThan(1e-14);
});

it('a dense sketch takes tall data a panel at a time', async () => {
  const X = { rows: 1100, cols: 2100, data: new Float32Array(1100 * 2100).map(random.normal) };
  const sketch = sketchOf('rademacher', 2100, 2);
  const expected = product(toRows(X), await sketch.toDense());
  expect(distance(await sketch.apply(X), expected)).toBeLessThan(1e-13);
});

it('a sparse sketch draws only what the stored entries meet', async () => {
  const cols = 2 ** 31 - 1;
  const X = { rows: 1, cols, indptr: [0, 1], indices: [cols - 1], data: [3] };
  configure({ memoryLimit: 1e6 });
  try {
    const sketch = createSketch({ kind: 'sparse-sign', dimension: cols, size: 50 });
    const [native, js] = await Promise.all(
      ['native', 'js'].map((backend) => sketch.apply(X, { backend })),
    );
    expect(Math.hypot(...native.data)).toBeCloseTo(3, 13);
    expect(distance(js, native)).toBeLessThan(1e-15);
    await expectFailure(sketch.toDense(), 'TOO_LARGE', /smaller size/);
  } finally {
    setMemoryLimit(undefined);
  }
});

it.each(kinds)('%s: another draw is another sketch, and JSON keeps the same one', async (kind) => {
  const sketch = sketchOf(kind, 40, 12, 9);
  const x = toDense(data(2, 40));
  const first = await sketch.apply(x);
  expect(await createSketch(JSON.parse(JSON.stringify(sketch))).apply(x)).toEqual(first);
  expect(
    distance(await applySketch(new Backend(), { ...sketch, draw: 1 }, { x }), first),
  ).toBeGreaterThan(0.3);
});

describe('bad input', () => {
  it.each([
    [{ size: 0 }, 'INVALID_ARGUMENT', /^size must/],
    [{ size: undefined }, 'INVALID_ARGUMENT', /^size must/],
    [{ dimension: 1.5 }, 'INVALID_ARGUMENT', /^dimension must/],
    [{ kind: 'hadamard' }, 'INVALID_ARGUMENT', /^kind must be one of/],
    [{ kind: 'leverage' }, 'INVALID_ARGUMENT', /^kind must be one that needs no data/],
    [{ kind: 'sampling' }, 'INVALID_ARGUMENT', /^probabilities must be given/],
    [{ kind: 'srht', probabilities: [1, 1, 1] }, 'INVALID_ARGUMENT', /^kind must be 'sampling'/],
    [{ probabilities: [1, -1, 1] }, 'INVALID_ARGUMENT', /^probabilities\[1\] must/],
    [{ probabilities: [1, 1, NaN] }, 'INVALID_ARGUMENT', /^probabilities\[2\] must/],
    [{ probabilities: [0, 0, 0] }, 'INVALID_ARGUMENT', /sum of probabilities/],
    [{ probabilities: [1, 1] }, 'SHAPE_MISMATCH', /^probabilities.length is 2/],
  ])('createSketch refuses %o', (options, code, message) =>
    expectFailure(() => createSketch({ dimension: 3, size: 2, ...options }), code, message),
  );

  it('a sketch refuses another dimension', async () => {
    const sketch = sketchOf('gaussian', 3, 2);
    await expectFailure(
      sketch.apply([range(4)]),
      'SHAPE_MISMATCH',
      /^sketch.dimension is 3.*4 columns in X/,
    );
    await expectFailure(sketch.applyLeft([range(3)]), 'SHAPE_MISMATCH', /1 rows in M/);
  });
});
