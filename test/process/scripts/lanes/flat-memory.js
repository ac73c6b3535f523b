// So many jobs from a generator, each with data of its own, and one in ten failing.
import assert from 'node:assert/strict';
import { trainBatch } from 'fisher-sketch';
import { dataSet, threadCount } from '../common.js';
import { assertNoLoans, seen } from './watch.js';

const count = Number(process.argv[2]);
const { X, y } = dataSet(9, 1100);

function* jobs() {
  for (let id = 0; id < count; id++)
    yield { id, X: { ...X, data: X.data.with(0, id % 10 === 0 ? NaN : id) }, y };
}

function measure() {
  globalThis.gc();
  return { ...process.memoryUsage(), threads: threadCount() };
}

let early, last;
const onProgress = (progress) => {
  last = progress;
  if (progress.done === count / 5) early = measure();
};
for await (const { id, error } of trainBatch(jobs(), { onProgress }))
  assert.equal(error?.code, id % 10 === 0 ? 'NOT_FINITE' : undefined);
const late = measure();
console.log(JSON.stringify({ early, late }));

assert.deepEqual(last, { stage: 'done', fraction: 1, done: count, failed: count / 10 });
assert.ok(seen.models > 0.8 * count);
// `rss` covers the lanes' heaps too. A job's data is 79 kB, and its model 35 kB.
assert.ok(late.rss < early.rss + 40e6, `memory grew from ${early.rss} to ${late.rss}`);
assert.ok(late.heapUsed < early.heapUsed + 1e6);
assert.ok(late.threads <= early.threads);
await assertNoLoans();
