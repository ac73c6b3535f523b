import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { crossValidate, fitRfda, fitSubspaceDetector } from '../../lib/index.js';
import { csv, json, main, run, start } from '../support/command.js';
import { blobs } from '../support/generate.js';
import { scratch } from '../support/scratch.js';
import { hasSharedData, sharedData } from '../support/shared-data.js';

const { file, path } = scratch();
const classes = ['-1', '=1+1', '\x1b[31mred'];
const { X, y: codes, test: held } = blobs({ cols: 5, separation: 3 });
const y = codes.map((k) => classes[k]);
const names = ['a', 'b', 'c', 'd', 'e'];
const data = file(
  'train.csv',
  csv([['id', ...names, 'kind'], ...X.map((row, i) => [`s${i}`, ...row, y[i]])]),
);
const model = path('model');
const fitted = await fitRfda(X, y);
const predicted = await fitted.predict(held.X);

let training;
beforeAll(async () => void (training = await run('train', data, '--out', model)));

test('train says what it inferred, and draws no bar in a pipe', async () => {
  expect(training).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/labels are in column 7/),
  });
  expect(training.stderr + training.stdout).not.toContain('\x1b');
  expect(await json('info', model)).toMatchObject({
    kind: 'rfda',
    lambda: fitted.lambda,
    featureNames: names,
  });
});

test('predict matches columns by name, keeps ids and ignores labels', async () => {
  const rows = held.X.map((row, i) => ['', ...row.toReversed(), `n${i}`, 'note']);
  const shuffled = file('new.csv', csv([['kind', ...names.toReversed(), 'id', 'more'], ...rows]));
  const found = await json('predict', model, shuffled, '--probabilities');
  expect(found.map(({ id, prediction }) => [id, prediction])).toEqual(
    predicted.map((label, i) => [`n${i}`, label]),
  );
  expect(found[0]['p(-1)']).toBe((await fitted.predictProba(held.X)).data[1]);
  const lacking = await run('predict', model, file('few.csv', 'a,b,d\n1,2,3\n'));
  expect(lacking).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/lacks 2.*"c", "e"/),
  });
});

test('labels stay text in CSV and on the terminal', async () => {
  const bare = file('bare.csv', csv(held.X));
  await run('predict', model, bare, '--out', path('out.csv'));
  const cells = predicted.map((label) => (label === '=1+1' ? `"'=1+1"` : label));
  expect(new Set(cells).size).toBe(3);
  expect(readFileSync(path('out.csv'), 'utf8')).toBe(`prediction\n${cells.join('\n')}\n`);
  for (const args of [
    ['predict', model, bare],
    ['evaluate', data],
  ])
    expect((await run(...args)).stdout).toContain('\\u001b[31mred');
});

test('transform and evaluate agree with the library', async () => {
  const coordinates = await json('transform', model, data, '--components', '1');
  expect(coordinates.map((row) => row.direction1)).toEqual([
    ...(await fitted.transform(X, { components: 1 })).data,
  ]);
  const { results } = await crossValidate(X, y, { folds: 3, lambdas: [1, 1e4] });
  expect((await json('evaluate', data, '--folds', '3', '--lambdas', '1,1e4')).results).toEqual(
    results,
  );
  expect((await json('evaluate', data, '--model', model)).accuracy).toBe(await fitted.score(X, y));
});

test("LIBSVM test files use the training file's base, at any width", async () => {
  await run(
    'train',
    file('t.svm', '1 0:1\n1 0:2\n2 1:1\n2 1:2\n3 2:1\n3 2:2\n'),
    '--out',
    path('svm'),
  );
  expect((await run('predict', path('svm'), file('n.svm', '0 1:2\n'))).stdout).toBe(
    'prediction\n2\n',
  );
  expect((await run('predict', path('svm'), file('w.svm', '0 2:2 9:5\n'))).stdout).toBe(
    'prediction\n3\n',
  );
});

test('predict remembers that features were in rows', async () => {
  const turn = (rows) => [
    ['gene', ...rows.map((_, i) => `s${i}`)],
    ...names.map((name, j) => [name, ...rows.map((row) => row[j])]),
  ];
  await run(
    'train',
    file('g.csv', csv(turn(X))),
    '--transpose',
    '--labels',
    file('y.txt', y.join('\n')),
    '--out',
    path('g'),
  );
  const [header, ...genes] = turn(held.X);
  const found = await json('predict', path('g'), file('h.csv', csv([header, ...genes.reverse()])));
  expect(found).toEqual(predicted.map((prediction, i) => ({ id: `s${i}`, prediction })));
});

test.concurrent.each([
  [['trian'], 2, /Did you mean train/],
  [['train', data], 2, /--out/],
  [['train', data, '--out', path('x'), '--max-iterations', 'many'], 2, /--max-iterations must be/],
  [['train', data, '--out', data], 2, /overwritten/],
  [['evaluate', data, '--model', model, '--folds', '3'], 2, /--folds does not apply/],
  [['evaluate', data, '--no-sketch'], 2, /--no-sketch does not apply to the task rfda/],
  [['evaluate', data, '--folds', '31'], 2, /--folds must be a whole number from 2 to 30/],
  [
    ['evaluate', data, '--task', 'svm', '--folds', '31'],
    2,
    /--folds must be a whole number from 2 to 30/,
  ],
  [['batch', data, '--redis', '', '--threads', '1'], 2, /--threads does not apply/],
  [['train', path('none.csv'), '--out', path('x')], 1, /none.csv: no such file/],
  [['train', data, '--out', path('no/x')], 1, /Cannot write/],
  [['predict', data, model], 1, /not a fisher-sketch model/],
])('a mistake gets one message (%#)', async (args, code, message) => {
  const result = await run(...args);
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/\n\s+at /);
  expect(existsSync(path('x'))).toBe(false);
});

test('info describes the backend that was asked for', async () => {
  expect(await json('info', '--backend', 'js')).toMatchObject({ backend: 'js', blas: null });
});

test('the subspace task cross-validates without letting a row see itself', async () => {
  // Labels that mean nothing, on rows so wide that each is nearest to a subspace that holds it.
  const { X: wide } = blobs({ rows: 16, cols: 40 });
  const labels = wide.map((_, i) => (i < 8 ? 'early' : 'late'));
  let correct = 0;
  for (const [i, row] of wide.entries()) {
    const detector = await fitSubspaceDetector(wide.toSpliced(i, 1), labels.toSpliced(i, 1));
    correct += await detector.score([row], [labels[i]]);
  }
  expect(correct).toBeLessThan(16);
  const table = file('wide.csv', csv(wide.map((row, i) => [...row, labels[i]])));
  const flags = ['--task', 'subspace', '--folds', '16', '--report', path('subspace.html')];
  expect((await json('evaluate', table, ...flags)).accuracy).toBe(correct / 16);
  expect(readFileSync(path('subspace.html'), 'utf8')).toContain('accuracy on held-out rows');
});

test('several labels are joined in CSV, and a name that holds a bar is quoted', async () => {
  const head = [
    "@relation 'tags: -C 2'",
    "@attribute 'a|b' {0,1}",
    '@attribute sky {0,1}',
    '@attribute x numeric',
    '@data',
  ];
  const tags = file('tags.arff', [...head, '1,1,5', '1,1,6', '0,1,-5', '0,1,-6'].join('\n'));
  await json('train', tags, '--task', 'multilabel', '--neighbors', '1', '--out', path('tags'));
  expect((await run('predict', path('tags'), tags)).stdout).toBe(
    'prediction\n"""a|b""|sky"\n"""a|b""|sky"\nsky\nsky\n',
  );
});

test('an unsupervised selection takes no feature for a label', async () => {
  const counts = file('counts.csv', csv([names, ...X.map((row) => row.map(Math.round))]));
  const { features, selected } = await json('select', counts, '--count', '9', '--unsupervised');
  expect([features, selected.map(({ name }) => name).sort()]).toEqual([5, names]);
});

test('a selected feature called id does not replace the ids', async () => {
  const table = file('ids.csv', 'sample,id,b\nfirst,5.5,1.5\nsecond,7.5,-2.5\n');
  await json(
    'select',
    table,
    '--id',
    'sample',
    '--count',
    '3',
    '--unsupervised',
    '--out',
    path('ids'),
  );
  expect((await json('transform', path('ids'), table, '--id', 'sample'))[1]).toEqual({
    row_id: 'second',
    id: 7.5,
    b: -2.5,
  });
});

test('--help and --version', async () => {
  expect(await run('train', '--help')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/--zero-based[^]*Examples/),
  });
  expect((await run('--version')).stdout.trim()).toBe(
    JSON.parse(readFileSync('package.json', 'utf8')).version,
  );
});

test('a closed pipe is not an error', async () => {
  const { child, done } = start('predict', model, data, '--quiet');
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});

test('Ctrl-C stops the work and leaves the old file alone', async () => {
  const old = file('stopped/model', 'old');
  const { child, done } = start(
    'train',
    data,
    '--out',
    old,
    '--solver',
    'iterative',
    '--resample',
    '--iterations',
    '1e7',
  );
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect((await done).code).toBe(130);
  expect([readdirSync(dirname(old)), readFileSync(old, 'utf8')]).toEqual([['model'], 'old']);
});

test('requiring the package loads no parser, plot or command line', () => {
  const script = `require(${JSON.stringify(join(main, '../../index.js'))});
    console.log(Object.keys(require.cache).join())`;
  const loaded = execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  expect(loaded).toContain('index.js');
  expect(loaded).not.toMatch(/papaparse|yauzl|sax|commander|cli-progress/);
});

describe.skipIf(!hasSharedData)('public data', () => {
  const at = (name) => join(sharedData, name);
  test.each([
    [
      'microarray/khan.X.npy',
      'microarray/khan.X.npy',
      ['--labels', at('microarray/khan.y.txt')],
      1,
    ],
    ['text/reuters.train.svm.gz', 'text/reuters.test.svm.gz', [], 0.95],
    ['formats/arff/iris.arff', 'formats/arff/iris.arff', [], 0.95],
  ])('%s trains', async (train, other, flags, least) => {
    await json('train', at(train), ...flags, '--out', path('public'));
    const { accuracy } = await json('evaluate', at(other), ...flags, '--model', path('public'));
    expect(accuracy).toBeGreaterThanOrEqual(least);
  });
});
