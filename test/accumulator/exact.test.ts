// Whatever came and went, the model is that of the rows which are present.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createAccumulator, fitRfda, openMatrix } from '../../lib/index.js';
import { backends } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { build, distance, range, toDense, toSparse } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { naiveLambda, naiveProjection } from '../support/rfda-oracle.js';
import { scratch } from '../support/scratch.js';
import { expectModelOf, holding, reloaded } from './support.js';

const { file } = scratch();
const columnsOf = (items) => ({
  X: items.map(({ row }) => row),
  y: items.map(({ label }) => label),
});

/** Rows with a rare flag, a column of two values and a constant one, which removals often leave constant. */
function rowMaker(seed: number, offset: number) {
  const random = seeded(seed);
  return (weighted = false) => {
    const k = Math.floor(4 * random.uniform() ** 2);
    const measured = range(4).map((j) => offset + (j + 1) * (random.normal() + Number(j === k)));
    const rare = (share, value) => (random.uniform() < share ? value : 0);
    return {
      row: [...measured, rare(0.1, 0.7), offset + 0.1 + rare(0.15, 0.3), 0.1],
      label: `class ${k}`,
      weight: weighted ? 0.1 + 3 * random.uniform() : 1,
    };
  };
}

const change = fc.record({
  kind: fc.constantFrom('add', 'add', 'remove', 'remove', 'merge', 'merge into', 'reload'),
  count: fc.integer({ min: 1, max: 12 }),
  weighted: fc.boolean(),
  backend: fc.constantFrom(...backends),
});
const fitOptions = fc.constantFrom(
  {},
  {},
  { lambda: 0.5 },
  { standardize: true },
  { priors: 'uniform' },
);

test("any order of adds, removes, merges and reloads gives fitRfda's model", async () => {
  let fits = 0;
  const property = async (seed, offset, changes, options) => {
    const [newRow, random] = [rowMaker(seed, offset), seeded(seed + 1)];
    let [rows, present] = [createAccumulator(), []];
    for (const { kind, count, weighted, backend } of changes) {
      const pick = () => present.splice(Math.floor(present.length * random.uniform()), 1);
      const items = range(count).flatMap(() => (kind === 'remove' ? pick() : newRow(weighted)));
      const { X, y } = columnsOf(items);
      const given = [X, y, { weights: items.map(({ weight }) => weight), backend }];
      if (kind === 'reload') rows = reloaded(rows);
      else if (kind === 'add' || kind === 'remove') await rows[kind](...given);
      else {
        const pair = [rows, await holding(...given)];
        if (kind === 'merge into') pair.reverse();
        await (rows = pair[0]).merge(pair[1], { backend });
      }
      if (kind !== 'reload' && kind !== 'remove') present = [...present, ...items];
      expect(rows.count).toBe(present.length);
      expect(rows.classes).toEqual([...new Set(columnsOf(present).y)].sort());
      if (rows.classes.length < 2) continue;
      const weights = present.map(({ weight }) => weight);
      await expectModelOf(rows, columnsOf(present), { ...options, weights, backend });
      fits++;
    }
  };
  const offsets = fc.constantFrom(0, 1e4, -1e7);
  const changes = fc.array(change, { maxLength: 25, size: 'max' });
  await fc.assert(fc.asyncProperty(fc.nat(), offsets, changes, fitOptions, property), {
    numRuns: 150,
    seed: 33,
  });
  expect(fits).toBeGreaterThan(1000);
});

test('it holds after 10,000 changes to data with an offset of 1e4', async () => {
  const [newRow, random] = [rowMaker(5, 1e4), seeded(6)];
  let [rows, present] = [createAccumulator(), []];
  for (let step = 1; step <= 10_000; step++) {
    if (random.uniform() < present.length / 100) {
      const { X, y } = columnsOf(present.splice(Math.floor(present.length * random.uniform()), 1));
      await rows.remove(X, y);
    } else {
      present = [...present, newRow()];
      const { X, y } = columnsOf(present.slice(-1));
      await (step % 7 === 0 ? rows.merge(await holding(X, y)) : rows.add(X, y));
    }
    if (step % 1000 === 0) rows = reloaded(rows);
  }
  const { X, y } = columnsOf(present);
  const model = await expectModelOf(rows, { X, y });
  const near = X.map((row) => row.map((value, j) => value - X[0][j]));
  expect(distance(model.projection, naiveProjection(near, y, naiveLambda(near)))).toBeLessThan(
    1e-9,
  );
});

describe.each(backends)('%s', (backend) => {
  const data = blobs({ rows: 300, cols: 23, classes: 4, density: 0.6 });
  const { X, y } = data;

  test('every form of rows gives one model, which is that of the definition', async () => {
    const path = file(`rows-${backend}.npy`, npy('<f4', [300, 23], X.flat()));
    const expected = naiveProjection(X, y, naiveLambda(X));
    for (const form of [X, toDense(X, Float32Array), toSparse(X), await openMatrix(path)]) {
      const model = await (await holding(form, y, { backend })).fit({ backend });
      expect(distance(model.projection, expected)).toBeLessThan(1e-10);
      const weights = y.map((label, i) => (label === 3 ? 0 : i % 4));
      await expectModelOf(await holding(form, y, { weights, backend }), data, { weights });
    }
  });

  test.each([
    { shrinkage: 0.3 },
    { standardize: true, lambda: 7 },
    { priors: [0.1, 0.2, 0.3, 0.4] },
  ])('fit(%j)', async (options) => {
    const model = await expectModelOf(await holding(X, y), data, { ...options, backend });
    expect(
      distance(await model.transform(X), await (await fitRfda(X, y, options)).transform(X)),
    ).toBeLessThan(1e-6);
  });

  test('bytes, fewer rows than columns, and more classes than columns', async () => {
    const bytes = X.map((row) => row.map((value) => Math.round(100 + 8 * value)));
    await expectModelOf(await holding(toDense(bytes, Uint8Array), y, { backend }), { X: bytes, y });
    for (const other of [blobs({ rows: 12, cols: 90 }), blobs({ rows: 80, cols: 3, classes: 11 })])
      await expectModelOf(await holding(other.X, other.y, { backend }), other);
  });

  test('neither a far first row nor a drift over many blocks costs digits', async () => {
    const random = seeded(2);
    const labels = range(40_000).map((i) => i % 3);
    const drifting = build(40_000, 3, (i, j) =>
      j === 0 ? 1.7e12 + 1000 * i : labels[i] * j + random.normal(),
    );
    const weights = labels.map((_, i) => (i === 0 ? 1e-20 : 1));
    drifting[0] = [0, 1e9, -1e9];
    const rows = await holding(toDense(drifting), labels, { weights, backend });
    const model = await expectModelOf(
      rows,
      { X: drifting, y: labels },
      { weights, standardize: true },
    );
    expect(model.report.errorEstimates[0]).toBeLessThan(1e-12);
  });
});

test('a billion rows with dependent columns are not refused', async () => {
  const { X, y } = blobs({ rows: 1000, cols: 40 });
  const dependent = X.map((row) => [...row, row[0] + row[1], 5]);
  const rows = await holding(dependent, y);
  for (let doubling = 0; doubling < 20; doubling++) await rows.merge(rows);
  expect(rows.count).toBe(1000 * 2 ** 20);
  // So many copies of each row act as so much less λ, and shrink G by their root.
  const model = await rows.fit();
  const expected = await fitRfda(dependent, y, { lambda: model.lambda / 2 ** 20, tolerance: 1e-8 });
  expect(
    distance(
      model.projection.data.map((value) => value * 2 ** 10),
      expected.projection.data,
    ),
  ).toBeLessThan(1e-6);
});

test('a column with one tiny value among zeros is left out, as by fitRfda', async () => {
  const { X, y } = blobs({ rows: 60, cols: 5 });
  const faint = X.map((row, i) => [...row, i === 7 ? 0.0123 : 0, i % 9 === 0 ? 0.0123 : 0]);
  const rows = await holding([[...X[0], 5, 5], ...faint], [0, ...y]);
  await rows.remove([[...X[0], 5, 5]], [0]);
  const model = await expectModelOf(rows, { X: faint, y }, { standardize: true });
  expect(model.report.notes).toEqual([expect.stringMatching(/^Left out 1 column/)]);
});

test('columns that only the rows could judge get a note', async () => {
  const { X, y } = blobs({ rows: 60, cols: 5 });
  const rows = await holding(
    X.map((row, i) => [...row, (i % 3) * 2 ** -24]),
    y,
  );
  expect((await rows.fit({ standardize: true })).report.notes).toEqual([
    expect.stringMatching(/^1 column varies by far less/),
  ]);
  expect((await rows.fit()).report.notes).toBeUndefined();
});
