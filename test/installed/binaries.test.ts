// Each prebuilt binary: what it needs, and that it is right on its own C library.
import { chmodSync, cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { beforeAll, describe, expect, test } from 'vitest';
import { ripples } from '../support/curves.js';
import { blobs } from '../support/generate.js';
import { distance, toDense, toSparse } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { app, expectToTrain, requireInApp, succeed } from './support.js';
import { systems } from './systems.js';

const { file, path: scratchPath } = scratch();
const prebuilds = join(app, 'node_modules/fisher-sketch/prebuilds');
const sketch = requireInApp('fisher-sketch');

// The sizes are odd, so that every vector loop has a remainder.
const wide = blobs({ rows: 101, cols: 3001 });
const tall = blobs({ rows: 1501, cols: 67, classes: 21 });
const sparse = blobs({ rows: 151, cols: 901, density: 0.05 });
const curves = ripples({ rows: 21, cols: 531 });
const asBytes = (X) => X.map((row) => row.map((value) => Math.abs(Math.round(value)) % 256));
const sets = [wide, tall]
  .flatMap(({ X, y }) =>
    [toDense(X), toDense(X, Float32Array), toDense(asBytes(X), Uint8Array)].map((X) => ({ X, y })),
  )
  .concat({ X: toSparse(sparse.X), y: sparse.y });
const solvers = [
  {},
  { solver: 'exact', standardize: true },
  { solver: 'pcg' },
  ...['countsketch', 'srht'].map((kind) => ({ solver: 'pcg', sketch: { kind, size: 48 } })),
];
const jobs = sets.flatMap((set) =>
  solvers.map((options) => ({
    method: 'fitRfda',
    ...set,
    options: { ...options, tolerance: 1e-8 },
  })),
);
jobs.push(
  { method: 'fitClassifier', ...sets[1], options: {} },
  ...['ranks', 'logs', 'slopes', 'shapes'].map((representation) => ({
    method: 'fitClassifier',
    X: toDense(curves.X),
    y: curves.y,
    options: { representation },
  })),
  { method: 'fitLinearSvm', ...sets.at(-1), options: {} },
);

test('the tarball has these binaries and their notices, and no others', () => {
  const files = readdirSync(prebuilds, { recursive: true }).filter((name) => name.includes('.'));
  expect(files.sort()).toEqual(['NOTICES.txt', ...systems.map(({ binary }) => binary)].sort());
});

describe.each(systems)('$binary', ({ binary, libc, start }) => {
  const name = binary.replace(/\W/g, '-');
  const [isMusl, isArm] = ['musl', 'arm64'].map((part) => binary.includes(part));
  const read = async (part) =>
    (await succeed(['readelf', '-W', part, join(prebuilds, binary)])).stdout;
  // The checkout's own tests then load this binary.
  const withBinary = { FISHER_SKETCH_PREBUILD: scratchPath(name) };
  let node;
  beforeAll(async () => {
    node = await start(scratchPath(`${name}-libraries`));
    cpSync(join(prebuilds, binary), scratchPath(`${name}/build/Release/fisher_sketch.node`));
  });

  test('it needs only what Node.js needs, and shows only its entries', async () => {
    const dynamic = await read('-d');
    const needed = [...dynamic.matchAll(/NEEDED.*\[(.*)\]/g)].map(([, library]) => library);
    expect(needed).toContain(isMusl ? 'libc.so' : 'libc.so.6');
    const allowed = isMusl ? /^libc\.so$/ : /^(lib(c|m|pthread|dl|gcc_s)\.so|ld-linux)/;
    expect(needed.filter((library) => !allowed.test(library))).toEqual([]);
    // musl cannot load a library that has static thread-local storage.
    expect(dynamic).not.toMatch(/RPATH|RUNPATH|STATIC_TLS|TEXTREL/);
    expect(await read('-l')).toMatch(/GNU_STACK.* RW /);

    // docs/install.md promises these. Debian 10 and RHEL 8 have the libgcc of GCC 8.
    const newest = isMusl ? {} : { GLIBC: '2.28', GCC: '7.0.0' };
    const versions = [...(await read('-V')).matchAll(/Name: (\w+?)_([\d.]+)/g)];
    expect(versions.length > 0).toBe(!isMusl);
    const isTooNew = ([, family, version]) =>
      version.localeCompare(newest[family] ?? '', 'en', { numeric: true }) > 0;
    expect(versions.filter(isTooNew).map(([text]) => text)).toEqual([]);

    const symbols = [
      ...(await read('--dyn-syms')).matchAll(/ (?:GLOBAL|WEAK|UNIQUE) +\w+ +(\w+) (\w+)/g),
    ];
    const defined = symbols
      .filter(([, section]) => section !== 'UND')
      .map(([, , symbol]) => symbol);
    expect(defined.sort()).toEqual([
      'napi_register_module_v1',
      'node_api_module_get_api_version_v1',
    ]);
    expect(
      symbols
        .filter(([, , symbol]) => /blas|LAPACKE|gfortran|^_ZN/.test(symbol))
        .map(([text]) => text),
    ).toEqual([]);
  });

  test('a program finds it, and trains', async () => {
    await expectToTrain([...node, 'main.js'], app, 'native');
    const program =
      "require('fisher-sketch').backendInfo(); console.log(fs.readFileSync('/proc/self/maps', 'utf8'))";
    const { stdout } = await succeed([...node, '-e', program], { cwd: app });
    expect(stdout).toContain(binary);
    expect(stdout).toMatch(libc);
  });

  test("it passes the kernels' conformance suite", async () => {
    const starts = scratchPath(`${name}.starts`);
    const launcher = file(
      `${name}.sh`,
      `#!/bin/sh\necho >> '${starts}'\nexec '${node.join("' '")}' "$@"\n`,
    );
    chmodSync(launcher, 0o755);
    const report = scratchPath(`${name}.json`);
    const files = ['test/backend', 'test/rfda/conformance', '--exclude=**/wasm.test.ts'];
    const nativeOnly = '^(?!.*\\b(js|wasm)\\b).*\\b(avx2|avx512|baseline|native)\\b';
    const flags = [
      '--mode=all',
      '-t',
      nativeOnly,
      '--testTimeout=600000',
      '--reporter=dot',
      '--reporter=json',
      `--outputFile=${report}`,
    ];
    const env = { ...withBinary, FISHER_SKETCH_TEST_NODE: launcher };
    await succeed(['node', 'node_modules/vitest/vitest.mjs', 'run', ...files, ...flags], {
      env,
      timeout: 1_500_000,
    });
    const { numPassedTests, testResults } = JSON.parse(readFileSync(report, 'utf8'));
    console.log(`${binary} passed ${numPassedTests} tests`);
    expect(numPassedTests).toBeGreaterThan(500);
    expect(readFileSync(starts).length).toBeGreaterThanOrEqual(testResults.length);
  }, 1_500_000);

  // Under emulation these take minutes.
  const scripts = [
    'raw-binding',
    'unstable-input native',
    'workers terminate',
    'workers together',
    'endurance',
    'exit finish',
  ];
  test.each(isArm ? [] : scripts)('its host comes to no harm: %s', async (line) => {
    const [script, ...args] = line.split(' ');
    const env = { ...withBinary, FISHER_SKETCH_THREADS: '2' };
    await succeed([...node, '--expose-gc', `test/process/scripts/${script}.js`, ...args], { env });
  });

  test("its models equal those of this machine's JavaScript backend", async () => {
    const path = file(`${name}.jobs`, serialize(jobs));
    await succeed([...node, 'fit-files.js', path], { cwd: app });
    const { arch, results } = deserialize(readFileSync(`${path}.out`));
    expect([arch, results.length]).toEqual([isArm ? 'arm64' : 'x64', jobs.length]);
    for (const [k, { method, X, y, options }] of jobs.entries()) {
      const found = sketch.deserializeModel(results[k].bytes);
      const exact =
        method === 'fitRfda' ? { solver: 'exact', standardize: options.standardize } : options;
      const expected = await sketch[method](X, y, { ...exact, backend: 'js' });
      expect(results[k].predicted, `job ${k}`).toEqual(await expected.predict(X));
      const numbers = async (model) => model.projection ?? model.weights ?? model.predictProba(X);
      expect(distance(await numbers(found), await numbers(expected)), `job ${k}`).toBeLessThan(
        method === 'fitRfda' ? 1e-6 : 1e-3,
      );
    }
  });
});
