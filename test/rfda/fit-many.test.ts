import { describe, expect, test } from 'vitest';
import { setMemoryLimit } from '../../lib/backend/memory.js';
import { configure, fitRfda, fitRfdaMany } from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { distance, range, toDense, toSparse } from '../support/naive.js';
import { naiveDualProjection, naiveLambda } from '../support/rfda-oracle.js';

const rows = 60;
const random = seeded(5);
const shuffledLabels = (classes: number) => random.shuffled(rows).map((i) => i % classes);
const wide = blobs({ rows, cols: 300, classes: 3 });
const labelSets = [wide.y, shuffledLabels(2).map(String), shuffledLabels(12), shuffledLabels(2)];
const sparse = blobs({ rows, cols: 300, density: 0.1 }).X;
const tall = blobs({ rows, cols: 9 }).X;

describe.each(backends)('%s', (backend) => {
  describe.each([
    ['wide', wide.X, toDense],
    ['tall', tall, toDense],
    ['sparse', sparse, toSparse],
  ])('%s data', (_, X, store) => {
    test('each projection is the textbook one', async () => {
      const models = await fitRfdaMany(store(X), labelSets, { backend });
      expect(models).toHaveLength(labelSets.length);
      models.forEach(({ projection }, k) => {
        const expected = naiveDualProjection(X, labelSets[k], naiveLambda(X));
        expect(distance(projection, expected)).toBeLessThan(1e-6);
      });
    });

    test.each([
      {},
      { standardize: true, lambda: 1e-3 },
      { shrinkage: 0.3 },
      { lambda: 'cv' },
      { classifier: 'knn' },
      { solver: 'exact' },
      { solver: 'pcg' },
    ])('each model equals its own fit with %j', async (options) => {
      const models = await fitRfdaMany(store(X), labelSets, { backend, ...options });
      for (const [k, model] of models.entries()) {
        const alone = await fitRfda(store(X), labelSets[k], { backend, ...options });
        expect(model.classes).toEqual(alone.classes);
        expect(model.lambda / alone.lambda).toBeCloseTo(1, 10);
        expect(distance(model.projection, alone.projection)).toBeLessThan(2e-6);
        expect(distance(model.eigenvalues, alone.eigenvalues)).toBeLessThan(1e-5);
        expect(await model.predict(X)).toEqual(await alone.predict(X));
      }
    });
  });
});

test('more sets than one piece holds, with progress that only rises', async () => {
  const sets = range(300).map(() => shuffledLabels(2));
  const fractions = [];
  const models = await fitRfdaMany(wide.X, sets, {
    onProgress: ({ fraction }) => fractions.push(fraction),
  });
  for (const k of [0, 255, 256, 299]) {
    const expected = naiveDualProjection(wide.X, sets[k], naiveLambda(wide.X));
    expect(distance(models[k].projection, expected)).toBeLessThan(1e-6);
  }
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test.each([3, 70_000])('each model has its own %i means, also behind a proxy', async (cols) => {
  const data = Float64Array.from(range(4 * cols), (at) => Math.floor(at / cols) ** 2 + (at % cols));
  const [first, second] = await fitRfdaMany({ rows: 4, cols, data }, [
    [0, 0, 1, 1],
    [0, 1, 1, 1],
  ]);
  first.mean.fill(-1);
  expect(first.mean[0]).toBe(-1);
  expect(
    distance(
      { ...new Proxy(second, {}) }.mean,
      range(cols).map((j) => j + 3.5),
    ),
  ).toBeLessThan(1e-14);
  expect(await first.predict({ rows: 1, cols, data: data.subarray(0, cols) })).toEqual([0]);
});

test('models that the memory limit cannot hold are refused before any work', async () => {
  configure({ memoryLimit: 1e6 });
  try {
    const sets = range(300).map(() => wide.y);
    await expectFailure(fitRfdaMany(wide.X, sets), 'TOO_LARGE', /fewer label sets/);
  } finally {
    setMemoryLimit(undefined);
  }
});

test('no sets give no models, and a faulty set is named', async () => {
  expect(await fitRfdaMany(wide.X, [])).toEqual([]);
  await expectFailure(fitRfdaMany(wide.X, [wide.y, [0, 1]]), 'SHAPE_MISMATCH', /labelSets\[1\]/);
  await expectFailure(fitRfdaMany(wide.X, wide.y), 'INVALID_ARGUMENT', /labelSets\[0\]/);
  await expectFailure(fitRfdaMany(wide.X, 3), 'INVALID_ARGUMENT', /labelSets must be an array/);
});
