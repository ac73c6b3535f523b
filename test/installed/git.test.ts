import { chmodSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/child.js';
import { scratch } from '../support/scratch.js';
import { expectToTrain, install, succeed } from './support.js';

const { file, path } = scratch();

test('an install from git builds the addon, and needs no WebAssembly toolchain', async () => {
  chmodSync(file('bin/clang++-19', '#!/bin/sh\nexit 127\n'), 0o755);
  const cwd = path('project');
  await install(cwd, [`git+${pathToFileURL(projectRoot).href}`], {
    PATH: `${path('bin')}:${process.env.PATH}`,
  });
  await expectToTrain(['node', 'main.js'], cwd, 'native');
  const program = `require('fisher-sketch').fitRfda([[0], [1]], [0, 1], { backend: 'wasm' }).catch((error) => console.log(error.code, error.message))`;
  const { stdout } = await succeed(['node', '-e', program], { cwd });
  expect(stdout).toMatch(/^NATIVE_UNAVAILABLE .*built without its toolchain/);
});
