// What the regressor learns by itself, and what its model can do.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { finish } from '../../lib/core/steps.js';
import { deserializeModel, fitClassifier, fitRegressor, serializeModel } from '../../lib/index.js';
import { pack, unpack } from '../../lib/store/container.js';
import { expectFailure } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { distance, range, sum } from '../support/naive.js';
import { tickets } from '../support/tickets.js';
import { topics, topicTexts } from '../support/topic-texts.js';
import { coverageOf, linearData, mean, meanCoverage, peaks, split } from './oracle.js';

const small = linearData({ rows: 60, cols: 8, fresh: 200 });
const worth = { billing: 10, login: 20, shipping: 40, sales: 40 };
const shareUnder = (shares) => mean(shares.map((share) => Number(share < 0.05)));

function bowl() {
  const X = seeded(3).matrix(260, 3);
  return split({ X, y: X.map(([a, b]) => a * a + b) }, 160);
}

function ratios() {
  const { normal } = seeded(4);
  const logs = range(160).map(() => [4 * normal(), ...range(10).map(() => 1.5 * normal())]);
  const X = logs.map(([depth, ...own]) => own.map((value) => Math.exp(depth + value)));
  return split({ X, y: logs.map((row) => row[1] - row[2] + 0.1 * normal()) }, 100);
}

function texts() {
  const all = topicTexts(200);
  return split({ X: all.texts, y: all.y.map((topic, i) => worth[topic] + Math.sin(i * i)) }, 140);
}

function records() {
  const all = tickets(260);
  return split({ X: all.records, y: all.y.map((team, i) => worth[team] + Math.sin(i * i)) }, 200);
}

const cases = [
  { name: 'columns', data: () => small, choice: { kernel: 'linear' } },
  { name: 'a bowl', data: bowl, choice: { kernel: 'rbf' } },
  { name: 'ratios', data: ratios, choice: { representation: 'logs' } },
  { name: 'ranks', data: () => small, options: { representation: 'ranks' }, least: 0.8 },
  {
    name: 'slopes',
    data: () => split(peaks({ rows: 140 }), 70),
    options: { representation: 'slopes' },
  },
  {
    name: 'curved slopes',
    data: () => split(peaks({ rows: 140, wander: 1 }), 90),
    options: { representation: 'slopes', kernel: 'rbf' },
  },
  {
    name: 'shapes',
    data: () => split(peaks({ rows: 160, wander: 0.1 }), 110),
    options: { representation: 'shapes' },
    least: 0.8,
  },
  { name: 'texts', data: texts, choice: { representation: 'pieces' } },
  {
    name: 'words',
    data: texts,
    options: { preprocess: 'tfidf' },
    choice: { representation: 'words' },
  },
  { name: 'records', data: records, options: { fields: { subject: 'text' } } },
];

describe.each(cases)('$name', ({ data, options = {}, choice = {}, least = 0.95 }) => {
  const { X, y, test: held } = data();
  const fitting = fitRegressor(X, y, options);

  test('it is learnt, and its choice gives the same model', async () => {
    const model = await fitting;
    expect(model.choice).toMatchObject(choice);
    expect(await model.score(held.X, held.y)).toBeGreaterThan(least);
    expect(model.report.candidates).toContainEqual({ ...model.choice, rmse: expect.any(Number) });
    const again = await fitRegressor(X, y, { fields: options.fields, ...model.choice });
    expect(again.choice).toEqual(model.choice);
    expect(distance(await again.predict(held.X), await model.predict(held.X))).toBeLessThan(1e-7);
  });

  test('a stored model gives the same answers', async () => {
    const model = await fitting;
    const loaded = deserializeModel(serializeModel(model));
    for (const method of ['predict', 'predictSync', 'predictInterval', 'familiarity', 'explain'])
      expect(await loaded[method](held.X)).toEqual(await model[method](held.X));
    expect(loaded.predictSync(held.X)).toEqual(await model.predict(held.X));
    expect([
      loaded.kind,
      loaded.choice,
      loaded.report,
      loaded.fields,
      loaded.topFeatures(),
    ]).toEqual(['regressor', model.choice, model.report, model.fields, model.topFeatures()]);
    expect(mean(await model.familiarity(held.X))).toBeGreaterThan(0.3);
  });

  test('the parts are what sets a prediction apart from the others', async () => {
    const model = await fitting;
    const [all, predicted] = [
      await model.explain(held.X, { count: Infinity }),
      await model.predict(held.X),
    ];
    all.forEach(({ prediction, rest, parts }, i) => {
      expect(prediction).toBeCloseTo(predicted[i], 9);
      expect(rest + sum(parts.map(({ contribution }) => contribution))).toBeCloseTo(prediction, 9);
    });
    const spread = (values) => Math.max(...values) - Math.min(...values);
    expect(spread(all.map(({ rest }) => rest))).toBeLessThan(0.1 * spread(predicted));
  });
});

test('importance and contributions are in the unit of the target', async () => {
  const featureNames = [...'abcdefgh'];
  const model = await fitRegressor(small.X, small.y, { featureNames, kernel: 'linear' });
  // The weights 3, −2, 1, 1 and −1 meet the deviations 1, 2, 3, 1 and 2.
  const importance = Object.fromEntries(
    model.topFeatures(5).map((each) => [each.name, each.importance]),
  );
  for (const [name, size] of Object.entries({ a: 3, b: 4, c: 3, d: 1, e: 2 }))
    expect(Math.abs(importance[name] / size - 1)).toBeLessThan(0.25);
  const row = featureNames.map(
    (_, j) => mean(small.X.map((each) => each[j])) + 10 * Number(j === 1),
  );
  const reversed = { X: [row.toReversed()], featureNames: featureNames.toReversed() };
  const [{ parts }] = await model.explain(reversed, { count: 1 });
  expect(parts).toEqual([
    { index: 1, name: 'b', value: row[1], contribution: expect.closeTo(-20, 0) },
  ]);
});

test('slopes at their own size see a height that standardised rows lose', async () => {
  const { X, y, test: held } = split(peaks({ rows: 120 }), 60);
  const model = await fitRegressor(X, y, { representation: 'slopes', kernel: 'linear' });
  const [single, double] = [held.X, held.X.map((row) => row.map((value) => 2 * value))];
  expect(mean(await model.predict(double)) / mean(await model.predict(single))).toBeCloseTo(2, 1);
});

test('the word of a topic explains its text, and an empty one gets the mean', async () => {
  const { X, y } = texts();
  const model = await fitRegressor(X, y);
  expect(topics.shipping).toContain((await model.explain(['help my parcel']))[0].parts[0].name);
  const { lower, upper } = await model.predictInterval(['', 'my parcel is not today']);
  expect((lower[0] + upper[0]) / 2).toBeCloseTo(mean(y), 9);
  expect(upper[0] - lower[0]).toBeGreaterThan(3 * (upper[1] - lower[1]));
  expect(
    shareUnder(await model.familiarity(['wo ist mein paket heute', 'bitte helfen sie mir'])),
  ).toBe(1);
});

test('rows in another unit, or far beyond the training rows, are unfamiliar', async () => {
  const model = await fitRegressor(small.X, small.y);
  for (const changed of [(row) => row.map((value) => 100 * value), (row) => row.with(0, 30)])
    expect(shareUnder(await model.familiarity(small.test.X.map(changed)))).toBeGreaterThan(0.95);
});

describe('intervals', () => {
  test.each([
    [50, 0.5],
    [50, 0.9],
    [12, 0.9],
    [12, 0.98],
  ])('from %i rows cover about %f', async (rows, level) => {
    const covered = await meanCoverage(100, async (seed) => {
      const { X, y, test: held } = linearData({ rows, cols: 30, noise: 3, seed, fresh: 100 });
      return coverageOf(
        await (await fitRegressor(X, y)).predictInterval(held.X, { level }),
        held.y,
      );
    });
    expect(Math.abs(covered - level)).toBeLessThan(0.04);
  });

  test.each([30, 50])(
    'cover with %i rows and as many columns, where a weak ridge is often lucky',
    async (size) => {
      const covered = await meanCoverage(100, async (seed) => {
        const { normal } = seeded(seed);
        const X = range(size + 100).map(() => range(size).map(normal));
        const { test: held, ...train } = split(
          { X, y: X.map((row) => 2 * row[0] + normal()) },
          size,
        );
        return coverageOf(
          await (await fitRegressor(train.X, train.y)).predictInterval(held.X),
          held.y,
        );
      });
      expect(covered).toBeGreaterThan(0.85);
    },
  );

  test('with groups they cover new subjects, and without they would not', async () => {
    const coverWith = (isGrouped) =>
      meanCoverage(40, async (seed) => {
        const { X, y, test: held } = linearData({ rows: 15, cols: 30, seed, fresh: 100 });
        const [groups, { normal }] = [range(90).map((i) => i % 15), seeded(seed)];
        const replicates = groups.map((g) => X[g].map((value) => value + 0.05 * normal()));
        const model = await fitRegressor(
          replicates,
          groups.map((g) => y[g]),
          isGrouped ? { groups } : {},
        );
        expect(/near twin/.test(model.report.notes.join())).toBe(!isGrouped);
        return coverageOf(await model.predictInterval(held.X), held.y);
      });
    expect(Math.abs((await coverWith(true)) - 0.9)).toBeLessThan(0.05);
    expect(await coverWith(false)).toBeLessThan(0.3);
  });
});

test.each([1e-60, 1e60])(
  'a target in a unit of %d, or far from 0, gives the same model',
  async (unit) => {
    const expected = await (await fitRegressor(small.X, small.y)).predict(small.test.X);
    const model = await fitRegressor(
      small.X,
      small.y.map((value) => unit * (value + 1e6)),
    );
    expect(
      distance(
        (await model.predict(small.test.X)).map((value) => value / unit - 1e6),
        expected,
      ),
    ).toBeLessThan(1e-8);
  },
);

test('notes say when the features are useless, too good, or too few to test', async () => {
  const { X, y } = small;
  const notesOf = async (...given) => (await fitRegressor(...given)).report.notes.join(' ');
  expect(await notesOf(X, y)).toBe('');
  expect(await notesOf(X, seeded(9).matrix(1, 60)[0])).toMatch(/little better than by the mean/);
  expect(
    await notesOf(
      X.map((row, i) => [...row, 2 * y[i]]),
      y,
    ),
  ).toMatch(/almost exactly/);
  expect(
    await notesOf(
      X,
      y.map((value) => Number(value > 104)),
    ),
  ).toMatch(/two values.*fitClassifier/);
  expect(await notesOf(X, y, { groups: y.map((_, i) => i % 6) })).toMatch(/only 6 independent/);
  for (const [rows, options] of [[2], [3], [60, { groups: y.map(() => 1) }]]) {
    const model = await fitRegressor(X.slice(0, rows), y.slice(0, rows), options);
    expect(model.report.notes.join()).toMatch(/settings are untested/);
    const { lower, upper } = await model.predictInterval([X[0]]);
    expect(upper[0] - lower[0]).toBeGreaterThan(Math.abs(y[0] - y[1]));
  }
});

test('a classifier names the regressor for labels that are measured', async () => {
  expect((await fitClassifier(small.X, small.y)).report.notes.join()).toMatch(
    /fitRegressor \(--task regression\)/,
  );
});

describe('bad input', () => {
  const { X, y } = small;

  test.each([
    [y.with(7, NaN), 'NOT_FINITE', /y\[7\] is NaN/],
    [Float32Array.from(y).with(59, -Infinity), 'NOT_FINITE', /y\[59\] is -Infinity/],
    [y.with(3, '4.5'), 'INVALID_ARGUMENT', /y\[3\] must be a number, but is "4.5"/],
    [y.with(3, null), 'INVALID_ARGUMENT', /y\[3\].*null.*drop the rows/],
    [y.map(Boolean), 'INVALID_ARGUMENT', /y\[0\].*fitClassifier/],
    [y.map((value) => [value]), 'INVALID_ARGUMENT', /y\[0\] must be a number/],
    [y.with(2, 1e200), 'INVALID_ARGUMENT', /y\[2\].*larger unit/],
    [y.map(() => 5), 'INVALID_ARGUMENT', /constant: it is 5 in every row, from y\[0\] to y\[59\]/],
    [y.map((value) => 1e-200 * value), 'INVALID_ARGUMENT', /smaller unit/],
    [y.slice(1), 'SHAPE_MISMATCH', /59 values for 60 rows/],
    [undefined, 'INVALID_ARGUMENT', /array of numbers/],
  ])('targets %#', (targets, code, message) =>
    expectFailure(fitRegressor(X, targets), code, message),
  );

  test('options and later calls', async () => {
    const weights = y.map((_, i) => Number(i < 2));
    await expectFailure(
      fitRegressor(X, y.with(1, y[0]), { weights }),
      'INVALID_ARGUMENT',
      /constant.*weight/,
    );
    await expectFailure(fitRegressor(X, y, { priors: 'uniform' }), 'INVALID_ARGUMENT', /"priors"/);
    await expectFailure(
      fitRegressor(X, y, { representation: 'words' }),
      'INVALID_ARGUMENT',
      /'columns'/,
    );
    const model = await fitRegressor(
      X,
      BigInt64Array.from(y, (value) => BigInt(Math.round(value))),
    );
    for (const level of [0, 1, 90])
      await expectFailure(model.predictInterval(X, { level }), 'INVALID_ARGUMENT', /level/);
    await expectFailure(model.score([X[0]], [1]), 'INVALID_ARGUMENT', /no R²/);
    await expectFailure(model.score(X, y.with(4, NaN)), 'NOT_FINITE', /y\[4\]/);
    expect(await model.predict([])).toHaveLength(0);
  });
});

describe('the file', () => {
  const bytes = readFileSync(new URL('fixtures/version-1.model', import.meta.url));

  test('of version 1 opens, and tells the height of a peak', async () => {
    const [model, { X, y }] = [deserializeModel(bytes), peaks({ seed: 2 })];
    expect(model.choice.representation).toBe('slopes');
    expect(await model.score(X, y)).toBeGreaterThan(0.99);
    expect(coverageOf(await model.predictInterval(X), y)).toBeGreaterThan(0.75);
    const cut = X.map((row) => row.with(40, NaN));
    expect(coverageOf(await model.predictInterval(cut), y)).toBeGreaterThan(0.8);
  });

  test.each([
    ['errors.sizes', (data) => data.reverse()],
    ['errors.shares', (data) => data.fill(0.5)],
    ['projection', (data) => data.fill(NaN)],
    ['mockRows', (data) => data.fill(NaN)],
  ])('is refused if its %s makes no sense', async (name, spoil) => {
    const { metadata, tensors } = finish(unpack(bytes));
    spoil(tensors.get(name).data);
    const spoilt = Buffer.concat(
      finish(pack({ metadata: { kind: 'regressor', model: metadata.model }, tensors })),
    );
    await expectFailure(() => deserializeModel(spoilt), 'BAD_MODEL', /malformed|not finite/);
  });
});
