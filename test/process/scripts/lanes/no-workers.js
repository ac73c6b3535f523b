// Where no worker starts, or each fails as it loads, jobs run on the calling thread.
import assert from 'node:assert/strict';
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';

let attempts = 0;
threads.Worker = class extends threads.Worker {
  constructor() {
    attempts++;
    if (process.argv[2] === 'refused') throw new Error('No threads here.');
    super('throw new Error("No such module.")', { eval: true });
  }
};
syncBuiltinESMExports();

const { fitRfda, trainBatch } = await import('fisher-sketch');
const { assertNoLoans, collect, small } = await import('./watch.js');
const { projection } = await fitRfda(small.X, small.y);
const jobs = Array.from({ length: 400 }, (_, id) => ({ id, ...small }));
const results = await collect(trainBatch(jobs));
assert.equal(results.length, jobs.length);
for (const { model } of results) assert.deepEqual(model.projection, projection);
assert.ok(attempts >= 1 && attempts <= 4, `${attempts} attempts to start a lane`);
await assertNoLoans();
