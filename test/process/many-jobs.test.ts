import { expect, test } from 'vitest';
import { runScript } from '../support/child.js';

test('100,000 jobs run in flat memory', { timeout: 400_000 }, async () => {
  const options = { env: { FISHER_SKETCH_THREADS: '2' }, timeout: 380_000 };
  expect(await runScript('lanes/flat-memory', ['100000'], options)).toMatchObject({
    status: 0,
    stderr: '',
  });
});
