import { describe, expect, test } from 'vitest';
import { denseRowGram } from '../../lib/backend/kernels/dense-gram.js';
import { zeros } from '../../lib/core/matrix.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { build, centered, distance, lower, times, toDense, transpose } from '../support/naive.js';

// Three panels of integers, which are five of doubles.
const [rows, cols] = [101, 1100];
const random = seeded(5);
const pixels = build(rows, cols, () => Math.floor(256 * random.uniform()));
const changed = (entry) => build(rows, cols, (i, j) => entry(pixels[i][j], i, j));
const at = (row, column, value) => changed((x, i, j) => (i === row && j === column ? value(x) : x));

const cases = [
  ['bytes', pixels, 0],
  ['pixels from 0 to 1', changed((x) => x / 255), 0],
  ['genotypes far from zero', changed((x, _, j) => (x % 3) + 1e6 * j), 0],
  ['one value a little off the grid', at(50, 600, (x) => x + 1e-9), 2],
  ['one count too large for 16 bits', at(50, 1099, () => 70_000), 1],
  ['a row whose squares would overflow', changed((x, i, j) => (i === 7 && j < 512 ? 1000 : x)), 2],
  // With no grid at all, the panels are of 128 columns and not 256.
  ['measurements', changed((x) => x + random.uniform()), 9],
].map(([name, X, inDoubles]) => {
  // The second centring removes what rounding left of a large mean.
  const A = centered(centered(X));
  return { name, X, inDoubles, gram: times(A, transpose(A)) };
});

onEveryEngine((backend) => {
  describe.each(cases)('$name', ({ X, inDoubles, gram }) => {
    test('the Gram matrix is exact', async () => {
      const out = zeros(rows, rows);
      const panels = await backend.run(denseRowGram, { x: toDense(X), center: true, out });
      expect(distance(out, gram)).toBeLessThan(1e-14);
      if (backend.name === 'native') expect(panels).toBe(inDoubles);
    });
  });

  test('sums over blocks of uncentred columns', async () => {
    const out = zeros(rows, rows);
    const mixed = at(3, 5, (x) => x + 0.1);
    for (const X of [pixels, mixed])
      await backend.run(denseRowGram, { x: toDense(X), center: false, accumulate: true, out });
    const both = pixels.map((row, i) => [...row, ...mixed[i]]);
    const found = build(rows, rows, (i, j) => out.data[i * rows + j]);
    expect(distance(lower(found), lower(times(both, transpose(both))))).toBeLessThan(1e-14);
  });

  test('NaN among pixels reaches the moments', async () => {
    const [means, variances] = [new Float64Array(cols), new Float64Array(cols)];
    const x = toDense(at(50, 601, () => NaN));
    await backend.run(denseRowGram, { x, center: true, means, variances, out: zeros(rows, rows) });
    expect(variances.findIndex(Number.isNaN)).toBe(601);
  });
});
