// --task auto, grouped evaluation and the command features.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { evaluateModel, fitClassifier, fitRfda, saveModel } from '../../lib/index.js';
import { caseFile } from '../io/reading.js';
import { csv, json, run } from '../support/command.js';
import { blobs, seeded } from '../support/generate.js';
import { build, range } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';

const { file, path } = scratch();
const { X, y: codes, test: held } = blobs({ rows: 36, cols: 10 });
const y = codes.map((k) => 'xyz'[k]);
const names = range(10).map((j) => `g${j}`);
const gappy = X.with(1, X[1].with(2, NaN));
const patients = range(36).map((i) => `p${i >> 1}`);
const table = (rows, name) =>
  file(
    name,
    csv([
      ['id', 'patient', ...names, 'kind'],
      ...rows.map((row, i) => [
        `s${i}`,
        patients[i],
        ...row.map((value) => (Number.isNaN(value) ? 'NA' : value)),
        y[i],
      ]),
    ]),
  );
const [clean, withGap] = [table(X, 'clean.csv'), table(gappy, 'gap.csv')];

test('train, predict and transform agree with the library, and an absent feature is a gap', async () => {
  const model = await fitClassifier(gappy, y, { groups: patients, priors: 'uniform' });
  const trained = await run(
    'train',
    withGap,
    '--task',
    'auto',
    '--groups',
    'patient',
    '--priors',
    'uniform',
    '--out',
    path('auto'),
  );
  expect(trained.stdout).toMatch(/boundaries between classes[^]*Filled 1 gap/);
  expect(trained.stderr).not.toMatch(/--task auto/);
  const lacking = file('lacking.csv', csv([names.slice(1), ...held.X.map((row) => row.slice(1))]));
  const rows = held.X.map((row) => row.with(0, NaN));
  const { stdout, stderr } = await run(
    'predict',
    path('auto'),
    lacking,
    '--probabilities',
    '--json',
  );
  expect(stderr).toMatch(/"g0"/);
  expect(JSON.parse(stdout).flatMap((row) => Object.values(row).slice(1))).toEqual([
    ...(await model.predictProba(rows)).data,
  ]);
  expect((await json('transform', path('auto'), lacking)).flatMap(Object.values)).toEqual([
    ...(await model.transform(rows)).data,
  ]);
  expect((await json('features', path('auto'), '--class', 'y')).map(({ name }) => name)).toEqual(
    model.topFeatures(10, { label: 'y' }).map(({ index }) => names[index]),
  );
});

test.each(['auto', 'svm'])(
  'evaluate --task %s gives the figures and rows of evaluateModel',
  async (task) => {
    const expected = await evaluateModel(X, y, {
      task,
      groups: patients,
      repeats: 2,
      permutations: 3,
    });
    const flags = [
      '--groups',
      'patient',
      '--repeats',
      '2',
      '--permutations',
      '3',
      '--predictions',
      path('rows.json'),
    ];
    const {
      accuracy,
      balancedAccuracy,
      baseline,
      auc,
      logLoss,
      confusion,
      permutation,
      standardError,
    } = expected;
    expect(await json('evaluate', clean, '--task', task, ...flags)).toMatchObject({
      accuracy,
      balancedAccuracy,
      baseline,
      auc,
      logLoss,
      confusion,
      permutation,
      standardError,
    });
    expect(JSON.parse(readFileSync(path('rows.json'), 'utf8'))).toMatchObject(
      expected.predictions.map((prediction, i) => ({
        id: `s${i}`,
        label: y[i],
        prediction,
        fold: 1 + expected.testRows.findIndex((rows) => rows.includes(i)),
      })),
    );
  },
);

test.each(['rfda', 'subspace'])(
  '%s warns of repeated ids, and is near chance with groups',
  async (task) => {
    const args = ['evaluate', caseFile('replicates.csv'), '--task', task];
    const blind = await run(...args, '--json');
    expect(blind.stderr).toMatch(/Warning: Ids repeat.*--groups/);
    expect(JSON.parse(blind.stdout)).toMatchObject({ notes: [expect.stringMatching(/too high/)] });
    const grouped = await json(
      ...args,
      '--groups',
      'subject_id',
      '--repeats',
      '3',
      '--permutations',
      '19',
    );
    expect([grouped.accuracy < 0.7, grouped.permutation.pValue > 0.05, grouped.notes]).toEqual([
      true,
      true,
      [],
    ]);
  },
);

test('the multi-label task keeps groups whole too', async () => {
  // Each subject's rows are alike, and its labels are noise.
  const random = seeded(1);
  const subjects = random
    .matrix(20, 12)
    .map((row) => [...row, ...range(2).map(() => Number(random.uniform() < 0.5))]);
  const head = [
    "@relation 'tags: -C -2'",
    '@attribute subject string',
    ...range(12).map((j) => `@attribute f${j} numeric`),
    '@attribute a {0,1}',
    '@attribute b {0,1}',
    '@data',
  ];
  const data = file(
    'tags.arff',
    [...head, ...range(100).map((i) => [`s${i % 20}`, ...subjects[i % 20]].join())].join('\n'),
  );
  const args = ['evaluate', data, '--task', 'multilabel', '--neighbors', '1'];
  expect((await json(...args)).hammingLoss).toBe(0);
  expect((await json(...args, '--groups', 'subject')).hammingLoss).toBeGreaterThan(0.25);
});

test('with no --task, one note points to auto', async () => {
  const { stderr } = await run('train', clean, '--priors', 'uniform', '--out', path('plain'));
  expect(stderr.match(/--task auto/g)).toHaveLength(1);
});

test('the cases of gaps, spectra and texts', async () => {
  expect(
    (await json('train', caseFile('gaps.csv'), '--task', 'auto', '--out', path('gaps'))).report
      .filled,
  ).toBe(3);
  expect(
    (await json('evaluate', caseFile('spectra.csv'), '--task', 'auto')).accuracy,
  ).toBeGreaterThan(0.9);
  await json('train', caseFile('texts.tsv'), '--task', 'auto', '--out', path('texts'));
  expect(
    (await json('predict', path('texts'), caseFile('texts.tsv'))).map(
      ({ prediction }) => prediction,
    ),
  ).toEqual(range(6).map((i) => (i % 2 ? 'bad' : 'good')));
  expect((await run('predict', path('texts'), caseFile('plain.csv'))).stderr).toMatch(
    /takes texts, and no column has any/,
  );
  expect(await run('evaluate', caseFile('texts.tsv'))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/--task auto/),
  });
});

test("a program's model of booleans is judged on a file's true and false", async () => {
  const truth = codes.map((k) => k === 0);
  const model = await fitClassifier(X, truth, { featureNames: names });
  await saveModel(model, path('booleans'));
  const data = file(
    'booleans.csv',
    csv([[...names, 'label'], ...X.map((row, i) => [...row, truth[i]])]),
  );
  expect((await json('evaluate', data, '--model', path('booleans'))).accuracy).toBe(
    await model.score(X, truth),
  );
});

test('an NPY file with gaps that does not fit in memory gives the same model', async () => {
  const wide = blobs({ rows: 100, cols: 40_000, separation: 0.05 });
  const data = file('wide.npy', npy('<f8', [100, 40_000], wide.X.flat().with(7, NaN)));
  const args = [
    'train',
    data,
    '--labels',
    file('wide.txt', wide.y.join('\n')),
    '--task',
    'auto',
    '--kernel',
    'linear',
    '--out',
    path('wide'),
  ];
  const { stdout, stderr } = await run(...args, '--memory-limit', '40MB', '--json');
  expect(stderr).toMatch(/read in pieces/);
  expect(JSON.parse(stdout).choice.lambda).toBeCloseTo((await json(...args)).choice.lambda, 3);
});

test('a manifest takes a task', async () => {
  const jobs = [
    { id: 1, data: withGap, out: 'one.model', task: 'auto', read: { groups: 'patient' } },
    { id: 2, data: caseFile('texts.tsv'), out: 'two.model', task: 'auto' },
    { id: 3, data: clean, out: 'three.model', task: 'svm', options: { C: 2 } },
  ];
  expect(
    (await run('batch', file('jobs.jsonl', jobs.map((job) => JSON.stringify(job)).join('\n'))))
      .code,
  ).toBe(0);
  const { report } = await fitClassifier(gappy, y, { groups: patients });
  expect((await json('info', path('one.model'))).report.candidates).toEqual(report.candidates);
  expect([
    (await json('info', path('two.model'))).kind,
    (await json('info', path('three.model'))).report.C,
  ]).toEqual(['classifier', 2]);
});

describe('features', () => {
  const random = seeded(2);
  // The telling feature has the largest unit, and so the smallest weight.
  const rows = build(40, 4, (i, j) =>
    j === 2 ? 1000 * (3 * (i % 2) + random.normal()) : random.normal(),
  );
  const labels = range(40).map((i) => (i % 2 ? 'up' : 'down'));
  const data = file(
    'units.csv',
    csv([['a', 'b', '=c', 'd', 'label'], ...rows.map((row, i) => [...row, labels[i]])]),
  );

  test.each([['rfda'], ['rfda', '--standardize'], ['svm'], ['auto']])(
    'ranks whatever the units: %s %s',
    async (...task) => {
      await json('train', data, '--task', ...task, '--out', path('units'));
      expect((await run('features', path('units'), '--count', '1')).stdout).toMatch(
        /^rank,name,feature,importance,class,sign\(down\),sign\(up\)\n1,"'=c",3,[\d.e-]+,up,-1,1\n$/,
      );
    },
  );

  test('says when a model has only weights to go by', async () => {
    await saveModel(await fitRfda(rows, labels), path('bare'));
    expect(await run('features', path('bare'))).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/weights alone/),
    });
  });
});

test.concurrent.each([
  [['evaluate', clean, '--lambdas', '1,2', '--permutations', '9'], /would flatter/],
  [['evaluate', clean, '--task', 'auto', '--kernel', 'poly'], /--kernel must be/],
  [
    ['evaluate', clean, '--groups', 'patient', '--folds', '19'],
    /--folds must be a whole number from 2 to 18/,
  ],
  [['evaluate', clean, '--predictions', clean], /overwritten/],
])('a mistake in the flags is named (%#)', async (args, message) =>
  expect(await run(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) }),
);
