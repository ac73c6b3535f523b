import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { fitRfda, trainBatch } from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { distance, range, toDense, toSparse } from '../support/naive.js';

const sets = range(6).map((seed) => blobs({ rows: 20 + seed, cols: 700, seed }));
const small = { X: toDense(sets[0].X), y: sets[0].y };
const endlessFit = { ...small, options: { iterations: 2e9 } };

async function collect(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

test.each(backends)(
  'each model is the one that fitRfda gives, and a failure stops no other: %s',
  async (backend) => {
    const options = { solver: 'pcg', seed: 3 };
    const jobs = sets.map(({ X, y }, id) =>
      id % 2 ? { id, X: toSparse(X), y, options } : { id, load: async () => ({ X, y }), options },
    );
    const broken = [
      { id: 'labels', X: small.X, y: [1] },
      { id: 'load', load: () => Promise.reject(new Error('no such customer')) },
      { id: 'option', ...small, options: { lamda: 1 } },
      { id: 'key', ...small, option: {} },
      null,
    ];
    const fractions = [];
    const results = await collect(
      trainBatch([...broken, ...jobs], {
        backend,
        onProgress: ({ fraction }) => fractions.push(fraction),
      }),
    );
    const byId = Object.fromEntries(results.map((result) => [result.id, result]));
    for (const [id, { X, y }] of sets.entries()) {
      const alone = await fitRfda(id % 2 ? toSparse(X) : X, y, { ...options, backend });
      expect(distance(byId[id].model.projection, alone.projection)).toBe(0);
    }
    expect(
      ['labels', 'load', 'option', 'key', undefined].map((id) => byId[id].error.message),
    ).toEqual(
      [
        /1 labels for 20/,
        /no such customer/,
        /"lambda"/,
        /"job.options"/,
        /job must be an object/,
      ].map((text) => expect.stringMatching(text)),
    );
    expect(fractions).toEqual([...range(11).map((k) => (k + 1) / 11), 1]);
  },
);

test('an endless source is pulled lazily, and closed when the loop is left', async () => {
  let [pulled, taken, closed] = [0, 0, false];
  function* jobs() {
    try {
      for (;;) yield { id: pulled++, ...small };
    } finally {
      closed = true;
    }
  }
  for await (const { model } of trainBatch(jobs(), { concurrency: 3 })) {
    expect(model.classes).toHaveLength(3);
    await sleep(2);
    expect(pulled).toBeLessThanOrEqual(++taken + 3);
    if (taken === 30) break;
  }
  expect(closed).toBe(true);
});

test('results come as they finish, past a job and a source that never end', async () => {
  async function* jobs() {
    yield { id: 'endless', ...endlessFit };
    yield { id: 'quick', ...small };
    await new Promise(() => undefined);
  }
  const results = trainBatch(jobs());
  expect((await results.next()).value.id).toBe('quick');
  // This resolves only once the endless fit has been stopped.
  expect(await results.return()).toEqual({ done: true, value: undefined });
});

test('an abort stops the running jobs, and rejects with its reason', async () => {
  const jobs = range(4).map((id) => ({ id, ...endlessFit }));
  await expect(
    collect(trainBatch(jobs, { signal: AbortSignal.timeout(30) })),
  ).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a source that throws loses no finished job', async () => {
  function* jobs() {
    yield { id: 1, ...small };
    throw new Error('the database went away');
  }
  const results = trainBatch(jobs());
  expect((await results.next()).value.model).toBeDefined();
  await expect(results.next()).rejects.toThrow('went away');
});

test('memoryLimit bounds the jobs in hand, and refuses one that cannot fit', async () => {
  async function mostAtOnce(memoryLimit) {
    let [inHand, most] = [0, 0];
    const options = { onProgress: ({ stage }) => stage === 'done' && inHand-- };
    const load = async () => (
      (most = Math.max(most, ++inHand)),
      await sleep(3),
      { X: large, y: small.y }
    );
    const results = await collect(
      trainBatch(
        range(12).map((id) => ({ id, load, options })),
        { concurrency: 8, memoryLimit },
      ),
    );
    return { most, errors: results.flatMap(({ error }) => error?.code ?? []) };
  }
  const large = {
    rows: 20,
    cols: 50_000,
    data: new Float64Array(1e6).map((_, k) => Math.sin(k * k)),
  };
  expect(await mostAtOnce(1e9)).toEqual({ most: 8, errors: [] });
  expect(await mostAtOnce(27e6)).toEqual({ most: 2, errors: [] });
  expect((await mostAtOnce(5e6)).errors).toEqual(Array(12).fill('TOO_LARGE'));
});

test('bad arguments', async () => {
  await expectFailure(
    collect(trainBatch({ id: 1 })),
    'INVALID_ARGUMENT',
    /jobs must be an iterable/,
  );
  await expectFailure(
    collect(trainBatch([], { concurrency: 0 })),
    'INVALID_ARGUMENT',
    /concurrency/,
  );
});

test('an abort does not wait for a load that never ends', async () => {
  const stop = new AbortController();
  const load = () => new Promise(() => stop.abort(new Error('enough')));
  await expect(collect(trainBatch([{ id: 1, load }], { signal: stop.signal }))).rejects.toThrow(
    'enough',
  );
});

test('load is called on its job, and a job needs an id', async () => {
  class Job {
    id = 1;
    load() {
      return sets[this.id];
    }
  }
  const [first, second] = await collect(trainBatch([new Job(), small], { concurrency: 1 }));
  expect(first.model.lambda).toBe((await fitRfda(sets[1].X, sets[1].y)).lambda);
  expect(second.error.message).toMatch(/job.id must be/);
});

test('a job takes a task, and with auto also texts and objects', async () => {
  const texts = ['good fun', 'bad luck', 'good day', 'bad day'];
  const objects = texts.map((_, i) => ({ size: i % 2, age: i }));
  const y = [true, false, true, false];
  const jobs = [
    { id: 'texts', task: 'auto', X: texts, y },
    { id: 'objects', task: 'auto', X: objects, y },
    { id: 'svm', task: 'svm', X: objects.map(Object.values), y: y.map(Number) },
    { id: 'rfda', X: texts, y: y.map(Number) },
  ];
  const found = {};
  for await (const { id, model, error } of trainBatch(jobs))
    found[id] = error?.message ?? [
      model.kind,
      await model.predict(jobs.find((job) => job.id === id).X),
    ];
  expect(found).toEqual({
    texts: ['classifier', y],
    objects: ['classifier', y],
    svm: ['svm', [1, 0, 1, 0]],
    rfda: expect.stringMatching(/task: 'auto'/),
  });
});

test('slow first loads hold up no other job', async () => {
  let release;
  const held = new Promise((resolve) => (release = () => resolve(small)));
  const jobs = range(6).map((id) => ({ id, load: () => (id < 2 ? held : small) }));
  const order = [];
  for await (const { id } of trainBatch(jobs, { concurrency: 3 }))
    if (order.push(id) === 4) release();
  expect(order.slice(0, 4)).toEqual([2, 3, 4, 5]);
});

test("every key of load's result is used, refused or noted", async () => {
  const names = range(700).map((j) => `g${j}`);
  const results = {
    names: { ...small, featureNames: names, ids: [], notes: [], format: 'csv' },
    texts: { X: { rows: 4, cols: 0, data: [] }, texts: ['a b', 'c d', 'a', 'c'], y: [0, 1, 0, 1] },
    others: { ...small, heights: small.y, featureNames: ['too few'] },
    misspelt: { ...small, group: small.y },
    weights: { ...small, sampleWeights: small.y },
    options: { ...small, options: { lambda: 1 } },
  };
  const jobs = Object.keys(results).map((id) => ({ id, task: 'auto', load: () => results[id] }));
  const found = (await collect(trainBatch(jobs))).map(({ id, model, error, notes }) => [
    id,
    error ? `${error.code} ${error.message}` : (notes ?? model.featureNames),
  ]);
  expect(Object.fromEntries(found)).toEqual({
    names,
    texts: ['a', 'b', 'c', 'd', 'a b', 'c d'],
    others: [expect.stringMatching(/"heights", "featureNames" went unused/)],
    misspelt: expect.stringMatching(/^INVALID_ARGUMENT.*"group".*Did you mean "groups"/),
    weights: expect.stringMatching(/^INVALID_ARGUMENT.*Did you mean "weights"/),
    options: expect.stringMatching(/^INVALID_ARGUMENT.*belongs to the job/),
  });
});
