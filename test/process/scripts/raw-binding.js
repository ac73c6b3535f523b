// Records real calls of the kernels, and replays them with one argument spoilt.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { loadAddon } from '../../../dist/backend/native-engine.js';
import { exerciseEveryKernel } from './every-kernel.js';

const addon = loadAddon();
const { run, runSync } = addon;
const recorded = new Map();
const record = (name, input) => {
  if (!recorded.has(name)) recorded.set(name, []);
  if (recorded.get(name).length < 6) recorded.get(name).push(copyOf(input));
};
function copyOf(value) {
  if (ArrayBuffer.isView(value)) return value.slice();
  if (Array.isArray(value)) return value.map(copyOf);
  if (typeof value !== 'object' || value === null)
    return typeof value === 'function' ? undefined : value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyOf(part)]));
}
addon.run = (name, input, channel) => (record(name, input), run(name, input, channel));
addon.runSync = (name, input) => (record(name, input), runSync(name, input));
await exerciseEveryKernel();
assert.deepEqual(
  addon.kernels().filter((name) => !recorded.has(name)),
  [],
  'every-kernel.js must reach these kernels too',
);

const isObject = (value) =>
  typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
const slotsOf = (object) =>
  Object.keys(object).flatMap((key) => [
    [object, key],
    ...(isObject(object[key]) ? slotsOf(object[key]) : []),
  ]);
const oddNumbers = [0, 1, -1, 2, 0.5, 2 ** 31 - 1, 2 ** 31, 2 ** 32, 2 ** 53, NaN, Infinity, 1e308];
const oddValues = [
  undefined,
  null,
  'text',
  true,
  7n,
  {},
  [],
  () => 1,
  new DataView(new ArrayBuffer(64)),
  new Uint8Array(64),
  new Float32Array(3),
  new Int32Array(0),
  ...oddNumbers,
];
const ifArray = (change) => (old, pick) =>
  ArrayBuffer.isView(old) && !(old instanceof DataView)
    ? change(old, pick)
    : typeof old === 'number'
      ? old + (pick % 3) - 1
      : old;
const spoilers = [
  (_, pick) => oddValues[pick % oddValues.length],
  ifArray((old, pick) => old.slice(0, pick % (old.length + 1))),
  ifArray((old, pick) => ((old[pick % old.length] = oddNumbers[pick % oddNumbers.length]), old)),
  ifArray((old, pick) => old.fill(oddNumbers[pick % oddNumbers.length])),
  ifArray((old) => old.reverse()),
  ifArray((old) => (old instanceof Float64Array ? Float32Array : Float64Array).from(old)),
  ifArray((old) => (structuredClone(old.buffer, { transfer: [old.buffer] }), old)),
  ifArray(
    (old) =>
      new old.constructor(new ArrayBuffer(old.byteLength, { maxByteLength: old.byteLength })),
  ),
  // An empty matrix, with everything about it in agreement.
  (old, pick) =>
    isObject(old) && old.data?.length > 0 && ArrayBuffer.isView(old.data)
      ? { ...old, [pick % 2 ? 'rows' : 'cols']: 0, data: old.data.slice(0, 0) }
      : old,
];

async function survives(name, input) {
  try {
    assert.equal(typeof (await run(name, input, { control: new Int32Array(2) })), 'number');
    return true;
  } catch (error) {
    assert.match(
      String(error.code),
      /^(INVALID_ARGUMENT|SHAPE_MISMATCH|NOT_FINITE|TOO_LARGE|NOT_CONVERGED)$/,
      error.stack,
    );
    return false;
  }
}

const change = fc.record({ slot: fc.nat(), spoiler: fc.constantFrom(...spoilers), pick: fc.nat() });
for (const [name, calls] of recorded) {
  assert.ok(await survives(name, copyOf(calls[0])), `${name} refused a sound call`);
  const property = fc.asyncProperty(
    fc.constantFrom(...calls),
    fc.array(change, { minLength: 1, maxLength: 2 }),
    async (call, changes) => {
      const input = copyOf(call);
      for (const { slot, spoiler, pick } of changes) {
        const slots = slotsOf(input);
        const [owner, key] = slots[slot % slots.length];
        const spoilt = owner[key]?.length === 0 ? undefined : spoiler(owner[key], pick);
        owner[key] = isObject(spoilt) ? { ...spoilt } : spoilt;
      }
      if (process.env.TRACE_KERNELS) console.error(name, changes);
      await survives(name, input);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 400 });
}

// A getter that detaches an array which the binding has already looked at.
const a = { rows: 2, cols: 2, data: new Float64Array(4) };
const sly = {
  a,
  get b() {
    structuredClone(a.data.buffer, { transfer: [a.data.buffer] });
    return { rows: 2, cols: 2, data: new Float64Array(4) };
  },
};
assert.throws(() => runSync('innerProduct', sly), { code: 'SHAPE_MISMATCH' });
for (const value of oddValues) {
  assert.throws(() => run(value, {}), { code: 'INVALID_ARGUMENT' });
  assert.throws(() => runSync('gemm', value), { code: 'INVALID_ARGUMENT' });
  assert.throws(() => addon.limitIsa(value), { code: 'INVALID_ARGUMENT' });
}
