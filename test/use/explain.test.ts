import { describe, expect, test } from 'vitest';
import { deserializeModel, fitClassifier, openMatrix, serializeModel } from '../../lib/index.js';
import { ripples } from '../support/curves.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { columnMeans, range, sum, toRows, toSparse } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';
import { tickets } from '../support/tickets.js';
import { topics, topicTexts } from '../support/topic-texts.js';
import { candidates } from './candidates.js';

const { file } = scratch();
const totalOf = (parts) => sum(parts.map(({ contribution }) => contribution));

/** The log-odds of each explanation's two classes, by `predictProba`. */
async function leadsOf(model, X, explanations) {
  return toRows(await model.predictProba(X)).map((row, i) => {
    const [label, against] = ['label', 'against'].map((key) =>
      model.classes.indexOf(explanations[i][key]),
    );
    return Math.log(row[label] / row[against]);
  });
}

/** Checks all explanations against `rank`, and returns them with the share of the leads that is left in `rest`. */
async function explained(model, X) {
  const all = await model.explain(X, { count: Infinity });
  const [ranks, few] = [await model.rank(X, 2), await model.explain(X, { count: 2 })];
  expect(all.map(({ label }) => label)).toEqual(await model.predict(X));
  all.forEach(({ label, against, lead, rest, parts }, i) => {
    expect([label, against]).toEqual(ranks[i].map((each) => each.label));
    expect(lead).toBeCloseTo(Math.log(ranks[i][0].probability / ranks[i][1].probability), 8);
    expect(totalOf(parts) + rest).toBeCloseTo(lead, 9);
    expect(few[i].parts).toEqual(parts.slice(0, 2));
    expect(totalOf(few[i].parts) + few[i].rest).toBeCloseTo(lead, 9);
    const sizes = parts.map(({ contribution }) => Math.abs(contribution));
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  });
  const hidden = sum(all.map(({ rest }) => Math.abs(rest))) / sum(all.map(({ lead }) => lead));
  return { all, hidden };
}

test.each(candidates)('$name: the parts are the lead, and matter', async ({ data, options }) => {
  const { X, y, test: held } = data();
  const model = deserializeModel(serializeModel(await fitClassifier(X, y, options)));
  const { all, hidden } = await explained(model, held.X);
  // Between two classes of one size, an average row has no lead. The hinge only comes near that.
  const isEven = model.classes.length === 2 && !options.loss;
  expect(hidden).toBeLessThan(isEven ? 1e-4 : 0.5);
  for (const [i, { parts }] of all.entries())
    expect(parts.map(({ value }) => value)).toEqual(parts.map(({ index }) => held.X[i][index]));

  const count = Math.ceil(X[0].length / 8);
  const { shuffled } = seeded(5);
  const leadWithout = async (columnsOf) => {
    const rows = held.X.map((row, i) => {
      const gone = columnsOf(i).slice(0, count);
      return row.map((value, j) => (gone.includes(j) ? NaN : value));
    });
    return sum(await leadsOf(model, rows, all));
  };
  const whole = sum(all.map(({ lead }) => lead));
  const byTop = whole - (await leadWithout((i) => all[i].parts.map(({ index }) => index)));
  const byChance = whole - (await leadWithout(() => shuffled(X[0].length)));
  expect(byTop).toBeGreaterThan(Math.max(0, byChance));
});

test.each([{ kernel: 'linear' }, { loss: 'hinge' }])(
  'with %o, contributions stand to each other as the changes of the score do',
  async (options) => {
    const { X, y, test: held } = blobs({ cols: 6, classes: 2, rows: 40 });
    const model = await fitClassifier(X, y, { preprocess: 'standardize', ...options });
    const [row, means] = [held.X[0], columnMeans(X)];
    // With two classes, the one coordinate is a multiple of the difference of the scores.
    const { data } = await model.transform([row, ...means.map((mean, j) => row.with(j, mean))]);
    const [{ parts }] = await model.explain([row], { count: 6 });
    const ratios = parts.map(
      ({ index, contribution }) => contribution / (data[0] - data[index + 1]),
    );
    expect(ratios).toHaveLength(6);
    for (const ratio of ratios) expect(ratio / ratios[0]).toBeCloseTo(1, 5);
  },
);

test('an RBF model of a ring blames the two columns that hold it', async () => {
  const { normal } = seeded(2);
  const X = range(200).map(() => [normal(), normal(), 0.5 * normal(), 0.5 * normal()]);
  const y = X.map(([a, b]) => (Math.hypot(a, b) > 1.18 ? 'outside' : 'inside'));
  const model = await fitClassifier(X, y, { kernel: 'rbf', preprocess: 'none' });
  const rows = [
    [0.1, 2, 0.5, 0.5],
    [0, 0, 0.5, 0.5],
  ];
  const { all, hidden } = await explained(model, rows);
  expect(all.map(({ label }) => label)).toEqual(['outside', 'inside']);
  expect(all[0].parts[0].index).toBe(1);
  expect(
    all[1].parts
      .slice(0, 2)
      .map(({ index }) => index)
      .sort(),
  ).toEqual([0, 1]);
  expect(hidden).toBeLessThan(0.2);
});

test.each(backends)('%s: a model of shapes points to where the ripple is', async (backend) => {
  const { X, y } = ripples({ rows: 60 });
  const model = await fitClassifier(X, y, { representation: 'shapes' });
  const rows = ripples({ rows: 12, seed: 2, from: 40, to: 49 }).X.filter((_, i) => i % 2 === 1);
  for (const { label, parts } of await model.explain(rows, { count: 1, backend })) {
    expect(label).toBe(1);
    expect(Math.abs(parts[0].index - 44)).toBeLessThanOrEqual(5);
  }
});

test('priors and gaps move the label and the lead as they move the probabilities', async () => {
  const { X, y, test: held } = blobs({ cols: 10, rows: 60, separation: 0.4 });
  const model = await fitClassifier(X, y, {
    priors: [0.02, 0.08, 0.9],
    preprocess: 'pareto',
    kernel: 'linear',
  });
  const gappy = held.X.map((row, i) => row.map((value, j) => (j < i ? NaN : value)));
  const { all } = await explained(model, [...held.X, ...gappy]);
  expect(all.at(-1)).toEqual({
    label: 2,
    against: 1,
    lead: expect.closeTo(Math.log(0.9 / 0.08)),
    rest: expect.closeTo(Math.log(0.9 / 0.08)),
    parts: [],
  });
  for (const { parts } of all)
    expect(totalOf(parts.filter(({ value }) => Number.isNaN(value)))).toBeCloseTo(0, 10);
});

test.each(['linear', 'rbf'])(
  '%s: sparse rows, a file and named columns are explained as dense rows are',
  async (kernel) => {
    const { X, y, test: held } = blobs({ cols: 12, density: 0.5, separation: 1 });
    const featureNames = range(12).map((j) => `c${j}`);
    const fit = (rows) => fitClassifier(rows, y, { kernel, preprocess: 'pareto', featureNames });
    const model = await fit(X);
    const expected = (await model.explain(held.X)).map(({ parts }) =>
      parts.map((part) => ({
        ...part,
        name: `c${part.index}`,
        contribution: expect.closeTo(part.contribution, 4),
      })),
    );
    const onDisk = await openMatrix(file('rows.npy', npy('<f8', [12, 12], held.X.flat())));
    const reversed = {
      X: held.X.map((row) => row.toReversed()),
      featureNames: featureNames.toReversed(),
    };
    for (const each of [model, await fit(toSparse(X))])
      for (const rows of [toSparse(held.X), onDisk, reversed])
        expect((await each.explain(rows)).map(({ parts }) => parts)).toEqual(expected);
    expect(await model.explain([])).toEqual([]);
    await expectFailure(model.explain(held.X, { count: 0 }), 'INVALID_ARGUMENT', /count/);
    await expectFailure(model.explain([[1, 2]]), 'SHAPE_MISMATCH', /2 columns/);
  },
);

describe('texts', () => {
  const [{ texts, y }, held] = [topicTexts(150), topicTexts(30, 2)];

  test.each([
    {},
    { search: 'basic' },
    { preprocess: 'tfidf', kernel: 'rbf' },
    { representation: 'words', loss: 'hinge' },
    { representation: 'pieces', loss: 'squared' },
  ])('%o: the word of the topic comes first', async (options) => {
    const model = await fitClassifier(texts, y, options);
    const { all, hidden } = await explained(model, held.texts);
    expect(hidden).toBeLessThan(0.25);
    all.forEach(({ parts }, i) => {
      expect(topics[held.y[i]]).toContain(parts[0].name);
      for (const { index, name, value } of parts) {
        expect(model.featureNames[index]).toBe(name);
        expect(value).toBe(held.texts[i].split(' ').filter((word) => word === name).length);
      }
    });
  });

  test('a misspelt word is named as it was written, and an empty text has no parts', async () => {
    const model = await fitClassifier(texts, y);
    const [typo, empty] = await model.explain(['help my Pasword', '']);
    expect(typo).toMatchObject({
      label: 'login',
      parts: { 0: { index: -1, name: 'pasword', value: 1 } },
    });
    expect(empty.parts).toEqual([]);
  });

  test('a pair of Chinese characters stays whole', async () => {
    const reviews = range(40).map(
      (i) => '我你他她它'[i % 5] + (i % 2 ? '好不' : '不好') + '了的啊'[i % 3],
    );
    const model = await fitClassifier(
      reviews,
      range(40).map((i) => i % 2),
      { representation: 'pieces' },
    );
    expect((await model.explain(['不好']))[0].parts[0]).toMatchObject({ name: '不好', value: 1 });
  });
});

describe('records', () => {
  const [{ records, y }, held] = [tickets(200), tickets(40, 2)];

  test.each([{}, { loss: 'squared' }, { kernel: 'rbf' }])(
    '%o: fields and words are named',
    async (options) => {
      const model = await fitClassifier(records, y, { ...options, fields: { subject: 'text' } });
      const { all, hidden } = await explained(model, held.records);
      expect(hidden).toBeLessThan(0.35);
      all.forEach(({ label, parts }, i) => {
        const { plan, seats, opened, subject } = held.records[i];
        const own = {
          [`plan=${plan ?? '(missing)'}`]: 1,
          [seats === null ? 'seats=(missing)' : 'seats']: seats ?? 1,
          opened: Date.parse(opened),
          ...Object.fromEntries(subject.split(' ').map((word) => [`subject=${word}`, 1])),
        };
        for (const { index, name, value } of parts)
          expect([name, value]).toEqual([model.featureNames[index], own[name]]);
        if (label === 'sales') expect(parts[0].name).toBe('plan=team');
      });
    },
  );

  test('an unseen category takes no blame', async () => {
    const model = await fitClassifier(records, y);
    const { all } = await explained(model, [{ ...held.records[0], plan: 'gold' }]);
    expect(all[0].parts.filter(({ name }) => name.startsWith('plan'))).toEqual([]);
  });
});
