import { once } from 'node:events';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { Queue } from 'bullmq';
import { describe, expect, test, vi } from 'vitest';
import { fitSharded, startWorker, submitTraining } from '../../lib/bullmq.js';
import { fitClassifier, fitRegressor, fitRfda, loadModel } from '../../lib/index.js';
import { run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { distance, range } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { freePort, hasRedis, startRedis, untilSeen } from '../support/redis.js';
import { scratch } from '../support/scratch.js';

const { file, path } = scratch();
const root = path('root');
const wide = blobs({ rows: 16, cols: 1200 });
const save = (name, X, from = 0, to = X[0].length) => {
  file(
    `root/${name}`,
    npy(
      '<f8',
      [X.length, to - from],
      X.flatMap((row) => row.slice(from, to)),
    ),
  );
  return name;
};
save('x.npy', wide.X);
file('root/y.txt', wide.y.join('\n'));
const shards = [
  save('a.npy', wide.X, 0, 5),
  save('b.npy', wide.X, 5, 700),
  save('c.npy', wide.X, 700),
];
const job = (id, options = {}) => ({
  id,
  data: 'x.npy',
  out: `models/${id}.model`,
  read: { labels: 'y.txt' },
  options,
});
// Long enough to be caught in mid-job.
const slow = { iterations: 3000 };

async function collect(results, each = async () => undefined) {
  const all = [];
  for await (const result of results) await each(all.push(result));
  return all;
}

async function expectModels(results, jobs) {
  const { projection } = await fitRfda(wide.X, wide.y);
  expect(results.map(({ id, error }) => error ?? id).sort()).toEqual(
    jobs.map(({ id }) => id).sort(),
  );
  for (const { out } of results)
    expect(distance((await loadModel(`${root}/${out}`)).projection, projection)).toBeLessThan(1e-6);
}

describe.skipIf(!hasRedis).concurrent('with Redis', () => {
  test("a killed worker's job moves on within a minute", async ({ onTestFinished }) => {
    const redis = await startRedis(onTestFinished);
    const doomed = await redis.worker(root);
    const jobs = [job('killed', slow), job('after')];
    const results = collect(
      submitTraining(jobs, { connection: redis.url, signal: AbortSignal.timeout(60_000) }),
    );
    await untilSeen(doomed.child.stderr, /Started train "killed"/);
    doomed.child.kill('SIGKILL');
    expect((await doomed.done).stderr).not.toMatch(/Finished train "killed"/);
    await redis.worker(root);
    await expectModels(await results, jobs);
  });

  test('a worker trains on weighted rows, for classes and for a measurement', async ({
    onTestFinished,
  }) => {
    const redis = await startRedis(onTestFinished);
    await redis.worker(root);
    const { X, y } = blobs({ rows: 30, cols: 6 });
    const weights = y.map((_, i) => 1 + (i % 4) ** 2);
    const tasks = [
      ['rfda', fitRfda, 'transform', y],
      ['auto', fitClassifier, 'predictProba', y],
      ['regression', fitRegressor, 'predict', X.map(([a, b], i) => a - b + Math.sin(i * i))],
    ];
    const jobs = tasks.map(([task, , , targets]) => {
      const lines = X.map((row, i) => [...row, weights[i], targets[i]].join());
      file(`root/${task}.csv`, ['a,b,c,d,e,f,copies,target', ...lines].join('\n'));
      const read = { label: 'target', weights: 'copies' };
      return { id: task, task, data: `${task}.csv`, out: `${task}.model`, read };
    });
    for (const { error } of await collect(submitTraining(jobs, { connection: redis.url })))
      expect(error).toBeUndefined();
    for (const [task, fit, method, targets] of tasks) {
      const found = await (await loadModel(`${root}/${task}.model`))[method](X);
      const distanceFromFit = async (options) =>
        distance(found, await (await fit(X, targets, options))[method](X));
      expect(await distanceFromFit({ weights })).toBeLessThan(1e-9);
      expect(await distanceFromFit({})).toBeGreaterThan(1e-6);
    }
  });

  test('a batch outlives a crash of Redis, whose password stays out of the log', async ({
    onTestFinished,
  }) => {
    const redis = await startRedis(onTestFinished);
    const worker = await redis.worker(root);
    const jobs = range(8).map((k) => job(`restart${k}`, { iterations: 300 }));
    const restart = async (count) => {
      if (count !== 2) return;
      await redis.crash();
      await untilSeen(worker.child.stderr, /in trouble/);
      await redis.boot();
    };
    await expectModels(
      await collect(submitTraining(jobs, { connection: redis.url }), restart),
      jobs,
    );
    worker.child.kill('SIGTERM');
    expect((await worker.done).stderr).not.toMatch(/w0rd/);
  });

  test('a sharded fit equals the single one, also when a worker dies', async ({
    onTestFinished,
  }) => {
    const redis = await startRedis(onTestFinished);
    const shared = { connection: redis.url, root };
    const [doomed] = await Promise.all([redis.worker(root), redis.worker(root)]);
    const tall = blobs({ rows: 90, cols: 20 });
    const cases = [
      [wide, shards, {}],
      [
        wide,
        shards,
        {
          solver: 'pcg',
          sketch: { kind: 'sampling', size: 400, probabilities: range(1200) },
          standardize: true,
        },
      ],
      [wide, shards, { lambda: 'cv' }],
      [tall, [save('t1.npy', tall.X, 0, 7), save('t2.npy', tall.X, 7)], {}],
    ];
    const check = async ([{ X, y }, paths, options]) => {
      const model = await fitSharded(paths, y, { ...shared, ...options });
      expect(distance(model.projection, (await fitRfda(X, y, options)).projection)).toBeLessThan(
        1e-6,
      );
    };
    for (const each of cases) await check(each);
    void untilSeen(doomed.child.stderr, /Started pass "pass-3/).then(() =>
      doomed.child.kill('SIGKILL'),
    );
    await check([wide, shards, { solver: 'pcg', iterations: 20 }]);
    expect(doomed.child.killed).toBe(true);

    const spoilt = save('nan.npy', wide.X.with(2, wide.X[2].with(701, NaN)), 700);
    await expectFailure(
      fitSharded(shards.with(2, spoilt), wide.y, shared),
      'NOT_FINITE',
      /row 2, column 701/,
    );
    await expectFailure(
      fitSharded(['a.npy', 't1.npy'], wide.y, shared),
      'SHAPE_MISMATCH',
      /90 rows/,
    );
    expect(readdirSync(root).filter((name) => name.startsWith('.'))).toEqual([]);
  });

  test('a fit to shards of rows equals the single one, also when a worker dies', async ({
    onTestFinished,
  }) => {
    const redis = await startRedis(onTestFinished);
    const shared = { connection: redis.url, root, by: 'rows' };
    // In JavaScript a shard takes long enough to be caught in mid-job.
    const [doomed] = await Promise.all([1, 2].map(() => redis.worker(root, '--backend', 'js')));
    const tall = blobs({ rows: 9000, cols: 150, classes: 4 });
    // Sorted, so that each shard lacks classes and has a mean of its own.
    const order = range(9000).sort((a, b) => tall.y[a] - tall.y[b]);
    const X = order.map((i) => tall.X[i].map((value) => value + 1e4));
    const y = order.map((i) => `class ${3 - tall.y[i]}`);
    const cuts = [0, 2000, 4500, 7000, 8999, 9000];
    const paths = range(5).map((k) => save(`rows-${k}.npy`, X.slice(cuts[k], cuts[k + 1])));

    void untilSeen(doomed.child.stderr, /Started rows/).then(() => doomed.child.kill('SIGKILL'));
    const model = await fitSharded(paths, y, shared);
    expect(doomed.child.killed).toBe(true);
    const expected = await fitRfda(X, y, { solver: 'exact' });
    expect(distance(model.projection, expected.projection)).toBeLessThan(1e-9);
    expect(await model.predict(X)).toEqual(await expected.predict(X));
    expect((await fitSharded(paths, y, shared)).projection).toEqual(model.projection);

    const spoilt = save('rows-nan.npy', [X[0].with(3, NaN)]);
    for (const [files, labels, options, code, message] of [
      [[spoilt, paths[4]], [0, 1], {}, 'NOT_FINITE', /rows-nan.npy: .* row 0, column 3/],
      [[paths[0], 'a.npy'], y, {}, 'SHAPE_MISMATCH', /5 columns.*by: 'columns'/],
      [paths, y.slice(1), {}, 'SHAPE_MISMATCH', /8999 labels for 9000 rows/],
      [paths, y, { lambda: 'cv' }, 'INVALID_ARGUMENT', /Use fitRfda/],
      [paths, y, { by: 'row' }, 'INVALID_ARGUMENT', /by must be/],
    ])
      await expectFailure(fitSharded(files, labels, { ...shared, ...options }), code, message);
  });

  test('SIGTERM lets the current job finish, and batch --redis skips it later', async ({
    onTestFinished,
  }) => {
    const redis = await startRedis(onTestFinished);
    const worker = await redis.worker(root);
    const manifest = file('jobs.jsonl', JSON.stringify(job('graceful', slow)));
    const batch = run('batch', manifest, '--redis', redis.url);
    await untilSeen(worker.child.stderr, /Started/);
    worker.child.kill('SIGTERM');
    expect(await worker.done).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/Stopping.*Finished/s),
    });
    expect(await batch).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/"status":"trained"/),
    });
    await redis.worker(root);
    expect((await run('batch', manifest, '--redis', redis.url)).stdout).toMatch(
      /"status":"skipped"/,
    );
  });

  test('a worker keeps to its root, checks payloads, and does not retry a bad file', async ({
    onTestFinished,
  }) => {
    const redis = await startRedis(onTestFinished);
    const connection = { host: '127.0.0.1', port: redis.port, password: redis.password };
    const log = [];
    const worker = await startWorker({
      connection,
      root,
      queue: 'own',
      onLog: (line) => log.push(line),
    });
    file('outside/y.txt', wide.y.join('\n'));
    symlinkSync(path('outside'), path('root/link'));
    symlinkSync(path('outside/new.model'), path('root/dangling'));
    file('root/pictures/a/1.pgm', 'P2 1 1 9 1');
    symlinkSync(path('outside/y.txt'), path('root/pictures/a/2.pgm'));
    const escapes = [
      { out: '../escape.model' },
      { out: 'link/new.model' },
      { out: 'dangling' },
      { data: path('outside/y.txt') },
      { read: { labels: 'link/y.txt' } },
      { data: 'pictures' },
    ];
    const jobs = [
      ...escapes.map((change, k) => ({ ...job(`escape${k}`), ...change })),
      { ...job('bad'), data: file('root/cut.npy', npy('<f8', [16, 9], [1, 2])) },
    ];
    const reports = [];
    const onProgress = (progress) => reports.push(progress);
    const results = await collect(submitTraining(jobs, { connection, queue: 'own', onProgress }));
    expect(reports.at(0)).toMatchObject({ done: 1, failed: 1 });
    expect(reports.at(-1)).toMatchObject({ fraction: 1, done: jobs.length, failed: jobs.length });
    for (const { id, error } of results) {
      expect(error).toMatchObject(
        id === 'bad'
          ? { code: 'BAD_FILE' }
          : { code: 'INVALID_ARGUMENT', message: expect.stringMatching(/not below the root/) },
      );
    }
    expect(results).toHaveLength(7);
    expect([readdirSync(path('outside')), existsSync(path('escape.model'))]).toEqual([
      ['y.txt'],
      false,
    ]);

    const queue = new Queue('own', { connection });
    expect(Object.values(await queue.getJobCounts()).every((count) => count === 0)).toBe(true);
    for (const [name, data] of [
      ['train', { id: 1 }],
      ['train', null],
      ['pass', { shard: 'x.npy', pass: 'y.txt' }],
      ['other', {}],
    ]) {
      await queue.add(name, data, { attempts: 3 });
    }
    await vi.waitFor(async () => expect(await queue.getFailedCount()).toBe(4), 20_000);
    expect(log.filter((line) => line.startsWith('Started'))).toHaveLength(11);
    await Promise.all([queue.close(), worker.close()]);
  });

  test('a Redis that is absent, silent or locked gives a clear error', async ({
    onTestFinished,
  }) => {
    const redis = await startRedis(onTestFinished);
    const silent = createServer(() => undefined).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    onTestFinished(() => void silent.close());
    for (const port of [await freePort(), silent.address().port, redis.port]) {
      const { code, stderr } = await run(
        'worker',
        '--root',
        root,
        '--redis',
        `redis://:secret@127.0.0.1:${port}`,
      );
      expect({ code, stderr }).toEqual({
        code: 1,
        stderr: expect.stringMatching(/cannot be reached.*QUEUE_UNAVAILABLE/),
      });
      expect(stderr).not.toMatch(/secret/);
    }
    const malformed = await run('worker', '--root', root, '--redis', 'http://:secret@127.0.0.1');
    expect(malformed).toMatchObject({ code: 2, stderr: expect.not.stringMatching(/secret/) });
  });
});
