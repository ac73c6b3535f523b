import assert from 'node:assert/strict';
import { configure, fitRfda, trainBatch } from 'fisher-sketch';
import { dataSet } from '../common.js';
import { collect, lanes, seen, small, warmUp } from './watch.js';

const jobs = Array.from({ length: 30 }, (_, id) => ({ id, ...small }));

await collect(trainBatch(jobs, { backend: 'js' }));
await collect(trainBatch([{ id: 'large', ...dataSet(1000, 6000) }]));
assert.equal(seen.started, 0, 'neither another backend nor a large job needs a lane');

configure({ threads: 3 });
await warmUp(3);
await collect(trainBatch(jobs, { concurrency: 30 }));
assert.equal(seen.started, 3);
configure({ threads: 1 });
const used = new Set();
for (const lane of lanes) lane.on('message', () => used.add(lane));
await collect(trainBatch(jobs));
assert.equal(used.size, 1);

const stages = [];
const onProgress = (progress) => stages.push(progress);
seen.models = 0;
await collect(trainBatch([{ id: 0, ...small, options: { onProgress } }]));
const inLane = stages.splice(0);
await fitRfda(small.X, small.y, { onProgress });
const namesIn = (list) => [...new Set(list.map(({ stage }) => stage))];
assert.equal(seen.models, 1);
assert.deepEqual(namesIn(inLane), namesIn(stages));
assert.ok(inLane.every(({ fraction }, k) => fraction >= (inLane[k - 1]?.fraction ?? 0)));
assert.deepEqual(inLane.at(-1), { stage: 'done', fraction: 1 });

// The batch has room for the job, so only the limit inside the lane can refuse it.
configure({ memoryLimit: 20_000 });
const [{ error }] = await collect(trainBatch(jobs.slice(0, 1), { memoryLimit: 1e9 }));
assert.equal(error?.code, 'TOO_LARGE');
