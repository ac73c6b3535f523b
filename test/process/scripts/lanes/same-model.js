// Every task and form of data gives the same file in a lane as alone, whatever runs beside it.
import assert from 'node:assert/strict';
import * as fisher from 'fisher-sketch';
import { finish } from '../../../../dist/core/steps.js';
import { unpack } from '../../../../dist/store/container.js';
import { asSparse, dataSet } from '../common.js';
import { assertNoLoans, collect, seen, small, stopClock, warmUp } from './watch.js';

const fits = {
  rfda: fisher.fitRfda,
  auto: fisher.fitClassifier,
  svm: fisher.fitLinearSvm,
  multilabel: fisher.fitMultiLabel,
  subspace: fisher.fitSubspaceDetector,
  regression: fisher.fitRegressor,
};
const { X, y } = small;
const stored = (Kind, scale) => ({ ...X, data: Kind.from(X.data, (value) => scale * (value + 1)) });
const rows = Array.from({ length: X.rows }, (_, i) => [
  ...X.data.subarray(i * X.cols, i * X.cols + 90),
]);
const inLarger = new Float64Array(X.data.length + 10);
inLarger.set(X.data, 7);
const words = ['pay', 'card', 'late', 'fee', 'open', 'lost', 'pin'];
const jobs = [
  { X, y },
  { X, y: y.map((label) => `class ${label}`), options: { standardize: true, classifier: 'knn' } },
  { X, y, options: { lambda: 'cv' } },
  { X, y, options: { solver: 'pcg', sketch: { size: 300 }, seed: 3 } },
  { X: stored(Float32Array, 1), y },
  { X: stored(Uint8Array, 100), y },
  { X: { ...X, data: inLarger.subarray(7, -3) }, y },
  { X: asSparse(X), y },
  { X: rows, y },
  dataSet(40, 2000, new SharedArrayBuffer(8 * 40 * 2000)),
  dataSet(130, 3000),
  dataSet(600, 30),
  { task: 'auto', X, y },
  { task: 'auto', ...dataSet(150, 200) },
  { task: 'auto', ...dataSet(300, 20) },
  {
    task: 'auto',
    X: { ...X, data: X.data.with(5, NaN) },
    y,
    options: { groups: y.map((_, i) => i >> 2) },
  },
  { task: 'auto', X: y.map((label, i) => `${words[label]} ${words[i % 7]} now`), y },
  { task: 'svm', X: rows, y },
  {
    task: 'regression',
    X,
    y: rows.map(([a, b]) => a + b),
    options: { weights: y.map((label) => 1 + label) },
  },
  {
    task: 'multilabel',
    X,
    y: y.map((label, i) => [Number(label === 0), i % 2, Number(i % 5 > 1)]),
  },
  { task: 'subspace', X: rows, y, options: { dimension: 3 } },
].map((job, id) => ({ id, ...job }));

/** All that a model's file holds, but for how long the fit took. */
async function fileOf(model) {
  const { metadata, tensors } = finish(unpack(await fisher.serializeModel(model), () => Infinity));
  return { tensors, fields: metadata.model.replace(/"seconds":[^,}]*/g, '') };
}

const fitOne = ({ task = 'rfda', X, y, options }) => fits[task](X, y, options);
const alone = [];
for (const job of jobs) alone.push(await fileOf(await fitOne(job)));
assert.equal(seen.started, 0, 'a call that is alone needs no lane');

await warmUp();
const startClock = stopClock();
seen.models = 0;
for (const { id, model, error } of await collect(fisher.trainBatch(jobs))) {
  assert.ifError(error);
  assert.deepEqual(await fileOf(model), alone[id], `job ${id} differs in a batch`);
}
assert.equal(seen.models, jobs.length);

async function fitAllAtOnce() {
  for (const [id, model] of (await Promise.all(jobs.map(fitOne))).entries())
    assert.deepEqual(await fileOf(model), alone[id], `job ${id} differs among other calls`);
}
seen.models = 0;
await fitAllAtOnce();
assert.equal(seen.models, jobs.length);
// Now some may run on this thread, beside the lanes.
startClock();
await fitAllAtOnce();
assert.deepEqual(X.data, dataSet(40, 2000).X.data, 'X is neither changed nor moved');

const broken = { ...X, data: X.data.with(4321, NaN) };
const expected = await fisher.fitRfda(broken, y).catch((error) => error);
const [{ error }] = await collect(fisher.trainBatch([{ id: 0, X: broken, y }]));
assert.ok(error instanceof fisher.FisherSketchError);
assert.deepEqual([error.code, error.message], ['NOT_FINITE', expected.message]);
await assertNoLoans();
