// Each script must also end by itself, which shows that no lane keeps a process alive.
import { expect, test } from 'vitest';
import { runScript } from '../support/child.js';

const clean = { status: 0, signal: null, stderr: '' };
const run = (script, ...args) =>
  runScript(`lanes/${script}`, args, { env: { FISHER_SKETCH_THREADS: '2' }, timeout: 50_000 });

test.each([
  ['a lane gives the same model and the same error, bit for bit', 'same-model', []],
  ['lanes keep to configure, and report progress', 'limits', []],
  ['lanes work inside a worker thread, and end with it', 'in-worker', []],
  ['jobs run where no worker may start', 'no-workers', ['refused']],
  ['jobs run where each worker fails to load', 'no-workers', ['broken']],
])('%s', async (_, script, args) => {
  expect(await run(script, ...args)).toMatchObject(clean);
});

test.each([
  'abort',
  'abort one',
  'wait behind long jobs',
  'abort while the lane is silent',
  'leave the loop',
  'listener throws',
  'lane dies',
  'drop the buffer',
])('no crash, hang or leak: %s', async (way) => {
  expect(await run('stopping', way)).toMatchObject(clean);
});

test.each([['exit'], ['exit while lanes start', '20'], ['exit while lanes start', '90']])(
  'process.exit ends busy lanes: %s',
  async (...args) => {
    expect(await run('stopping', ...args)).toMatchObject({ ...clean, status: 7 });
  },
);
