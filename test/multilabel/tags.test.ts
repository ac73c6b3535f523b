// Texts and records with lists of names, and the hinge.
import { describe, expect, it } from 'vitest';
import { deserializeModel, fitMultiLabel, serializeModel, trainBatch } from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { partsOf, rewritten } from '../support/model-bytes.js';
import { range, sum, toRows } from '../support/naive.js';
import { topicTexts } from '../support/topic-texts.js';

const [train, fresh] = [topicTexts(200), topicTexts(100, 2)];
const names = ['billing', 'login', 'shipping'];
const asMatrix = (tags, order = names) =>
  tags.map((some) => order.map((name) => Number(some.includes(name))));
const shareExact = (found, truth) =>
  found.filter((some, i) => String(some) === String(truth[i])).length / truth.length;

describe.each([
  ['texts', (data) => data.tagged],
  [
    'records',
    (data) =>
      data.tagged.map((subject, i) => ({ subject, plan: 'abc'[i % 3], age: i % 5 ? i % 9 : null })),
  ],
])('%s', (_, samplesOf) => {
  it.each([undefined, 'neighbors'])(
    'get their tags by the method %s, also once stored',
    async (method) => {
      const model = await fitMultiLabel(samplesOf(train), train.tags, { method });
      const bytes = serializeModel(model);
      const loaded = deserializeModel(bytes);
      const found = await loaded.predictNames(samplesOf(fresh));
      expect([model.method, model.labelNames, partsOf(bytes).metadata.version]).toEqual([
        method ?? 'hinge',
        names,
        '2',
      ]);
      expect(shareExact(found, fresh.tags)).toBeGreaterThan(0.95);
      expect(toRows(await model.predict(samplesOf(fresh)))).toEqual(asMatrix(found));
      expect([{ ...loaded }, loaded.fields, loaded.embedding]).toEqual([
        { ...model },
        model.fields,
        model.embedding,
      ]);
    },
  );

  it('are trained alike in a batch', async () => {
    const expected = await (
      await fitMultiLabel(samplesOf(train), train.tags)
    ).predictScores(samplesOf(fresh));
    const jobs = range(2).map((id) => ({
      id,
      task: 'multilabel',
      X: samplesOf(train),
      y: train.tags,
    }));
    const found = [];
    for await (const { model } of trainBatch(jobs))
      found.push(await model.predictScores(samplesOf(fresh)));
    expect(found).toEqual([expected, expected]);
  });
});

it.each(backends)('probabilities come near the true ones, on %s', async (backend) => {
  const random = seeded(5);
  const chances = (row) => [2 * row[0], 2 * row[1] - 3, 0].map((z) => 1 / (1 + Math.exp(-z)));
  const [X, others] = [random.matrix(1500, 4), random.matrix(300, 4)];
  const Y = X.map((row) => chances(row).map((p) => Number(random.uniform() < p)));
  const model = await fitMultiLabel(X, Y, { method: 'hinge', backend });
  const errors = toRows(await model.predictScores(others)).flatMap((row, i) =>
    chances(others[i]).map((p, k) => Math.abs(p - row[k])),
  );
  expect(sum(errors) / errors.length).toBeLessThan(0.05);
});

it('warns of a category that gives the tags away', async () => {
  const records = train.tagged.map((subject, i) => ({
    subject,
    route: `to:${train.tags[i].join('+')}`,
  }));
  expect((await fitMultiLabel(records, train.tags)).report.notes[0]).toMatch(
    /"route" gives the label away/,
  );
});

it('says that it learnt nothing of a random tag, and gives it to no text', async () => {
  const random = seeded(8);
  const model = await fitMultiLabel(
    train.texts,
    train.texts.map(() => (random.uniform() < 0.15 ? ['urgent'] : [])),
  );
  expect(model.report.notes.join()).toMatch(/little better/);
  expect((await model.predictNames(fresh.texts)).flat()).toEqual([]);
});

it('gives a text that says nothing the shares of the tags', async () => {
  const model = await fitMultiLabel(train.tagged, train.tags);
  const shares = names.map((name) => train.tags.filter((some) => some.includes(name)).length / 200);
  expect(toRows(await model.predictScores(['']))).toEqual([shares]);
});

it('takes lists of names for a matrix too, in the order of labelNames', async () => {
  const X = asMatrix(train.tags).map((row, i) => [...row, i % 7]);
  const labelNames = ['shipping', 'unused', 'billing', 'login'];
  const model = await fitMultiLabel(X, train.tags, { labelNames });
  const plain = await fitMultiLabel(X, asMatrix(train.tags, labelNames));
  expect(await model.predictScores(X)).toEqual(await plain.predictScores(X));
  expect([model.method, partsOf(serializeModel(model)).metadata.version]).toEqual([
    'neighbors',
    '1',
  ]);
});

it('learns tags that every row, one row or no row has', async () => {
  const Y = train.tags.map((_, i) => [1, Number(i === 0), 0]);
  const model = await fitMultiLabel(train.tagged, Y);
  expect(new Set((await model.predictNames(fresh.tagged)).map(String))).toEqual(new Set(['0']));
  expect(model.report.notes.join()).toMatch(/2 tags have fewer/);
});

it('learns from three texts, and says that it is guessing', async () => {
  const texts = ['urgent refund', 'hello there', 'password lost'];
  const tags = [['billing', 'urgent'], [], ['login']];
  const model = await fitMultiLabel(texts, tags);
  expect([await model.predictNames(texts), model.report.notes[0]]).toEqual([
    tags,
    expect.stringMatching(/guesses/),
  ]);
});

it.each([
  [[['a'], 'b'], {}, /Y\[1\] must be an array of names/],
  [[null, ['b']], {}, /Y\[0\] must be an array of names/],
  [[new Set('a'), new Set('b')], {}, /Y\[0\] must be an array of names/],
  [['a', 'b'], {}, /Y\[0\] must be an array of names/],
  [[['a'], ['b', 3]], {}, /Y\[1\]\[1\] must be a name/],
  [[[], []], {}, /No row of Y has a label/],
  [[['a'], ['b']], { labelNames: ['a'] }, /Y\[1\]\[0\] must be one of labelNames/],
  [[['a'], ['b']], { method: 'hinge', neighbors: 3 }, /neighbors is for/],
  [[['a'], ['b']], { method: 'neighbors', groups: [1, 2] }, /groups is for/],
  [[['a'], ['b']], { lambda: 0 }, /above 0/],
])('refuses %j with %j', (Y, options, message) =>
  expectFailure(fitMultiLabel(['one text', 'another'], Y, options), 'INVALID_ARGUMENT', message),
);

it('refuses a file whose parts disagree', async () => {
  const bytes = serializeModel(await fitMultiLabel(train.tagged, train.tags));
  for (const change of [
    (fields) => fields.labelNames.pop(),
    (fields) => delete fields.stages,
    (fields) => fields.hinge.inputs--,
  ])
    await expectFailure(() => deserializeModel(rewritten(bytes, change)), 'BAD_MODEL', /damaged/);
});
