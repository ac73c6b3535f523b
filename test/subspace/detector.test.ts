import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import {
  deserializeModel,
  fitSubspaceDetector,
  loadModel,
  serializeModel,
} from '../../lib/index.js';
import { csv, run } from '../support/command.js';
import { backends, expectFailure } from '../support/engines.js';
import { seeded, unionOfSubspaces } from '../support/generate.js';
import { build, range, toDense, toSparse } from '../support/naive.js';
import { scratch } from '../support/scratch.js';

const all = unionOfSubspaces({ rows: 180, cols: 200, dimensions: [3, 8, 14] });
const [X, y, heldX, heldY] = [
  all.X.slice(0, 90),
  all.y.slice(0, 90),
  all.X.slice(90),
  all.y.slice(90),
];

describe.each(backends)('%s', (backend) => {
  test.each(
    [
      undefined,
      { kind: 'fourier', size: 40 },
      { kind: 'sampling', size: 60, probabilities: range(200) },
    ].map((sketch) => [sketch?.kind, sketch]),
  )('makes no error on independent subspaces, also once saved: sketch %s', async (_, sketch) => {
    for (const input of [X, toSparse(X), toDense(X, Float32Array)]) {
      const model = await fitSubspaceDetector(input, y, { backend, sketch, seed: 4 });
      expect([...model.dimensions]).toEqual([3, 8, 14]);
      expect(await model.score(heldX, heldY)).toBe(1);
      expect(await deserializeModel(serializeModel(model)).predict(toSparse(heldX))).toEqual(heldY);
      expect(await model.predict([])).toEqual([]);
    }
  });

  const noisy = unionOfSubspaces({ rows: 360, cols: 30, dimensions: [3, 3, 3] });
  const { normal } = seeded(1);
  const blurred = noisy.X.map((row) => row.map((value) => value + 0.02 * normal()));
  test.each([
    ['an empty column', (row) => [...row, 0]],
    ['a repeated column', (row) => [...row, row[0]]],
    ['rare columns', (row, i) => [...row, ...range(6).map((j) => Number(i === j))]],
    ['mostly empty columns', (row) => [...row.slice(0, 10), ...range(50).map(() => 0)]],
  ])('does not take the rank of noisy rows for their dimension: %s', async (_, change) => {
    const rows = blurred.map(change);
    const model = await fitSubspaceDetector(rows.slice(0, 180), noisy.y.slice(0, 180), { backend });
    expect(Math.max(...model.dimensions)).toBeLessThanOrEqual(10);
    expect(await model.score(rows.slice(180), noisy.y.slice(180))).toBeGreaterThan(0.9);
  });

  test('refuses a dimension that gives the classes one subspace', () => {
    const padded = blurred.map((row) => [...row, 0, 0]);
    const fit = fitSubspaceDetector(padded, noisy.y, { backend, dimension: 30 });
    return expectFailure(fit, 'INVALID_ARGUMENT', /below the rank of X, which is 30/);
  });

  test('picks the subspace that holds the most energy', async () => {
    const axes = build(4, 4, (i, j) => Number(i === j));
    const model = await fitSubspaceDetector(axes, ['plane', 'plane', 'z', 'w'], { backend });
    expect(
      await model.predict([
        [3, 3, 4, 0],
        [3, 2, -4, 0],
        [0, 0, 1e-200, 2e-200],
      ]),
    ).toEqual(['plane', 'z', 'w']);
  });
});

test('a model of version 1 always loads', async () => {
  const old = await loadModel(
    fileURLToPath(new URL('../io/fixtures/v1-subspace-detector.model', import.meta.url)),
  );
  // Each class was drawn along its own axis, and then sketched.
  expect(await old.predict(build(3, 8, (i, j) => -2 * Number(i === j)))).toEqual(['a', 'b', 'c']);
});

test('bad input', async () => {
  await expectFailure(
    fitSubspaceDetector(X, y, { dimension: 200 }),
    'INVALID_ARGUMENT',
    /dimension must be a whole number from 1 to 199/,
  );
  await expectFailure(
    fitSubspaceDetector(
      [
        [0, 0],
        [1, 0],
      ],
      ['a', 'b'],
    ),
    'INVALID_ARGUMENT',
    /class "a" is zero/,
  );
  await expectFailure(
    fitSubspaceDetector(X, y, { sketch: { kind: 'leverage' } }),
    'INVALID_ARGUMENT',
    /needs no data/,
  );
  await expectFailure(
    (await fitSubspaceDetector(X, y)).predict([[1]]),
    'SHAPE_MISMATCH',
    /trained on 200/,
  );
});

const { file, path } = scratch();

test('the command trains one and evaluates it', async () => {
  const table = (name, rows, labels) =>
    file(
      name,
      csv([
        ['label', ...range(200).map((j) => `x${j}`)],
        ...rows.map((row, i) => [labels[i], ...row]),
      ]),
    );
  expect(
    (await run('train', table('a.csv', X, y), '--task', 'subspace', '--out', path('m'))).code,
  ).toBe(0);
  const { stdout } = await run(
    'evaluate',
    table('b.csv', heldX, heldY),
    '--model',
    path('m'),
    '--json',
  );
  expect(JSON.parse(stdout).accuracy).toBe(1);
});
