// The prebuilt binary for arm64, in an arm64 Node.js under emulation.
import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { beforeAll, describe, expect, test } from 'vitest';
import { unpackArm64 } from '../../scripts/setup/debian-arm64.js';
import { ripples } from '../support/curves.js';
import { blobs } from '../support/generate.js';
import { distance, toDense, toSparse } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { app, expectToTrain, requireInApp, succeed } from './support.js';

const { file } = scratch();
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

describe.skipIf(process.arch === 'arm64')('under qemu', () => {
  let node;
  beforeAll(() => {
    // The first release of Debian whose Node.js is new enough.
    const root = unpackArm64('trixie', ['nodejs']);
    node = ['qemu-aarch64', '-L', root, `${root}/usr/bin/node`];
  });

  test('a program finds the binary', () => expectToTrain([...node, 'main.js'], app, 'native'));

  test("its models equal those of this machine's JavaScript backend", async () => {
    const path = file('jobs', serialize(jobs));
    await succeed([...node, 'fit-files.js', path], { cwd: app });
    const { arch, results } = deserialize(readFileSync(`${path}.out`));
    expect([arch, results.length]).toEqual(['arm64', jobs.length]);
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
