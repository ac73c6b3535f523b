import { cpSync, existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { projectRoot, runProgram } from '../support/child.js';
import { scratch } from '../support/scratch.js';
import { app, expectToTrain, install, remedies, succeed, tarball } from './support.js';

const { path } = scratch();
const prebuilds = join(app, 'node_modules/fisher-sketch/prebuilds');

test('the tarball is under 20 MB, with sound entries and types', async () => {
  console.log(`The tarball has ${(statSync(tarball).size / 1e6).toFixed(1)} MB`);
  expect(statSync(tarball).size).toBeLessThan(20e6);
  await succeed(['node_modules/.bin/publint', '--strict', tarball]);
  // require() of an ES module needs Node.js 20.19, which attw does not yet assume.
  const rules = ['--profile', 'node16', '--ignore-rules', 'cjs-resolves-to-esm'];
  await succeed(['node_modules/.bin/attw', tarball, ...rules]);
});

test.each(['package-lock.json', 'test/installed/app/package-lock.json'])(
  '%s names no registry',
  (name) => expect(readFileSync(projectRoot + name, 'utf8')).not.toContain('"resolved"'),
);

test.each([...new Set([process.arch, 'arm64'])])(
  'the %s binary needs only what Node.js needs',
  async (arch) => {
    const binary = join(prebuilds, `linux-${arch}/fisher_sketch.node`);
    const read = async (part) => (await succeed(['readelf', '-W', part, binary])).stdout;
    for (const [, library] of (await read('-d')).matchAll(/NEEDED.*\[(.*)\]/g))
      expect(library).toMatch(/^(lib(c|m|pthread|dl|gcc_s)\.so|ld-linux)/);
    const symbols = await read('--dyn-syms');
    expect(symbols).not.toMatch(/cblas_|LAPACKE_|blas_memory|gfortran|quadmath/);
    // docs/install.md promises this version.
    const minors = [...symbols.matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor));
    expect(Math.max(...minors)).toBeLessThanOrEqual(34);
    expect(existsSync(join(prebuilds, 'NOTICES.txt'))).toBe(true);
  },
);

describe('in an empty project, with no install script', () => {
  const cwd = path('project');
  beforeAll(() => install(cwd, ['--ignore-scripts', tarball]));

  test('it trains on the prebuilt binary', async () => {
    const { lpsvm } = await expectToTrain(['node', 'main.js'], cwd, 'native');
    expect(lpsvm).toEqual([0]);
  });

  test('under ulimit -v, it shares out the buffers of the OpenBLAS inside it', async () => {
    const printSize = `console.log(/VmSize:\\s+(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'latin1'))[1])`;
    const kilobytes = Number((await succeed(['node', '-e', printSize])).stdout) + 700 * 1024;
    for (const name of ['small-address-space.js', 'common.js'])
      cpSync(`${projectRoot}test/process/scripts/${name}`, join(cwd, name));
    const limited = `ulimit -c 0; ulimit -v ${kilobytes}; exec node small-address-space.js`;
    const { stdout } = await succeed(['sh', '-c', limited], { cwd, timeout: 60_000 });
    expect(JSON.parse(stdout)).toMatchObject({ backend: 'native', fits: [1, 1] });
  });

  test('import and require give one copy of the library', async () => {
    const program = `import('fisher-sketch').then(({ fitRfda }) => console.log(fitRfda === require('fisher-sketch').fitRfda))`;
    expect((await succeed(['node', '-e', program], { cwd })).stdout).toBe('true\n');
  });

  test('the command runs', async () => {
    const { stdout } = await succeed(['node_modules/.bin/fisher-sketch', 'info'], { cwd });
    expect(stdout).toMatch(/native/);
  });

  test("the docs' examples run", () => succeed(['node', 'scripts/check-docs.js', cwd]));

  test('a queue names the packages that it lacks', async () => {
    const program =
      "import('fisher-sketch/bullmq').then((queue) => queue.startWorker({ connection: {}, root: '.' }))";
    const { stderr } = await runProgram(['node', '-e', program], { cwd });
    expect(stderr).toMatch(/npm install bullmq ioredis/);
  });

  test('with no binary and no compiler, it installs and trains in WebAssembly', async () => {
    const bare = path('bare');
    cpSync(cwd, bare, { recursive: true, verbatimSymlinks: true });
    rmSync(join(bare, 'node_modules/fisher-sketch/prebuilds'), { recursive: true });
    await expectToTrain(['node', 'main.js'], bare, 'wasm', remedies.compile);
    await succeed(['npm', 'rebuild', 'fisher-sketch'], { cwd: bare, env: { CXX: 'false' } });
    await expectToTrain(['node', 'main.js'], bare, 'wasm', remedies.compile);
    await expectToTrain(['node', '--no-expose-wasm', 'main.js'], bare, 'js', remedies.compile);
  });
});
