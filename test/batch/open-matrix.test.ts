import { truncateSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, test } from 'vitest';
import { setMemoryLimit } from '../../lib/backend/memory.js';
import { Backend } from '../../lib/backend/backend.js';
import {
  configure,
  crossValidate,
  fitRfda,
  loadModel,
  openMatrix,
  ridgeLeverageScores,
  takeRows,
} from '../../lib/index.js';
import { openOperator } from '../../lib/operator/open.js';
import { run } from '../support/command.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { centered, distance, times, transpose } from '../support/naive.js';
import { npy } from '../support/npy.js';
import { naiveDualProjection, naiveLambda, naiveProjection } from '../support/rfda-oracle.js';
import { scratch } from '../support/scratch.js';

const { file, path, folder } = scratch();
const whole = (data) => ({
  ...data,
  X: data.X.map((row) => row.map((value, j) => (j === 3 ? 7 : Math.round(50 * value)))),
});
const shapes = {
  wide: whole(blobs({ rows: 24, cols: 9001 })),
  tall: whole(blobs({ rows: 3001, cols: 37 })),
};
const save = (name, X, type = '<f8', fortran = false) =>
  file(name, npy(type, [X.length, X[0].length], (fortran ? transpose(X) : X).flat(), { fortran }));

// Panels then hold 32,768 numbers, so each file is several.
const limit = () => configure({ memoryLimit: 6e6 });
afterEach(() => setMemoryLimit(undefined));

describe.each(Object.entries(shapes))('%s data', (shape, { X, y }) => {
  const lambda = naiveLambda(X);
  const expected = (shape === 'wide' ? naiveDualProjection : naiveProjection)(X, y, lambda);

  describe.each(backends)('%s', (backend) => {
    test.each([
      ['<f8', false],
      ['<f4', false],
      ['>i2', false],
      ['<f8', true],
    ])('%s, in Fortran order: %s', async (type, fortran) => {
      const onDisk = await openMatrix(save('x.npy', X, type, fortran));
      limit();
      const model = await fitRfda(onDisk, y, { backend });
      expect(model.lambda / lambda).toBeCloseTo(1, 11);
      expect(distance(model.projection, expected)).toBeLessThan(1e-6);
      expect(distance(await model.transform(onDisk), await model.transform(X))).toBeLessThan(1e-12);
      expect(await model.predict(onDisk)).toEqual(await model.predict(X));
    });
  });

  test.each([
    { solver: 'exact', standardize: true },
    { solver: 'pcg', sketch: { kind: 'srht', size: 30 } },
    { solver: 'pcg', sketch: { kind: 'ridge-leverage', size: 30 }, shrinkage: 0.2 },
    { solver: 'iterative' },
  ])('%j gives the model that memory gives', async (options) => {
    const inMemory = await fitRfda(X, y, options);
    limit();
    const model = await fitRfda(await openMatrix(save('x.npy', X)), y, options);
    expect(distance(model.projection, inMemory.projection)).toBeLessThan(1e-6);
  });

  test('the scores', async () => {
    const inMemory = await ridgeLeverageScores(X);
    limit();
    expect(
      distance(await ridgeLeverageScores(await openMatrix(save('x.npy', X))), inMemory),
    ).toBeLessThan(1e-9);
  });

  test('NaN is found by its row and column', async () => {
    const model = await fitRfda(X, y);
    const [i, j] = [X.length - 2, X[0].length - 3];
    const spoilt = await openMatrix(save('nan.npy', X.with(i, X[i].with(j, NaN))));
    limit();
    for (const call of [() => fitRfda(spoilt, y), () => model.predict(spoilt)]) {
      await expectFailure(call, 'NOT_FINITE', new RegExp(`row ${i}, column ${j}`));
    }
  });
});

const { X, y } = shapes.wide;

test.each(backends)('the rough Gram adds up over panels: %s', async (name) => {
  limit();
  const { storage } = await openOperator(
    new Backend({ backend: name }),
    await openMatrix(save('x.npy', X)),
    { center: true, standardize: false },
  );
  const gram = await storage.roughRowGram({
    size: 9001,
    bits: 16,
    signs: { seed: 0, stream: 2, draw: 0 },
  });
  expect(distance(gram, times(centered(X), transpose(centered(X))))).toBeLessThan(1e-4);
});

test('cross-validation works from one Gram matrix', async () => {
  const options = { lambdas: [1e6, 1e9] };
  expect(await crossValidate(await openMatrix(save('x.npy', X)), y, options)).toEqual(
    await crossValidate(X, y, options),
  );
});

test.each(
  backends.flatMap((backend) => [
    [backend, 'shrinks'],
    [backend, 'changes'],
  ]),
)('%s: a file that %s during a fit is an error', async (backend, how) => {
  const onDisk = await openMatrix(save('moving.npy', X));
  let steps = 0;
  const onProgress = ({ stage }) => {
    if (stage !== 'preconditioner' || ++steps !== 3) return;
    if (how === 'shrinks') truncateSync(onDisk.path, 100_000);
    else writeFileSync(onDisk.path, npy('<f8', [24, 9001], X.toReversed().flat()));
  };
  limit();
  await expectFailure(
    fitRfda(onDisk, y, { backend, solver: 'pcg', onProgress }),
    'BAD_FILE',
    /has changed/,
  );
});

test('what cannot be opened, or needs memory, says so', async () => {
  await expectFailure(openMatrix(path('absent.npy')), 'BAD_FILE', /Cannot read/);
  await expectFailure(openMatrix(folder), 'BAD_FILE', /not a plain file/);
  await expectFailure(
    openMatrix(file('list.npy', npy('<f8', [2], [1, 2]))),
    'BAD_FILE',
    /two dimensions/,
  );
  const onDisk = await openMatrix(save('x.npy', X));
  await expectFailure(() => takeRows(onDisk, [0]), 'INVALID_ARGUMENT', /needs it in memory/);
});

test('the command reads a file in pieces when it does not fit', async () => {
  const tall = whole(blobs({ rows: 6000, cols: 100 }));
  const [data, labels] = [save('big.npy', tall.X), file('y.txt', tall.y.join('\n'))];
  const trained = await run(
    'train',
    data,
    '--labels',
    labels,
    '--out',
    path('big.model'),
    '--memory-limit',
    '5MB',
    '--threads',
    '2',
  );
  expect(trained).toMatchObject({ code: 0, stderr: expect.stringMatching(/read in pieces/) });
  const model = await loadModel(path('big.model'));
  expect(distance(model.projection, (await fitRfda(tall.X, tall.y)).projection)).toBeLessThan(1e-6);
  const predicted = await run('predict', path('big.model'), data, '--memory-limit', '5MB');
  expect(predicted.stdout.trim().split('\n').slice(1).map(Number)).toEqual(
    await model.predict(tall.X),
  );
});
