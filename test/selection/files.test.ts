import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  deserializeModel,
  fitLinearSvm,
  loadModel,
  selectFeatures,
  serializeModel,
} from '../../lib/index.js';
import { FeatureSelection } from '../../lib/methods/selection/selection.js';
import { csv, run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { range, toRows } from '../support/naive.js';
import { mutations, scratch } from '../support/scratch.js';

const { path, file } = scratch();
const { X, y, test } = blobs({ rows: 15, cols: 60, separation: 2 });
const featureNames = range(60).map((j) => `gene${j}`);
const table = file(
  'genes.csv',
  csv([[...featureNames, 'label'], ...X.map((row, i) => [...row, `c${y[i]}`])]),
);
const fixture = (kind) => readFileSync(new URL(`../io/fixtures/v1-${kind}.model`, import.meta.url));

it('restores SVMs and selections whole, infinite margins too', async () => {
  const models = [
    await fitLinearSvm(X, y, { featureNames }),
    await fitLinearSvm([[0], [0]], [0, 1]),
    await selectFeatures(X, y, { count: 30, featureNames }),
    await selectFeatures(X, null, { count: 30, method: 'rrqr' }),
  ];
  expect(models[1].margin).toBe(Infinity);
  for (const model of models) expect(deserializeModel(serializeModel(model))).toEqual(model);
  expect(await deserializeModel(serializeModel(models[0])).predict(test.X)).toEqual(test.y);
});

it('opens the files of format version 1', async () => {
  // Both come from the rows (2, 0, 1) and (−2, 0, −1), without a bias.
  const svm = deserializeModel(fixture('svm'));
  expect(svm).toMatchObject({ classes: ['no', 'yes'], featureNames: ['a', 'b', 'c'] });
  expect((await svm.decisionFunction([[1, 7, 3]])).data[0]).toBeCloseTo(1, 12);
  expect(svm.margin).toBeCloseTo(Math.sqrt(5), 12);
  const selection = deserializeModel(fixture('selection'));
  expect(toRows(await selection.transform([[1, 7, 3]]))).toEqual([[1, 3]]);
  expect(selection.report.marginAfter).toBeCloseTo(Math.sqrt(5), 12);
});

it.each(['svm', 'selection'])('refuses a damaged %s with a coded error', (kind) => {
  const opens = (bytes) => {
    try {
      expect(deserializeModel(bytes).kind).toBe(kind);
    } catch (error) {
      expect(error.code).toBe('BAD_MODEL');
    }
  };
  fc.assert(fc.property(mutations(fixture(kind)), opens), { seed: 2, numRuns: 200 });
});

it('refuses a selection that repeats a feature', async () => {
  const selection = deserializeModel(fixture('selection'));
  FeatureSelection.stateOf(selection).indices.fill(0);
  await expectFailure(() => deserializeModel(serializeModel(selection)), 'BAD_MODEL', /twice/);
});

it('trains, applies and judges an SVM from the command line', async () => {
  const out = path('svm.model');
  const flags = ['--task', 'svm', '--cost', '0.5', '--no-bias'];
  const trained = await run('train', table, ...flags, '--out', out, '--report', path('svm.html'));
  expect(trained.code, trained.stderr).toBe(0);
  expect((await loadModel(out)).weights).toEqual(
    (await fitLinearSvm(X, y, { C: 0.5, bias: false })).weights,
  );
  expect(readFileSync(path('svm.html'), 'utf8')).toContain('support vectors');
  const [predicted, refused, judged] = await Promise.all([
    run('predict', out, table),
    run('predict', out, table, '--probabilities'),
    run('evaluate', table, ...flags, '--folds', '3', '--json'),
  ]);
  expect(predicted.stdout).toBe(csv([['prediction'], ...y.map((k) => [`c${k}`])]));
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('no probabilities') });
  expect(JSON.parse(judged.stdout).accuracy).toBe(1);
});

it('lists features by name, and saves the selection for transform', async () => {
  const out = path('selection.model');
  const expected = await selectFeatures(X, y, { count: 30 });
  const names = [...expected.indices].map((j) => featureNames[j]);
  const [listed, text, tooFew, misused] = await Promise.all([
    run('select', table, '--count', '30', '--json', '--out', out),
    run('select', table, '--count', '30'),
    run('select', table, '--count', '3'),
    run('select', table, '--count', '3', '--method', 'rfe', '--unsupervised'),
  ]);
  expect(JSON.parse(listed.stdout).selected).toEqual(
    names.map((name, k) => ({
      name,
      feature: expected.indices[k] + 1,
      weight: expected.weights[k],
    })),
  );
  expect(text.stdout).toMatch(new RegExp(`^Feature.*\\n${names[0]} [^]*Distortion[^]*Margin`));
  expect(tooFew.stderr).toContain('approximate-bss');
  expect(misused.code).toBe(2);
  const transformed = await run('transform', out, table);
  expect(transformed.stdout).toBe(csv([names, ...toRows(await expected.transform(X))]));
});

it('sorting what a model shows changes neither its answers nor its file', async () => {
  const svm = await fitLinearSvm(X, y, { featureNames });
  const selection = await selectFeatures(X, y, { count: 30, featureNames });
  const observe = async () => [
    await svm.predict(test.X),
    await selection.transform(test.X),
    ...[svm, selection].map(serializeModel),
  ];
  const before = await observe();
  for (const list of [svm.classes, svm.featureNames, selection.indices, selection.featureNames])
    list.reverse();
  expect(await observe()).toEqual(before);
});
