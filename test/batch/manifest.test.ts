import { existsSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fitRfda, loadModel } from '../../lib/index.js';
import { runProgram } from '../support/child.js';
import { csv, main, run } from '../support/command.js';
import { blobs } from '../support/generate.js';
import { distance, range } from '../support/naive.js';
import { scratch } from '../support/scratch.js';

const { file, path } = scratch();
const sets = range(5).map((seed) => blobs({ rows: 12, cols: 6, seed }));
const table = ({ X, y }) =>
  csv([[...'abcdef', 'kind'], ...X.map((row, i) => [...row, `k${y[i]}`])]);
const manifest = (jobs) =>
  file(
    'jobs.jsonl',
    jobs.map((job) => (typeof job === 'string' ? job : JSON.stringify(job))).join('\r\n'),
  );
const statuses = ({ stdout }) =>
  Object.fromEntries(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .map(({ id, status }) => [id, status]),
  );

test('a batch trains, reports failures, and on a second run redoes only what it must', async () => {
  const jobs = range(4).map((id) => ({
    id,
    data: `${id}.csv`,
    out: `models/${id}.model`,
    read: { label: 'kind' },
    options: { lambda: 2 },
  }));
  for (const id of range(4)) file(`${id}.csv`, table(sets[id]));
  const first = await run(
    'batch',
    manifest([...jobs, '', { id: 'lost', data: 'absent.csv', out: 'lost.model' }]),
  );
  expect(first.code).toBe(1);
  expect(statuses(first)).toEqual({
    0: 'trained',
    1: 'trained',
    2: 'trained',
    3: 'trained',
    lost: 'failed',
  });
  expect(first.stderr).toMatch(
    /^4 of 5 jobs have their model, and 1 failed. That was [\d.]+ jobs a/,
  );
  expect(first.stdout).toMatch(/"code":"BAD_FILE".*absent.csv/);
  const model = await loadModel(path('models/2.model'));
  expect(model.featureNames).toEqual([...'abcdef']);
  expect(
    distance(model.projection, (await fitRfda(sets[2].X, sets[2].y, { lambda: 2 })).projection),
  ).toBeLessThan(1e-12);

  file('1.csv', table(sets[4]));
  jobs[2].options = { lambda: 3 };
  truncateSync(path('models/3.model'), 100);
  const second = await run('batch', manifest(jobs));
  expect(second.code).toBe(0);
  expect(statuses(second)).toEqual({ 0: 'skipped', 1: 'trained', 2: 'trained', 3: 'trained' });
});

// util-linux's `script` gives the command a terminal.
test.runIf(process.platform === 'linux')('a terminal shows a bar, a count and a rate', async () => {
  file('shown.csv', table(sets[0]));
  const jobs = range(3).map((id) => ({
    id,
    data: id === 1 ? 'absent.csv' : 'shown.csv',
    out: `shown/${id}.model`,
    read: { label: 'kind' },
  }));
  const command = `"${process.execPath}" "${main}" batch "${manifest(jobs)}"`;
  const { stdout } = await runProgram(['script', '-qc', command, '/dev/null'], {
    env: { TERM: 'xterm' },
  });
  expect(stdout).toMatch(/█+░+ 66% 2 of 3 jobs(, 1 failed)?, [\d.]+ jobs a/);
  expect(stdout).toMatch(/█{30} 100% 3 of 3 jobs, 1 failed, [\d.]+ jobs a/);
});

test('the whole manifest is checked before any job runs', async () => {
  const good = { id: 'a', data: file('a.csv', table(sets[0])), out: 'a.model' };
  const lines = [
    good,
    '{"id": 1,',
    { ...good, out: 'b.model' },
    { ...good, id: 'b' },
    { id: 'c', data: 'a.csv', out: 'c.model', options: { lamda: 1 } },
    { id: 'd', data: 'a.csv' },
    { id: 'e', data: 'x.csv', out: 'a.csv' },
  ];
  const { code, stdout, stderr } = await run('batch', manifest(lines));
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(
    /Line 2: This is not.*Line 3: The id "a".*Line 4: Its out.*Line 5: Unknown option.*Line 6: job.out must.*Line 7: Its out is read/,
  );
  expect(existsSync(path('a.model'))).toBe(false);
});
