import { describe, expect, test } from 'vitest';
import { runProgram, runScript } from '../support/child.js';

const clean = { status: 0, signal: null, stderr: '' };

test.each([
  ['spawning processes during a fit', 'spawning', []],
  ['ending workers in mid-fit', 'workers', ['terminate']],
  ['several workers loading the addon at once', 'workers', ['together']],
  ['unstable input on the native backend', 'unstable-input', ['native']],
  ['unstable input on the WebAssembly backend', 'unstable-input', ['wasm']],
  ['unstable input on the JavaScript backend', 'unstable-input', ['js']],
  ['wrong types, lengths and indices at the raw binding', 'raw-binding', []],
  ['endurance over 2,000 fits', 'endurance', []],
])('%s', async (_, script, args) => {
  expect(await runScript(script, args, { env: { FISHER_SKETCH_THREADS: '2' } })).toMatchObject(
    clean,
  );
});

test.each([
  ['kernel', 5],
  ['kernel', 60],
  ['kernel', 130],
  ['lapack', 300],
])('process.exit inside a %s after %i ms', async (where, delay) => {
  expect(await runScript('exit', [where, String(delay)])).toMatchObject({ ...clean, status: 7 });
});

test('a script ends by itself after its last fit', async () => {
  expect(await runScript('exit', ['finish'])).toMatchObject({ ...clean, stdout: 'native\n' });
});

describe('limits', () => {
  const infoWith = async (env) => JSON.parse((await runScript('info', [], { env })).stdout);

  test('the environment chooses the backend, the threads and the instruction set', async () => {
    expect(await infoWith({ FISHER_SKETCH_BACKEND: 'js' })).toEqual({
      name: 'js',
      blas: null,
      instructionSet: null,
      threads: 1,
    });
    expect(await infoWith({ FISHER_SKETCH_THREADS: '3', FISHER_SKETCH_ISA: 'baseline' })).toEqual({
      name: 'native',
      blas: expect.stringMatching(/^OpenBLAS/),
      instructionSet: 'baseline',
      threads: 3,
    });
    const { stderr } = await runScript('info', [], { env: { FISHER_SKETCH_THREADS: 'many' } });
    expect(stderr).toMatch(/FISHER_SKETCH_THREADS must be a whole number/);
  });

  test.runIf(process.platform === 'linux')('the pool follows the affinity mask', async () => {
    const first = "$(taskset -cp $$ | sed 's/.*: //; s/[-,].*//')";
    const { stdout } = await runProgram([
      'sh',
      '-c',
      `taskset -c ${first} "$0" test/process/scripts/info.js`,
      process.execPath,
    ]);
    expect(JSON.parse(stdout).threads).toBe(1);
  });
});
