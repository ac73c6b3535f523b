// --weights, --positive and --threshold, and weights in batches.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { evaluateModel, fitRfda, loadModel, trainBatch } from '../../lib/index.js';
import { csv, json, run } from '../support/command.js';
import { blobs } from '../support/generate.js';
import { distance, range, sum, toRows } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { ripples } from '../support/curves.js';

const { file, path } = scratch();
const { X, y: codes } = blobs({ rows: 48, cols: 12, classes: 2, separation: 0.35 });
const y = codes.map((code) => ['ill', 'well'][code]);
const weights = range(48).map((i) => (i * 7) % 4);
const names = X[0].map((_, j) => `g${j}`);
const data = file(
  'data.csv',
  csv([['w', ...names, 'label'], ...X.map((row, i) => [weights[i], ...row, y[i]])]),
);
const plain = file('plain.csv', csv([[...names, 'label'], ...X.map((row, i) => [...row, y[i]])]));
const expected = await fitRfda(X, y, { weights, lambda: 300 });
const ill = toRows(await expected.predictProba(X)).map(([p]) => p);
const model = path('weighted.model');
await json('train', data, '--weights', 'w', '--lambda', '300', '--out', model);
const isExpected = ({ projection }) =>
  distance(toRows(projection), toRows(expected.projection)) < 1e-9;

test.concurrent('a weighted model reads files with and without the column', async () => {
  expect(isExpected(await loadModel(model))).toBe(true);
  for (const later of [data, plain]) {
    const rows = await json('predict', model, later, '--probabilities');
    expect(rows.map((row) => row['p(ill)'])).toEqual(ill.map((p) => expect.closeTo(p, 9)));
  }
});

test.concurrent.each([
  ['rfda', ['--lambda', '300'], { lambda: 300 }],
  ['svm', [], {}],
])('evaluate --task %s gives the figures of evaluateModel', async (task, flags, options) => {
  const [out, report] = [path(`${task}.json`), path(`${task}.html`)];
  const found = await json(
    'evaluate',
    data,
    '--task',
    task,
    ...flags,
    '--weights',
    'w',
    '--positive',
    'ill',
    '--predictions',
    out,
    '--report',
    report,
  );
  const own = await evaluateModel(X, y, { task, options, weights, positive: 'ill' });
  for (const name of ['accuracy', 'auc', 'sensitivity', 'specificity', 'baseline'])
    expect(found[name], name).toBeCloseTo(own[name], 9);
  expect(found.aucInterval.lower).toBeCloseTo(own.aucInterval.lower, 9);
  expect(found.confusion).toEqual(own.confusion);
  const rows = JSON.parse(readFileSync(out, 'utf8'));
  expect(rows.map(({ row, fold, prediction }) => [row, fold, prediction])).toEqual(
    range(48)
      .filter((i) => weights[i])
      .map((i) => [
        i + 1,
        1 + own.testRows.findIndex((test) => test.includes(i)),
        own.predictions[i],
      ]),
  );
  expect(readFileSync(report, 'utf8')).toMatch(/95% interval.*sensitivity.*The ROC curve of ill/s);
});

test.concurrent(
  '--threshold moves the decision, and a saved model is judged by weight',
  async () => {
    const flags = ['--positive', 'ill', '--threshold', '0.99'];
    const said = ill.map((p) => (p >= 0.99 ? 'ill' : 'well'));
    expect(said).not.toEqual(await expected.predict(X));
    expect((await json('predict', model, plain, ...flags)).map((row) => row.prediction)).toEqual(
      said,
    );
    const recall = (label) =>
      sum(weights.filter((_, i) => y[i] === label && said[i] === label)) /
      sum(weights.filter((_, i) => y[i] === label));
    expect(
      await json('evaluate', data, '--model', model, '--weights', 'w', ...flags),
    ).toMatchObject({
      positive: 'ill',
      threshold: 0.99,
      sensitivity: expect.closeTo(recall('ill'), 12),
      specificity: expect.closeTo(recall('well'), 12),
    });
  },
);

test.concurrent('a model remembers its positive class, which may be a number', async () => {
  const numbered = file(
    'numbered.csv',
    csv([[...names, 'label'], ...X.map((row, i) => [...row, codes[i]])]),
  );
  await json('train', numbered, '--positive', '0', '--out', path('zero.model'));
  const found = await json('evaluate', numbered, '--model', path('zero.model'), '--threshold', '0');
  expect([found.positive, found.sensitivity, found.specificity]).toEqual([0, 1, 0]);
});

test.concurrent('a perfect score has an interval, and no standard error of 0', async () => {
  const easy = blobs({ rows: 70, cols: 12, classes: 2, separation: 9 });
  const { stdout } = await run(
    'evaluate',
    file('easy.csv', csv(easy.X.map((row, i) => [...row, 'ab'[easy.y[i]]]))),
  );
  expect(stdout).toMatch(/interval of the accuracy: 9\d\.\d% to 100\.0%\nAccuracy: 100\.0%/);
  expect(stdout).not.toMatch('standard error');
});

test.concurrent("features gives each feature's sign for each class", async () => {
  const rows = await json('features', model);
  const signs = toRows(expected.projection).map((row) => row.map(Math.sign));
  expect(rows.map((row) => [row['sign(ill)'], row['sign(well)']])).toEqual(
    rows.map(({ feature }) => signs[feature - 1]),
  );
});

test.concurrent.each([
  [
    ['train', data, '--task', 'subspace', '--weights', 'w', '--out', path('no')],
    /--weights does not apply/,
  ],
  [['evaluate', data, '--task', 'multilabel', '--weights', 'w'], /--weights does not apply/],
  [['select', data, '--count', '2', '--weights', 'w'], /--weights does not apply/],
  [['cluster', data, '--clusters', '2', '--weights', 'w'], /--weights does not apply/],
  [
    ['train', plain, '--positive', 'sick', '--out', path('no')],
    /--positive must be one of the classes: "ill", "well"/,
  ],
  [['evaluate', plain, '--positive', 'ill', '--threshold', '0.3'], /needs --model/],
  [['predict', model, plain, '--threshold', '0.3'], /needs --positive/],
  [['predict', model, plain, '--positive', 'ill'], /without --threshold/],
  [
    ['predict', model, plain, '--positive', 'ill', '--threshold', '30'],
    /--threshold must be a probability/,
  ],
])('wrong usage %# is refused', async (args, message) => {
  const { code, stderr } = await run(...args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('weights reach a batch job in every way, or fail it', async () => {
  const options = { lambda: 300 };
  const jobs = [
    { id: 'own', X, y, weights, options },
    { id: 'option', X, y, options: { ...options, weights } },
    { id: 'loaded', load: () => ({ X, y, weights }), options },
    { id: 'beside', load: () => ({ X, y }), weights },
    { id: 'subspace', task: 'subspace', X, y, weights },
  ];
  const results = {};
  for await (const { id, model, error } of trainBatch(jobs))
    results[id] = error?.code ?? isExpected(model);
  expect(results).toEqual({
    own: true,
    option: true,
    loaded: true,
    beside: 'INVALID_ARGUMENT',
    subspace: 'INVALID_ARGUMENT',
  });

  const job = { id: 1, data, out: path('job.model'), read: { weights: 'w' }, options };
  await json('batch', file('good.jsonl', JSON.stringify(job)));
  expect(isExpected(await loadModel(job.out))).toBe(true);
  const bad = await run(
    'batch',
    file('bad.jsonl', JSON.stringify({ ...job, task: 'subspace', options: {} })),
  );
  expect(bad.stderr).toMatch('job.read.weights must be left out for the task subspace');
});

test.concurrent('shapes have no sign, and slopes say what theirs means', async () => {
  const curves = ripples();
  const table = file('curves.csv', csv(curves.X.map((row, i) => [...row, `c${curves.y[i]}`])));
  const featuresOf = async (representation) => {
    const out = path(`${representation}.model`);
    await json('train', table, '--task', 'auto', '--representation', representation, '--out', out);
    return run('features', out, '--count', '1');
  };
  const [shapes, slopes] = [await featuresOf('shapes'), await featuresOf('slopes')];
  expect(shapes.stdout).toMatch(/\d,,,\n$/);
  expect(shapes.stderr).toMatch(/has no sign/);
  expect(slopes.stderr).toMatch(/not of a high value/);
});

test.concurrent('a tenth of the features may hold enough of the importance to warn', async () => {
  const marked = X.map((row, i) => [...row.with(0, row[0] + 9 * codes[i]), y[i]]);
  const rows = [[...names, 'label'], ...marked];
  const out = path('marked.model');
  await json('train', file('marked.csv', csv(rows)), '--task', 'auto', '--out', out);
  const lacking = file('lacking.csv', csv(rows.map((row) => row.slice(1))));
  expect((await run('predict', out, lacking)).stderr).toMatch(/Warning: .*model's importance/);
});
