// A worker thread has lanes of its own, which end with it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { fitRfda, trainBatch } from 'fisher-sketch';
import { threadCount } from '../common.js';
import { assertNoLoans, collect, endlessJob, seen, small, warmUp } from './watch.js';

const start = (task) => new Worker(new URL(import.meta.url), { workerData: task });

if (isMainThread) {
  const { projection } = await fitRfda(small.X, small.y);
  const finishing = start('finish');
  const [[answer], [code]] = await Promise.all([
    once(finishing, 'message'),
    once(finishing, 'exit'),
  ]);
  assert.deepEqual([answer, code], [{ inLanes: 1, projection }, 0]);
  const threads = threadCount();
  for (const task of ['endless', 'quick', 'exit', 'endless', 'quick']) {
    const worker = start(task);
    const ended = once(worker, 'exit');
    await once(worker, 'message');
    await sleep(15);
    if (task !== 'exit') await worker.terminate();
    await ended;
  }
  await assertNoLoans();
  assert.ok(threadCount() <= threads + 4, 'lanes have outlived their owners');
  // No lane has taken its turn in the pool with it.
  assert.deepEqual((await fitRfda(small.X, small.y)).projection, projection);
} else {
  await warmUp();
  seen.models = 0;
  if (workerData === 'finish') {
    const [{ model }] = await collect(trainBatch([{ id: 0, ...small }]));
    parentPort.postMessage({ inLanes: seen.models, projection: model.projection });
  } else if (workerData === 'quick') {
    parentPort.postMessage('running');
    for (;;) await collect(trainBatch(Array.from({ length: 50 }, (_, id) => ({ id, ...small }))));
  } else {
    const endless = [0, 1, 2].map((id) => endlessJob(id));
    void collect(trainBatch(endless.map(({ job }) => job)));
    await Promise.any(endless.map(({ running }) => running));
    parentPort.postMessage('running');
    if (workerData === 'exit') process.exit(0);
  }
}
