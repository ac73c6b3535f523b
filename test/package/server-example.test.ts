import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { projectRoot } from '../support/child.js';
import { blobs } from '../support/generate.js';
import { scratch } from '../support/scratch.js';

const { path: scratchPath } = scratch();

async function startService(...args) {
  const server = spawn(process.execPath, ['--import', 'tsx', ...args], {
    cwd: projectRoot,
    env: { ...process.env, PORT: '0' },
  });
  onTestFinished(() => void server.kill());
  const address = String((await once(server.stdout, 'data'))[0]).trim();
  const post = async (path, body) => {
    const response = await fetch(address + path, { method: 'POST', body: JSON.stringify(body) });
    return [response.status, await response.json()];
  };
  return { server, post };
}

test('the example service predicts while it retrains', async () => {
  const { post } = await startService('examples/server.ts');
  const { X, y } = blobs({ rows: 20, cols: 900 });
  const renamed = y.map((label) => `new ${label}`);

  expect((await post('/predict', { X }))[0]).toBe(503);
  expect((await post('/train', { X, y }))[0]).toBe(200);
  const endless = post('/train', { X, y: renamed, options: { iterations: 2e9 } });
  for (let round = 0; round < 10; round++) expect(await post('/predict', { X })).toEqual([200, y]);
  expect((await post('/train', { X, y: renamed }))[0]).toBe(200);
  expect((await endless)[0]).toBe(409);
  expect(await post('/predict', { X })).toEqual([200, renamed]);
  expect(await post('/predict', { X: [[1]] })).toMatchObject([400, { code: 'SHAPE_MISMATCH' }]);
});

test('the example service takes corrections, and survives being killed', async () => {
  const start = () => startService('examples/corrections.ts', scratchPath('rows.model'));
  const { server, post } = await start();
  const { X, y } = blobs({ rows: 40, cols: 12, separation: 3 });
  const ones = X.filter((_, i) => y[i] === 1);
  const [was, now] = [1, 7].map((label) => ones.map(() => label));
  const corrected = y.map((label) => (label === 1 ? 7 : label));

  expect((await post('/predict', { X }))[0]).toBe(503);
  await Promise.all(X.map((row, i) => post('/add', { X: [row], y: [y[i]] })));
  expect(await post('/predict', { X })).toEqual([200, y]);
  // Its removal would pass, and its addition fails.
  expect(await post('/correct', { X: ones, was, y: [] })).toMatchObject([
    400,
    { code: 'SHAPE_MISMATCH' },
  ]);
  expect(await post('/correct', { X: ones, was, y: now })).toEqual([
    200,
    { count: 40, classes: [0, 2, 7] },
  ]);
  expect(await post('/predict', { X })).toEqual([200, corrected]);
  server.kill('SIGKILL');

  const again = await start();
  expect(await again.post('/predict', { X })).toEqual([200, corrected]);
  expect(await again.post('/remove', { X: ones, y: now })).toEqual([
    200,
    { count: 30, classes: [0, 2] },
  ]);
});
