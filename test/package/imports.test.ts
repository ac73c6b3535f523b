import { expect, test } from 'vitest';
import { runProgram } from '../support/child.js';

// A hook sees every import, and the cache every require.
const program = `
  import { createRequire, register } from 'node:module';
  const hook = 'import { writeSync } from "node:fs"; export const load = (url, context, next) => (writeSync(1, url + "\\\\n"), next(url, context));';
  register('data:text/javascript,' + encodeURIComponent(hook));
  const { fitRfda } = await import('fisher-sketch');
  await fitRfda([[0], [1]], [0, 1]);
  console.log(Object.keys(createRequire(import.meta.url).cache).join('\\n'));`;

test('importing and fitting load no command-line, parser or plotting code', async () => {
  const { stdout, stderr } = await runProgram([
    process.execPath,
    '--input-type=module',
    '-e',
    program,
  ]);
  expect(stdout, stderr).toMatch(/dist\/bundle\/index.js/);
  // Each file costs about a millisecond.
  expect(stdout.match(/^file:/gm).length).toBeLessThan(20);
  expect([...new Set(stdout.match(/(?<=node_modules\/)[^/]+/g))]).toEqual([]);
  expect(stdout).not.toMatch(/dist\/(?!bundle)/);
});
