// The command with tables of records, and with tags.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { evaluateModel, fitClassifier, loadModel, saveModel } from '../../lib/index.js';
import { csv, json, run } from '../support/command.js';
import { scratch } from '../support/scratch.js';
import { fixedSplit, hasSharedData, sharedData } from '../support/shared-data.js';
import { csvOf, quotedCsv, tickets } from '../support/tickets.js';

const { file, path } = scratch();
const [known, fresh] = [tickets(150), tickets(40, 2)];
const write = (name, objects) => file(name, csvOf(objects));
const labelled = (name, { ids, records, y }) =>
  write(
    name,
    records.map((record, i) => ({ id: ids[i], ...record, label: y[i] })),
  );
const [training, testing] = [labelled('train.csv', known), labelled('test.csv', fresh)];
const auto = ['--task', 'auto', '--fields', 'auto'];
const sharesIn = (rows) =>
  rows.flatMap((row) =>
    Object.entries(row).flatMap(([name, value]) => (name.startsWith('p(') ? [value] : [])),
  );

describe('a classifier of records', () => {
  let model;
  const predicted = (data, ...flags) =>
    json('predict', path('model'), data, '--probabilities', ...flags);
  beforeAll(async () => {
    model = await fitClassifier(known.records, known.y);
    await json('train', training, ...auto, '--out', path('model'), '--report', path('page.html'));
  });

  test('predicts and transforms as the library does, and has learnt the rule', async () => {
    const rows = await predicted(testing);
    expect(rows.map(({ id, prediction }) => [id, prediction])).toEqual(
      fresh.ids.map((id, i) => [id, fresh.y[i]]),
    );
    expect(sharesIn(rows)).toEqual([...(await model.predictProba(fresh.records)).data]);
    const placed = await json('transform', path('model'), testing);
    expect(placed.flatMap((row) => Object.values(row).slice(1))).toEqual([
      ...(await model.transform(fresh.records)).data,
    ]);
    expect(
      (await json('evaluate', testing, '--model', path('model'), '--fields', 'auto')).accuracy,
    ).toBe(1);
  });

  test('finds its columns by name, in any order and spelling, or by place without a header', async () => {
    const expected = sharesIn(await predicted(testing));
    const shuffled = fresh.records.map(({ plan, seats, opened, subject }) => ({
      Subject: subject,
      agent: 'someone',
      opened,
      seats,
      PLAN: plan?.toUpperCase(),
    }));
    expect(sharesIn(await predicted(write('shuffled.csv', shuffled)))).toEqual(expected);
    expect(sharesIn(await predicted(file('new.json', JSON.stringify(fresh.records))))).toEqual(
      expected,
    );
    const bare = file('bare.csv', quotedCsv(fresh.records.map(Object.values)));
    expect(sharesIn(await predicted(bare))).toEqual(expected);
    const one = write('one.csv', fresh.records.slice(0, 1));
    expect(sharesIn(await predicted(one))).toEqual(expected.slice(0, 3));
  });

  test('points out a category that it has not seen', async () => {
    const { code, stderr } = await run(
      'predict',
      path('model'),
      write('unseen.csv', [{ ...fresh.records[0], plan: 'gold' }]),
    );
    expect(code).toBe(0);
    expect(stderr).toMatch(/learnt nothing of 1 value of "plan": "gold"/);
  });

  test.each([
    [
      'lacks a field',
      ({ plan, seats, opened }) => ({ plan, seats, opened }),
      /lacks 1 of .*"subject"/,
    ],
    [
      'has a word for a number',
      (record) => ({ ...record, seats: 'many' }),
      /line 2, column 2 \("seats"\): "many"/,
    ],
    [
      'has a word for a date',
      (record) => ({ ...record, opened: 'soon' }),
      /line 2, column 3 \("opened"\): "soon"/,
    ],
  ])('refuses a file that %s', async (_, change, message) => {
    const { code, stdout, stderr } = await run(
      'predict',
      path('model'),
      write('bad.csv', fresh.records.map(change)),
    );
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(message);
  });

  test('info, features and the report speak of its fields', async () => {
    const kinds = { plan: 'category', seats: 'number', opened: 'date', subject: 'text' };
    expect((await json('info', path('model'))).fields).toEqual(kinds);
    expect((await run('info', path('model'))).stdout).toMatch(/"plan"/);
    const [best] = await json('features', path('model'), '--class', 'sales');
    expect(best.name).toBe('plan=team');
    const page = readFileSync(path('page.html'), 'utf8');
    expect(page).toContain('plan=team');
    expect(page).toMatch(/<td[^>]*>opened<\/td><td[^>]*>date</);
  });

  test('one that a program saved takes a file too', async () => {
    await saveModel(model, path('own'));
    expect(await json('predict', path('own'), testing, '--probabilities')).toEqual(
      await predicted(testing),
    );
  });

  test('cross-validates as the library does', async () => {
    const { logLoss } = await evaluateModel(known.records, known.y, { folds: 3 });
    expect((await json('evaluate', training, ...auto, '--folds', '3')).logLoss).toBe(logLoss);
  });
});

test('the kinds that are named reach the model, and codes match however they are written', async () => {
  const rows = (written) =>
    known.y.map((label, i) => ({
      zip: written(['sales', 'login', 'billing'].indexOf(label) + 1),
      noise: i % 7,
      label,
    }));
  await json(
    'train',
    write(
      'zips.csv',
      rows((zip) => `0${zip}`),
    ),
    '--task',
    'auto',
    '--fields',
    'zip=category',
    '--out',
    path('zips'),
  );
  expect((await loadModel(path('zips'))).fields).toEqual({ zip: 'category', noise: 'number' });
  const found = await json('predict', path('zips'), write('plain-zips.csv', rows(Number)));
  expect(found.map(({ prediction }) => prediction)).toEqual(known.y);
});

test('a table without a header, and with columns of codes that the fit ignores, is matched by place', async () => {
  const rowsOf = ({ records, ids }) =>
    records.map((record, i) => [ids[i], ...Object.values(record), `x${ids[i]}`]);
  const bare = file(
    'bare-train.csv',
    quotedCsv(rowsOf(known).map((row, i) => [...row, known.y[i]])),
  );
  const { fields } = await json(
    'train',
    bare,
    ...auto,
    '--label',
    '7',
    '--no-id',
    '--out',
    path('bare'),
  );
  expect(Object.values(fields)).toEqual([
    'ignored',
    'category',
    'number',
    'date',
    'text',
    'ignored',
  ]);
  const found = await json(
    'predict',
    path('bare'),
    file('bare-test.csv', quotedCsv(rowsOf(fresh))),
  );
  expect(found.map(({ prediction }) => prediction)).toEqual(fresh.y);
});

test('a model that a program trained on booleans, lists and dates takes them from a file', async () => {
  const records = known.records.map(({ plan, subject, opened }) => ({
    isTeam: plan === 'team',
    words: subject.split(' '),
    opened: new Date(opened),
  }));
  const model = await fitClassifier(records, known.y);
  await saveModel(model, path('typed'));
  const expected = [...(await model.predictProba(records)).data];
  const written = records.map(({ isTeam, words, opened }) => ({
    isTeam: isTeam ? 'TRUE' : 'FALSE',
    words: `{${words}}`,
    opened: opened.toLocaleDateString('en-GB', { timeZone: 'UTC' }),
  }));
  for (const data of [file('typed.json', JSON.stringify(records)), write('typed.csv', written)])
    expect(sharesIn(await json('predict', path('typed'), data, '--probabilities'))).toEqual(
      expected,
    );
});

test('a table of numbers alone trains with --fields too', async () => {
  const numbers = write(
    'numbers.csv',
    known.y.map((label, i) => ({ a: label.length + i / 1000, b: i % 7, label: label.length })),
  );
  await json('train', numbers, ...auto, '--out', path('numbers'), '--report', path('numbers.html'));
  expect((await json('evaluate', numbers, '--model', path('numbers'))).accuracy).toBeGreaterThan(
    0.95,
  );
  expect((await json('features', path('numbers')))[0].name).toBe('a');
});

test('a category that gives the label away is pointed out, also by evaluate', async () => {
  const leaky = write(
    'leaky.csv',
    known.records.map((record, i) => ({
      ...record,
      desk: `desk ${known.y[i]}`,
      label: known.y[i],
    })),
  );
  expect((await json('train', leaky, ...auto, '--out', path('leaky'))).report.notes.join()).toMatch(
    /"desk"/,
  );
  expect((await json('evaluate', leaky, ...auto, '--folds', '3')).notes.join()).toMatch(/"desk"/);
});

test.each([
  ['train', '--out', path('none')],
  ['evaluate', '--task', 'svm'],
  ['select', '--count', '1'],
  ['cluster', '--clusters', '2'],
])('%s refuses --fields where only numbers will do', async (command, ...flags) => {
  const { code, stderr } = await run(command, training, '--fields', 'auto', ...flags);
  expect(code).toBe(2);
  expect(stderr).toMatch(/--fields does not apply.*--task auto/);
});

test('inspect shows the fields', async () => {
  const found = await json('inspect', training, '--fields', 'auto');
  expect(found.featureNames).toEqual(Object.keys(known.records[0]));
  expect(found.firstRows[4].values).toEqual(Object.values(known.records[4]));
});

test.skipIf(!hasSharedData)(
  'credit scoring is as good as one-hot logistic regression',
  async () => {
    // scikit-learn 1.9.1 on this split: means for gaps, StandardScaler, OneHotEncoder and LogisticRegression.
    const logisticAuc = 0.8338;
    const text = gunzipSync(readFileSync(join(sharedData, 'sets/mixed__credit.csv.gz'))).toString();
    const [header, ...X] = text
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const parts = fixedSplit({ X, y: X.map((row) => row.at(-1)) });
    const [train, held] = ['train', 'test'].map((part) =>
      file(`credit-${part}.csv`, csv([header, ...parts[part].X])),
    );
    await json('train', train, ...auto, '--out', path('credit'));
    expect((await json('evaluate', held, '--model', path('credit'))).auc).toBeGreaterThan(
      logisticAuc - 0.01,
    );
  },
);

test('lines of JSON that list only the keys that apply keep them', async () => {
  const lines = (records) => records.map((record) => JSON.stringify(record)).join('\n');
  const bags = Array.from({ length: 60 }, (_, i) => ({
    [`plan=${i % 3}`]: 1,
    age: i % 7,
    label: 'abc'[i % 3],
  }));
  await json('train', file('bags.jsonl', lines(bags)), ...auto, '--out', path('bags'));
  const rows = await json(
    'predict',
    path('bags'),
    file('one.jsonl', lines([{ 'plan=1': 1, age: 2 }])),
  );
  expect(rows.map(({ prediction }) => prediction)).toEqual(['b']);
});
