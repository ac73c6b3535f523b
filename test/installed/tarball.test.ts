import { cpSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { projectRoot, runProgram } from '../support/child.js';
import { scratch } from '../support/scratch.js';
import { expectToTrain, install, remedies, succeed, tarball } from './support.js';

const { path } = scratch();

test('the tarball is under 20 MB, with sound entries and types', async () => {
  console.log(`The tarball has ${(statSync(tarball).size / 1e6).toFixed(1)} MB`);
  expect(statSync(tarball).size).toBeLessThan(20e6);
  await succeed(['node_modules/.bin/publint', '--strict', tarball]);
  await succeed(['node_modules/.bin/attw', tarball, '--profile', 'strict']);
});

test.each(['package-lock.json', 'test/installed/app/package-lock.json'])(
  '%s names no registry',
  (name) => expect(readFileSync(projectRoot + name, 'utf8')).not.toContain('"resolved"'),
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

  test.each([
    ['node16', 'node16', ['cts', 'mts']],
    ['commonjs', 'node10', ['ts']],
    ['esnext', 'bundler', ['ts']],
  ])(
    'its types need no skipLibCheck and no other package: %s, %s',
    async (module, resolution, endings) => {
      const program = `import { fitRfda, type RfdaModel } from 'fisher-sketch';
      import { fitSharded } from 'fisher-sketch/bullmq';
      export const models: Promise<RfdaModel>[] = [fitRfda([[1]], [1]), fitSharded([], [], { connection: '', root: '' })];
      // @ts-expect-error The types are real ones.
      void fitSharded(1);`;
      const files = endings.map((ending) => join(cwd, `${resolution}.${ending}`));
      for (const name of files) writeFileSync(name, program);
      // A model from one kind of module is a model in the other.
      if (endings.includes('mts'))
        writeFileSync(
          files[1],
          `${program}\nmodels.push(...(await import('./node16.cjs')).models);`,
        );
      const flags = [
        '--noEmit',
        '--strict',
        '--target',
        'es2020',
        '--module',
        module,
        '--moduleResolution',
        resolution,
      ];
      await succeed([`${projectRoot}node_modules/.bin/tsc`, ...flags, ...files], { cwd });
    },
  );

  test('the command runs', async () => {
    const { stdout } = await succeed(['node_modules/.bin/fisher-sketch', 'info'], { cwd });
    expect(stdout).toMatch(/native/);
  });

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
