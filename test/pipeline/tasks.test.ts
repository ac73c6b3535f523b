// Every task of the registry works wherever a task can be named.
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { startWorker, submitTraining } from '../../lib/bullmq.js';
import * as sketch from '../../lib/index.js';
import { taskNames } from '../../lib/tasks/registry.js';
import { tagged } from '../multilabel/oracle.js';
import { projectRoot } from '../support/child.js';
import { run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { unionOfSubspaces } from '../support/generate.js';
import { toRows } from '../support/naive.js';
import { hasRedis, startRedis } from '../support/redis.js';
import { scratch } from '../support/scratch.js';

const { evaluateModel, loadModel, readDataset, trainBatch } = sketch;
const { file, path } = scratch();
const planes = unionOfSubspaces({ rows: 45, cols: 16, noise: 0.3 });
const tags = tagged(40, 8);

const libsvm = (X, labelsOf) =>
  X.map((row, i) => `${labelsOf(i)} ${row.map((v, j) => `${j + 1}:${v}`).join(' ')}`).join('\n');
const tagsOf = (i) => [...tags.Y[i].keys()].filter((k) => tags.Y[i][k]).join();
file(
  'root/planes.svm',
  libsvm(planes.X, (i) => planes.y[i]),
);
file('root/tags.svm', libsvm(tags.X, tagsOf));
const sums = planes.X.map(([a, b], i) => a + b + Math.sin(i));
file(
  'root/sums.svm',
  libsvm(planes.X, (i) => sums[i]),
);

const oneLabel = { ...planes, data: 'planes.svm' };
const known = {
  rfda: { ...oneLabel, fit: sketch.fitRfda, options: { lambda: 3 } },
  auto: { ...oneLabel, fit: sketch.fitClassifier, options: { kernel: 'linear' } },
  svm: { ...oneLabel, fit: sketch.fitLinearSvm, options: { C: 0.01 } },
  subspace: { ...oneLabel, fit: sketch.fitSubspaceDetector, options: { dimension: 2 } },
  regression: {
    X: planes.X,
    y: sums,
    data: 'sums.svm',
    fit: sketch.fitRegressor,
    options: { kernel: 'linear' },
  },
  multilabel: {
    ...{ X: tags.X, y: tags.Y, data: 'tags.svm' },
    ...{ fit: sketch.fitMultiLabel, options: { neighbors: 4 } },
  },
};

async function collect(results) {
  const all = {};
  for await (const result of results) all[result.id] = result;
  return all;
}

async function expectAsByItsFunction(task, model) {
  const { fit, X, y, options } = known[task];
  const alone = await fit(X, y, options);
  const rows = X.map((row) => row.map((value, j) => value + Math.cos(j + value)));
  expect(model.kind).toBe(alone.kind);
  const [found, expected] = [await model.predict(rows), await alone.predict(rows)];
  // A LIBSVM file is sparse, and so rounds its own way.
  if (task === 'regression')
    expect([...found]).toEqual(Array.from(expected, (value) => expect.closeTo(value, 10)));
  else expect(found).toEqual(expected);
}

const fileJobs = (folder) =>
  taskNames.map((task) => {
    const { data, options } = known[task];
    return { id: task, task, data, options, out: `${folder}/${task}.model` };
  });

test('trainBatch', async () => {
  const jobs = taskNames.map((task) => {
    const { X, y, options } = known[task];
    return { id: task, task, X, y, options };
  });
  const results = await collect(trainBatch(jobs));
  for (const task of taskNames) await expectAsByItsFunction(task, results[task].model);
});

test('a multi-label job takes Y, and what readDataset gives', async () => {
  const task = 'multilabel';
  const { options } = known[task];
  const { given, loaded, bad, single, both } = await collect(
    trainBatch([
      { id: 'given', task, X: tags.X, Y: tags.Y, options },
      { id: 'loaded', task, load: () => readDataset(path('root/tags.svm')), options },
      { id: 'bad', task, X: tags.X, Y: tags.Y.slice(1) },
      { id: 'single', task: 'rfda', X: planes.X, y: planes.y, Y: tags.Y },
      { id: 'both', task, X: tags.X, y: tags.Y, Y: tags.Y },
    ]),
  );
  for (const { model } of [given, loaded]) await expectAsByItsFunction(task, model);
  expect(loaded.model.labelNames).toEqual(['0', '1', '2', '3']);
  expect(toRows(await given.model.predict(tags.X)).flat()).toContain(1);
  await expectFailure(Promise.reject(bad.error), 'SHAPE_MISMATCH', /Y has 39 rows/);
  for (const { error } of [single, both])
    await expectFailure(Promise.reject(error), 'INVALID_ARGUMENT', /job.Y/);
});

test('a manifest, whose models the command then uses', async () => {
  const wrong = { id: 'wrong', task: 'svm', data: 'tags.svm', out: 'wrong.model' };
  const lines = [...fileJobs('local'), wrong].map((job) => JSON.stringify(job));
  const { stdout } = await run('batch', file('root/jobs.jsonl', lines.join('\n')));
  expect(stdout.match(/"trained"/g)).toHaveLength(taskNames.length);
  expect(stdout).toMatch(/"wrong".*"BAD_FILE".*no single label/);
  for (const task of taskNames) {
    const model = path(`root/local/${task}.model`);
    await expectAsByItsFunction(task, await loadModel(model));
    const predicted = await run('predict', model, path(`root/${known[task].data}`), '--json');
    expect(JSON.parse(predicted.stdout)).toHaveLength(known[task].X.length);
  }
});

describe.skipIf(!hasRedis)('with Redis', () => {
  test('a worker', async ({ onTestFinished }) => {
    const { url: connection } = await startRedis(onTestFinished);
    const worker = await startWorker({ connection, root: path('root') });
    const results = await collect(submitTraining(fileJobs('queued'), { connection }));
    await worker.close();
    for (const task of taskNames)
      await expectAsByItsFunction(task, await loadModel(path(`root/${results[task].out}`)));
  });
});

test.each(taskNames.filter((task) => task !== 'multilabel'))('evaluateModel: %s', async (task) => {
  const { fit, X, y, options } = known[task];
  const { testRows, predictions } = await evaluateModel(X, y, { task, options });
  for (const rows of testRows) {
    const others = (list) => list.filter((_, i) => !rows.includes(i));
    const model = await fit(others(X), others(y), options);
    expect(rows.map((i) => predictions[i])).toEqual([
      ...(await model.predict(rows.map((i) => X[i]))),
    ]);
  }
});

test('evaluateModel says where sets of labels are judged', () =>
  expectFailure(
    evaluateModel(tags.X, tags.Y, { task: 'multilabel' }),
    'INVALID_ARGUMENT',
    /one label.*command evaluate/,
  ));

test('jobs are typed by their task', () => {
  const options = { module: ts.ModuleKind.NodeNext, strict: true, skipLibCheck: true };
  const program = ts.createProgram([`${projectRoot}test/pipeline/typed-jobs.ts`], options);
  const faults = ts.getPreEmitDiagnostics(program);
  expect(
    faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' ')),
  ).toEqual([]);
});

test('a job passes over groups that its task does not use, and reports that it checks', async () => {
  const stages = [];
  const options = { onProgress: ({ stage }) => stages.push(stage) };
  const job = (id, task, groups, own = {}) => ({
    id,
    task,
    options: own,
    load: () => ({ ...planes, groups }),
  });
  const results = await collect(
    trainBatch([
      job('svm', 'svm', [1]),
      job('rfda', 'rfda', [null], options),
      job('none', 'auto', null),
      job('auto', 'auto', [1]),
      job('cv', 'rfda', [1], { lambda: 'cv' }),
    ]),
  );
  const codes = ['svm', 'rfda', 'none', 'auto', 'cv'].map((id) => results[id].error?.code);
  expect(codes).toEqual([undefined, undefined, undefined, 'SHAPE_MISMATCH', 'SHAPE_MISMATCH']);
  expect(stages[0]).toBe('checking');
});
