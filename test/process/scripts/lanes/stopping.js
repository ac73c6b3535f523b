// Ways in which a job that runs in a lane is cut short. Afterwards the lanes must still work.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { fitRfda, trainBatch } from 'fisher-sketch';
import { dataSet } from '../common.js';
import {
  assertNoLoans,
  collect,
  endlessJob,
  lanes,
  loansLeft,
  seen,
  small,
  stopClock,
  until,
  warmUp,
} from './watch.js';

const { projection } = await fitRfda(small.X, small.y);
const quickJobs = (count) => Array.from({ length: count }, (_, id) => ({ id, ...small }));

const ways = {
  async abort() {
    const controller = new AbortController();
    const endless = Array.from({ length: 6 }, (_, id) => endlessJob(id));
    const { signal } = controller;
    const results = collect(
      trainBatch(
        endless.map(({ job }) => job),
        { signal },
      ),
    );
    await Promise.any(endless.map(({ running }) => running));
    controller.abort(new Error('enough'));
    await assert.rejects(results, /enough/);
  },

  async 'abort one'() {
    const controller = new AbortController();
    const { job, running } = endlessJob('endless', small, { signal: controller.signal });
    let models = 0;
    for await (const { id, error } of trainBatch([job, ...quickJobs(20)])) {
      assert.equal(error?.name, id === 'endless' ? 'AbortError' : undefined);
      // No quick job may wait behind the endless one.
      if (++models === 20) await running.then(() => controller.abort());
    }
    assert.equal(models, 21);
  },

  async 'wait behind long jobs'() {
    const controller = new AbortController();
    const { signal } = controller;
    const endless = [0, 1, 2, 3, 4].map((id) => endlessJob(id, small, { signal }));
    const long = endless.map(({ job }) =>
      fitRfda(job.X, job.y, job.options).catch(() => 'stopped'),
    );
    await Promise.all(endless.map(({ running }) => running));
    assert.deepEqual((await fitRfda(small.X, small.y)).projection, projection);
    for (const { error } of await collect(trainBatch(quickJobs(6)))) assert.ifError(error);
    controller.abort();
    assert.deepEqual(new Set(await Promise.all(long)), new Set(['stopped']));
  },

  // Its messages are held back, as if it were in a long call to LAPACK.
  async 'abort while the lane is silent'() {
    const controller = new AbortController();
    const { job, running } = endlessJob(0, small, { signal: controller.signal });
    const results = collect(trainBatch([job]));
    await running;
    const held = [];
    for (const lane of lanes) lane.emit = (...event) => held.push(() => lane.emit(...event));
    controller.abort();
    assert.equal((await results)[0].error.name, 'AbortError');
    assert.equal(loansLeft(), 1);
    await until(() => held.length > 0);
    for (const lane of lanes) delete lane.emit;
    for (const release of held) release();
  },

  async 'leave the loop'() {
    const { job, running } = endlessJob('endless');
    for await (const { error } of trainBatch([job, ...quickJobs(20)])) {
      assert.ifError(error);
      await running;
      break;
    }
  },

  async 'listener throws'() {
    const onProgress = ({ fraction }) => assert.ok(fraction <= 0.01, 'from the listener');
    const [{ error }] = await collect(trainBatch([endlessJob(0, small, { onProgress }).job]));
    assert.match(error.message, /from the listener/);
  },

  async 'lane dies'() {
    const { job, running } = endlessJob('endless');
    const heard = new Set();
    for (const lane of lanes) lane.on('message', ({ progress }) => progress && heard.add(lane));
    void running.then(() => until(() => heard.size > 0)).then(() => [...heard][0].terminate());
    const failed = (await collect(trainBatch([job, ...quickJobs(300)]))).filter(
      ({ error }) => error,
    );
    assert.deepEqual(
      failed.map(({ id, error }) => [id, error.code]),
      [['endless', 'NATIVE_UNAVAILABLE']],
    );
    await warmUp();
  },

  async 'drop the buffer'() {
    // Memory of this size goes back to the system when it is freed, so a late read would crash.
    const options = { solver: 'pcg', iterations: 40 };
    const expected = await fitRfda(dataSet(12, 100_000).X, dataSet(12, 1).y, options);
    for (const drop of [
      () => undefined,
      (buffer) => structuredClone(buffer, { transfer: [buffer] }),
    ]) {
      const data = dataSet(12, 100_000);
      const { job, running } = endlessJob(0, data, options);
      const models = seen.models;
      const results = collect(trainBatch([job]));
      await running;
      drop(data.X.data.buffer);
      data.X = job.X = undefined;
      const collector = setInterval(globalThis.gc, 2);
      const [{ model, error }] = await results.finally(() => clearInterval(collector));
      assert.ifError(error);
      assert.equal(seen.models, models + 1);
      assert.deepEqual(model.projection, expected.projection);
    }
  },

  async exit() {
    const endless = [0, 1, 2].map((id) => endlessJob(id));
    void collect(trainBatch(endless.map(({ job }) => job)));
    await Promise.any(endless.map(({ running }) => running));
    process.exit(7);
  },

  async 'exit while lanes start'() {
    setTimeout(() => process.exit(7), Number(process.argv[3]));
    for (;;) await collect(trainBatch(quickJobs(100)));
  },
};

const way = process.argv[2];
if (way !== 'exit while lanes start') await warmUp();
await ways[way]();
await assertNoLoans();

const before = process.cpuUsage();
await sleep(300);
assert.ok(process.cpuUsage(before).user < 200_000, 'something still computes');
stopClock();
seen.models = 0;
for (const { model } of await collect(trainBatch(quickJobs(10))))
  assert.deepEqual(model.projection, projection);
assert.equal(seen.models, 10);
