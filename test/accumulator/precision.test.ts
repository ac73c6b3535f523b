// A fit is right to its tolerance, or says that it cannot be.
import { expect, test } from 'vitest';
import { fitRfda } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { distance, range } from '../support/naive.js';
import { expectModelOf, holding, reloaded } from './support.js';

const data = blobs({ rows: 200, cols: 12 });
const { X, y } = data;
const lost = /too little precision.*new accumulator/;

// Each gives rows that come and go, by how far they outweigh the rest.
const visitors = {
  'a far row': (size, random) => [[X[0].map(() => size * random.normal())], [0]],
  'one far value': (size) => [[X[0].with(3, size * 1.1)], [1]],
  'a far class': (size) => [X.map((row) => row.map((value) => value + size * 1.1)), y.map(() => 9)],
  'wide rows': (size) => [X.map((row) => row.map((value) => value * size * 1.1)), y],
  'a heavy row': (size) => [[X[5]], [y[5]], { weights: [Math.min(1e13, 1.1 * size ** 2)] }],
};

test.each(Object.keys(visitors))('after %s has come and gone', async (name) => {
  const outcomes = [];
  for (const options of [{}, { lambda: 3 }, { standardize: true }, { shrinkage: 0.2 }]) {
    const expected = await fitRfda(X, y, options);
    for (let power = 0; power <= 14; power += 0.5) {
      const visitor = visitors[name](10 ** power, seeded(power * 2));
      const rows = await holding(...visitor);
      await rows.add(X, y);
      await rows.remove(...visitor);
      const model = await reloaded(rows)
        .fit(options)
        .catch((error) => {
          expect([error.code, error.message]).toEqual([
            'NOT_CONVERGED',
            expect.stringMatching(lost),
          ]);
        });
      outcomes.push([power, model !== undefined]);
      if (!model) continue;
      const error = distance(model.projection, expected.projection);
      expect(error).toBeLessThan(Math.min(1e-6, model.report.errorEstimates[0] + 1e-13));
    }
  }
  expect(outcomes.filter(([power, fitted]) => (fitted ? power > 7 : power < 3.5))).toEqual([]);
});

test('a column whose variance is lost is not taken for constant, and a constant one is no loss', async () => {
  const far = [[[...X[0], 1e13]], [0]];
  const [varying, constant] = [(i) => y[i], () => 0.3].map((last) =>
    X.map((row, i) => [...row, last(i)]),
  );
  const after = async (all) => {
    const rows = await holding(all, y);
    await rows.add(...far);
    await rows.remove(...far);
    return rows;
  };
  await expectFailure(
    (await after(varying)).fit(),
    'NOT_CONVERGED',
    /column 12 could be off by its own size/,
  );
  await expectFailure((await after(varying)).fit({ lambda: 1 }), 'NOT_CONVERGED', lost);
  await expectModelOf(await after(constant), { X: constant, y });
});

test('a λ that is lost in the rounding is refused where it matters', async () => {
  const wide = blobs({ rows: 10, cols: 30 });
  await expectFailure(
    (await holding(wide.X, wide.y)).fit({ lambda: 1e-11 }),
    'NOT_CONVERGED',
    /Raise lambda/,
  );
  await expectModelOf(await holding(X, y), data, { lambda: 1e-11 });
});

test('an accumulator that was emptied starts afresh', async () => {
  const far = X.map((row) => row.map((value) => 1e12 * value));
  const rows = await holding(far, y);
  await rows.remove(far.toReversed(), y.toReversed());
  expect([rows.count, rows.classes]).toEqual([0, []]);
  await rows.add(X, y);
  await expectModelOf(rows, data);
});

test('dependent columns of unlike sizes get a model with a note, unless a tolerance was asked for', async () => {
  const random = seeded(8);
  const labels = range(30_000).map((i) => i % 3);
  const table = labels.map((label, i) => {
    const [pay, bonus] = [5e4 + 5e3 * label + 2e4 * random.normal(), 5e3 * random.normal()].map(
      Math.fround,
    );
    return [pay, bonus, pay + bonus, ...range(10).map((k) => Number(k === (i * i) % 11))];
  });
  const rows = await holding(table, labels);
  const [model, expected] = [await rows.fit(), await fitRfda(table, labels)];
  expect(model.report.notes).toEqual([expect.stringMatching(/^Rounding may have moved/)]);
  expect(distance(model.projection, expected.projection)).toBeLessThan(
    model.report.errorEstimates[0],
  );
  expect(distance(await model.transform(table), await expected.transform(table))).toBeLessThan(
    1e-6,
  );
  await expectFailure(rows.fit({ tolerance: 1e-6 }), 'NOT_CONVERGED', /depend on each other/);
});

test('classes that are wholly apart, or wholly alike, are no loss of precision', async () => {
  const apart = X.map((row, i) => [1e5 * y[i], ...row.slice(0, 3)]);
  await expectModelOf(await holding(apart, y), { X: apart, y });
  const flags = range(1200).map((i) => range(3).map((k) => Number(k === i % 3)));
  const alike = await holding(
    flags,
    range(1200).map((i) => i % 2),
  );
  for (const standardize of [false, true]) {
    const { data } = await (await alike.fit({ standardize })).predictProba(flags.slice(0, 3));
    expect(distance(data, range(6).fill(0.5))).toBeLessThan(1e-9);
  }
});
