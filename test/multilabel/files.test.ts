import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { deserializeModel, fitMultiLabel, loadModel, serializeModel } from '../../lib/index.js';
import { MultiLabelModel } from '../../lib/methods/multilabel/model.js';
import { run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { toRows } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { naiveF1, naiveFit, naiveShares, tagged, winners } from './oracle.js';

const { file, path } = scratch();
const { X, Y, test } = tagged(40, 5, 3);
const { embed } = naiveFit(X, Y, { lambda: 2 });
const shares = naiveShares(embed(test.X), embed(X), Y);
const expected = winners(shares, 0.4);
const settings = ['--task', 'multilabel', '--lambda', '2', '--threshold', '0.4'];

it('opens a model of format version 1', async () => {
  const model = await loadModel(
    fileURLToPath(new URL('../io/fixtures/v1-multilabel.model', import.meta.url)),
  );
  expect(model).toMatchObject({ kind: 'multilabel', lambda: 2, labelNames: ['a', 'b', 'c'] });
  expect(toRows(await model.predict(test.X))).toEqual(expected);
});

it.each([{}, { center: false, metric: 'euclidean', lambda: 0, sketch: { size: 20 } }])(
  'keeps a model whole (%#)',
  async (options) => {
    const model = await fitMultiLabel(X, Y, options);
    const loaded = deserializeModel(serializeModel(model));
    expect({ ...loaded }).toEqual({ ...model });
    expect(await loaded.predictScores(test.X)).toEqual(await model.predictScores(test.X));
  },
);

it('refuses a model whose parts disagree', async () => {
  const state = MultiLabelModel.stateOf(await fitMultiLabel(X, Y));
  const { map } = state;
  const labels = { ...map.voters.labels, indices: map.voters.labels.indices.map(() => 0) };
  for (const change of [
    { threshold: 2 },
    { map: { ...map, mean: new Float64Array(1) } },
    { map: { ...map, voters: { ...map.voters, labels } } },
  ]) {
    const bytes = serializeModel(new MultiLabelModel({ ...state, ...change }));
    await expectFailure(() => deserializeModel(bytes), 'BAD_MODEL', /threshold|mean|labels/);
  }
});

const names = ['<b>sea', 'a|b', 'sky'];
const arff = (data) =>
  [
    "@relation 'tags: -C 3'",
    ...names.map((name) => `@attribute '${name}' {0,1}`),
    ...X[0].map((_, j) => `@attribute x${j} numeric`),
    '@data',
    ...data.X.map((row, i) => [...data.Y[i], ...row].join(',')),
  ].join('\n');
const libsvm = (data) =>
  data.X.map((row, i) =>
    [
      data.Y[i].flatMap((has, k) => (has ? [k] : [])).join(),
      ...row.map((value, j) => `${j + 1}:${value}`),
    ].join(' '),
  ).join('\n');

it.each([
  ['arff', arff, names],
  ['svm', libsvm, ['0', '1', '2']],
])('trains, predicts and evaluates on %s files', async (ending, write, shown) => {
  const [train, held] = [
    file(`train.${ending}`, write({ X, Y })),
    file(`test.${ending}`, write(test)),
  ];
  const [model, report] = [path(`${ending}.model`), path(`${ending}.html`)];
  expect(await run('train', train, ...settings, '--out', model, '--report', report)).toMatchObject({
    code: 0,
  });
  expect(readFileSync(report, 'utf8')).toMatch(/Example-F1 on held-out rows[^]*<svg/);
  expect(readFileSync(report, 'utf8')).not.toContain('<b>sea');
  for (const flags of [[], ['--probabilities']]) {
    const rows = JSON.parse((await run('predict', model, held, '--json', ...flags)).stdout);
    expect(rows.map((row) => row.prediction)).toEqual(
      expected.map((row) => shown.filter((_, k) => row[k])),
    );
    if (flags.length > 0)
      expect(rows.map((row) => row[`p(${shown[2]})`])).toEqual(shares.map((row) => row[2]));
  }
  const scores = JSON.parse((await run('evaluate', held, '--model', model, '--json')).stdout);
  expect(scores.exampleF1).toBeCloseTo(naiveF1(test.Y, expected), 12);
  expect(scores.labels[2].label).toBe(shown[2]);
});

it('cross-validates without letting a row see itself, and refuses wrong usage', async () => {
  const train = file('folds.svm', libsvm({ X, Y }));
  const heldOut = X.map((row, i) => {
    const [x, y] = [X.toSpliced(i, 1), Y.toSpliced(i, 1)];
    const fit = naiveFit(x, y, { lambda: 2 });
    return naiveShares(fit.embed([row]), fit.embed(x), y)[0];
  });
  const { stdout } = await run(
    'evaluate',
    train,
    ...settings,
    '--folds',
    '40',
    '--no-sketch',
    '--json',
  );
  expect(JSON.parse(stdout).exampleF1).toBeCloseTo(naiveF1(Y, winners(heldOut, 0.4)), 12);
  expect(
    await run('evaluate', train, ...settings, '--no-sketch', '--sketch-size', '8'),
  ).toMatchObject({
    code: 2,
  });
  expect(await run('evaluate', file('one.csv', 'x,label\n1,a\n2,b\n'), ...settings)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no sets of labels'),
  });
});
