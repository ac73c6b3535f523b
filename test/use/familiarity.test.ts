import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { deserializeModel, fitClassifier, openMatrix, serializeModel } from '../../lib/index.js';
import { deepCounts } from '../support/curves.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { partsOf, rewritten } from '../support/model-bytes.js';
import { distance, range, sum, toSparse } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';
import { tickets } from '../support/tickets.js';
import { topicTexts } from '../support/topic-texts.js';
import { candidates, shareUnder } from './candidates.js';

const { file } = scratch();
const mapped = (X, change) => X.map((row) => row.map(change));

/** The first `rows` for training, and 400 more of the same kind. */
function drawn(rows, options = {}) {
  const { X, y } = blobs({ rows: rows + 400, cols: 30, ...options });
  return { X: X.slice(0, rows), y: y.slice(0, rows), fresh: X.slice(rows) };
}

test.each(candidates)(
  '$name: ordinary rows pass, and another unit does not',
  async ({ data, options }) => {
    // One set of 60 rows places its 5% level only roughly, so several are pooled.
    const pooled = [];
    for (let seed = 2; seed < 10; seed++) {
      const { X, y, test: held } = data(seed);
      pooled.push(...(await (await fitClassifier(X, y, options)).familiarity(held.X)));
    }
    expect(shareUnder(pooled)).toBeLessThan(0.1);
    expect(Math.abs(sum(pooled) / pooled.length - 0.5)).toBeLessThan(0.1);

    const { X, y, test: held } = data();
    const model = await fitClassifier(X, y, options);
    const ordinary = await model.familiarity(held.X);
    expect(await deserializeModel(serializeModel(model)).familiarity(held.X)).toEqual(ordinary);
    // The sizes of these rows span many powers of ten.
    for (const factor of [1e30, 1e-30]) {
      const found = await model.compareWithTraining(mapped(held.X, (value) => value * factor));
      expect(shareUnder(found.familiarity)).toBe(1);
      expect(found.cause.kind).toBe('scale');
      expect(Math.abs(Math.log10(found.cause.factor / factor))).toBeLessThan(2);
    }
  },
);

test.each([
  ['wide', 100, { cols: 600 }, {}],
  ['sparse', 150, { cols: 400, density: 0.1 }, {}],
  ['tall', 3000, { cols: 8 }, {}],
  ['tall, with the hinge', 2500, { cols: 8 }, { loss: 'hinge' }],
  [
    'searched on a sample',
    2100,
    { cols: 1100, separation: 0.15 },
    { preprocess: 'pareto', kernel: 'linear' },
  ],
])(
  '%s: ordinary rows are spread evenly, and a shift is caught',
  async (name, rows, shape, options) => {
    const { X, y, fresh } = drawn(rows, shape);
    const model = await fitClassifier(name === 'sparse' ? toSparse(X) : X, y, options);
    const ordinary = await model.familiarity(fresh);
    expect(shareUnder(ordinary)).toBeLessThan(0.1);
    expect(Math.abs(shareUnder(ordinary, 0.5) - 0.5)).toBeLessThan(0.15);
    const shifted = mapped(fresh, (value, j) => value + (value === 0 ? 0 : j % 2 ? 4 : -4));
    const { familiarity, unfamiliar, cause } = await model.compareWithTraining(shifted);
    expect(shareUnder(familiarity)).toBeGreaterThan(0.7);
    expect([unfamiliar / 400, cause]).toEqual([shareUnder(familiarity), { kind: 'shift' }]);
  },
);

test.each([2, 3, 4, 6, 10, 18])(
  '%i rows raise few false alarms, and still catch a far row',
  async (rows) => {
    const alarms = [];
    for (let seed = 1; seed <= 30; seed++) {
      const { X, y, fresh } = drawn(rows, { classes: 2, seed });
      const model = deserializeModel(serializeModel(await fitClassifier(X, y)));
      alarms.push(shareUnder(await model.familiarity(fresh.slice(0, 40))));
      const [far] = await model.familiarity([fresh[0].map((value, j) => value + 40 * (-1) ** j)]);
      expect(far).toBeLessThan(0.05);
    }
    expect(sum(alarms) / 30).toBeLessThan(0.1);
  },
);

test('replicates in groups do not make a new subject look strange', async () => {
  const { X, y, fresh } = drawn(40, { cols: 200 });
  const { normal } = seeded(4);
  const groups = range(160).map((i) => i >> 2);
  const replicates = groups.map((g) => X[g].map((value) => value + 0.05 * normal()));
  const labels = groups.map((g) => y[g]);
  const alarms = async (options) =>
    shareUnder(await (await fitClassifier(replicates, labels, options)).familiarity(fresh));
  expect(await alarms({ groups })).toBeLessThan(0.15);
  expect(await alarms({})).toBeGreaterThan(0.5);
});

test.each([{}, { kernel: 'rbf' }, { preprocess: 'tfidf' }])(
  '%o: a whole weight is so many copies in one group',
  async (options) => {
    const { X: signed, y, fresh } = drawn(30);
    const [X, rows] = [signed, fresh].map((some) => mapped(some, Math.abs));
    const weights = y.map((_, i) => 1 + (i % 3));
    const groups = weights.flatMap((weight, i) => Array(weight).fill(i));
    const settings = { search: 'basic', ...options };
    const weighted = await fitClassifier(X, y, { ...settings, weights });
    const copied = await fitClassifier(
      groups.map((i) => X[i]),
      groups.map((i) => y[i]),
      { ...settings, groups },
    );
    const [actual, expected] = [await weighted.familiarity(rows), await copied.familiarity(rows)];
    expect(distance(actual, expected)).toBeLessThan(1e-6);
  },
);

test('every form of the rows, and every backend, gives the same', async () => {
  const { X, y, fresh } = drawn(50, { cols: 300, density: 0.5 });
  const onDisk = (name, rows) =>
    openMatrix(file(name, npy('<f8', [rows.length, 300], rows.flat())));
  const options = { preprocess: 'pareto', kernel: 'linear' };
  const expected = await (await fitClassifier(X, y, options)).familiarity(fresh);
  for (const rows of [toSparse(X), await onDisk('train.npy', X)]) {
    const model = await fitClassifier(rows, y, options);
    for (const given of [toSparse(fresh), await onDisk('new.npy', fresh)])
      expect(distance(await model.familiarity(given), expected)).toBeLessThan(0.005);
  }
  for (const backend of backends) {
    const model = await fitClassifier(X, y, { ...options, backend });
    expect(distance(await model.familiarity(fresh), expected)).toBeLessThan(0.005);
    expect(await model.familiarity([])).toHaveLength(0);
    await expectFailure(model.familiarity([X[0].with(3, Infinity)]), 'NOT_FINITE', /column 3/);
  }
});

test('a negative value, which a model of logarithms reads as 0, is unfamiliar', async () => {
  const { X, y } = deepCounts();
  const model = await fitClassifier(X, y, { representation: 'logs' });
  const rows = X.map((row) => row.with(row.indexOf(Math.min(...row)), -1));
  expect(await model.compareWithTraining(rows)).toMatchObject({
    unfamiliar: 60,
    cause: { kind: 'negative' },
  });
});

test('a few gaps pass, and rows that are mostly gaps do not', async () => {
  const { X, y, fresh } = drawn(100);
  const model = await fitClassifier(X, y);
  const lacking = (count) =>
    fresh.map((row, i) => row.map((value, j) => ((i + j) % 30 < count ? NaN : value)));
  expect(shareUnder(await model.familiarity(lacking(2)))).toBeLessThan(0.1);
  for (const count of [27, 30])
    expect(await model.compareWithTraining(lacking(count))).toMatchObject({
      unfamiliar: 400,
      cause: { kind: 'absent' },
    });
});

test.each([{}, { search: 'basic' }])(
  'texts, %o: those of no topic are unfamiliar',
  async (options) => {
    const { texts, y } = topicTexts(150);
    const model = await fitClassifier(texts, y, options);
    expect(shareUnder(await model.familiarity(topicTexts(200, 2).texts))).toBeLessThan(0.1);
    const strangers = ['please help again today', 'wo ist der nächste Bahnhof', '', '你好'];
    expect(shareUnder(await model.familiarity(strangers))).toBe(1);
  },
);

test('records: a number in another unit is unfamiliar', async () => {
  const [{ records, y }, held] = [tickets(200), tickets(200, 2).records];
  const model = await fitClassifier(records, y);
  expect(shareUnder(await model.familiarity(held))).toBeLessThan(0.1);
  const inflated = held.map((record) => ({ ...record, seats: 1e3 * (record.seats ?? 9) }));
  expect(shareUnder(await model.familiarity(inflated))).toBeGreaterThan(0.95);
});

describe('the model file', async () => {
  const { X, y } = drawn(40);
  const bytes = serializeModel(await fitClassifier(X, y, { search: 'basic' }));

  test('keeps version 1', () => expect(partsOf(bytes).metadata.version).toBe('1'));

  test.each([
    (ordinary) => (ordinary.miss.spread = 0),
    (ordinary) => (ordinary.far.floor = 'small'),
    (ordinary) => (ordinary.blankShare = 2),
    (ordinary) => delete ordinary.raw.largest,
    (ordinary) => delete ordinary.far,
    (ordinary) => delete ordinary.miss,
  ])('is refused after %s', (damage) =>
    expectFailure(
      () => deserializeModel(rewritten(bytes, ({ ordinary }) => damage(ordinary))),
      'BAD_MODEL',
      /damaged/,
    ),
  );

  test('of an earlier release explains, but must be trained again for familiarity', async () => {
    const stored = readFileSync(
      new URL('../released/ad9579b/classifier-texts.model', import.meta.url),
    );
    const model = deserializeModel(serializeModel(deserializeModel(stored)));
    const [word] = model.featureNames;
    expect((await model.explain([word]))[0].parts[0].name).toBe(word);
    await expectFailure(model.familiarity([word]), 'BAD_MODEL', /Train it again/);
  });
});

test('a text in another language is unfamiliar, although it lies deep in the usual class', async () => {
  const { texts, y } = topicTexts(300);
  const isRare = y.map((topic, i) => topic === 'login' && i % 2 === 0);
  const model = await fitClassifier(
    texts.map((text, i) => (isRare[i] ? `${text} urgent` : text)),
    isRare,
  );
  const foreign = ['wo ist der nächste Bahnhof, please', 'ma commande est très en retard'];
  expect(await model.predict(foreign)).toEqual([false, false]);
  expect(shareUnder(await model.familiarity(foreign))).toBe(1);
});

test('whole weights on texts are copies too', async () => {
  const [{ texts, y }, fresh] = [topicTexts(30), topicTexts(40, 2).texts];
  const weights = y.map((_, i) => 1 + (i % 4));
  const groups = weights.flatMap((weight, i) => Array(weight).fill(i));
  const options = { representation: 'pieces', loss: 'squared' };
  const weighted = await fitClassifier(texts, y, { ...options, weights });
  const copied = await fitClassifier(
    groups.map((i) => texts[i]),
    groups.map((i) => y[i]),
    { ...options, groups },
  );
  expect(distance(await weighted.familiarity(fresh), await copied.familiarity(fresh))).toBeLessThan(
    1e-6,
  );
});

test('a model of ranks notices values far beyond those of training', async () => {
  const { normal } = seeded(6);
  const y = range(180).map((i) => i % 2);
  const rows = y.map((label) => range(30).map((j) => 8 + normal() + (j < 6 ? 1.5 * label : 0)));
  const model = await fitClassifier(rows.slice(0, 120), y.slice(0, 120), {
    representation: 'ranks',
  });
  const zeroed = mapped(rows.slice(120), (value, j) => (j < 5 ? 0 : value));
  for (const given of [zeroed, toSparse(zeroed)])
    expect(shareUnder(await model.familiarity(given))).toBe(1);
});
