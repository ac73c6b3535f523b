import { afterEach, describe, expect, test } from 'vitest';
import { setMemoryLimit } from '../../lib/backend/memory.js';
import { backendInfo, configure, fitRfda } from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { distance } from '../support/naive.js';
import { dataSet } from './scripts/common.js';

const small = dataSet(60, 4000);
// One Gram kernel of this takes far longer than anything else in these tests.
const large = dataSet(3000, 12_000);
const { threads } = backendInfo();

afterEach(() => {
  configure({ threads });
  setMemoryLimit(undefined);
});

describe.each(backends)('%s', (backend) => {
  test('an abort stops a kernel in mid-run, and rejects with its reason', async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = (progress) => {
      seen.push(progress);
      if (progress.stage === 'gram') setTimeout(() => controller.abort('enough'), 5);
    };
    await expect(
      fitRfda(large.X, large.y, {
        backend,
        solver: 'exact',
        signal: controller.signal,
        onProgress,
      }),
    ).rejects.toBe('enough');
    expect(seen.at(-1).stage).toBe('gram');
    await expect(fitRfda(small.X, small.y, { backend, signal: controller.signal })).rejects.toBe(
      'enough',
    );
  });

  test('progress rises through the steps to 1', async () => {
    const seen = [];
    await fitRfda(small.X, small.y, {
      backend,
      solver: 'pcg',
      onProgress: (progress) => seen.push(progress),
    });
    const fractions = seen.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(new Set(fractions).size).toBeGreaterThan(8);
    expect([...new Set(seen.map(({ stage }) => stage))]).toEqual([
      'checking',
      'preconditioner',
      'iterating',
      'classifier',
      'done',
    ]);
    expect(fractions.at(-1)).toBe(1);
  });

  test('an exception in onProgress rejects that call alone', async () => {
    const failure = new Error('from the callback');
    const onProgress = ({ stage }) => {
      if (stage === 'iterating') throw failure;
    };
    const [spoilt, sound] = await Promise.allSettled(
      [onProgress, undefined].map((each) =>
        fitRfda(small.X, small.y, { backend, solver: 'pcg', onProgress: each }),
      ),
    );
    expect(spoilt.reason).toBe(failure);
    expect(sound.value.report.converged).toBe(true);
  });

  test('concurrent calls give the bits that they give alone', async () => {
    const fits = ['auto', 'exact', 'pcg', 'iterative'].map(
      (solver) => () => fitRfda(small.X, small.y, { backend, solver }),
    );
    const together = await Promise.all([...fits, ...fits].map((fit) => fit()));
    for (const [k, fit] of fits.entries()) {
      const { projection } = await fit();
      for (const model of [together[k], together[k + 4]])
        expect(distance(model.projection, projection)).toBe(0);
    }
  });

  test('too little memory is refused with the need, the limit and a remedy', async () => {
    configure({ memoryLimit: 20e6 });
    await expectFailure(
      fitRfda(large.X, large.y, { backend }),
      'TOO_LARGE',
      /needs about \d+ MB, and the limit is 20 MB \(memoryLimit\). Use fewer/,
    );
    await expectFailure(
      fitRfda({ ...large.X, data: new Int32Array(36e6) }, large.y, { backend }),
      'TOO_LARGE',
      /Copying X/,
    );
  });
});

test('a long kernel reports its progress, and an exception there stops it', async () => {
  configure({ threads: 1 });
  const failure = new Error('inside');
  let calls = 0;
  const onProgress = ({ stage }) => {
    if (stage === 'gram' && ++calls === 2) throw failure;
  };
  await expect(fitRfda(large.X, large.y, { solver: 'exact', onProgress })).rejects.toBe(failure);
});

test.each([
  ['a long kernel', { solver: 'exact' }, 'gram'],
  ['a long LAPACK call', { solver: 'pcg', sketch: { size: 1200 } }, 'preconditioner'],
])('a prediction overtakes %s on a pool of one thread', async (_, options, stage) => {
  configure({ threads: 1 });
  const model = await fitRfda(small.X, small.y);
  const controller = new AbortController();
  let last;
  const running = fitRfda(large.X, large.y, {
    ...options,
    signal: controller.signal,
    onProgress: (progress) => (last = progress.stage),
  });
  await new Promise((resolve) => setTimeout(resolve, 250));
  for (let round = 0; round < 5; round++) expect(await model.predict(small.X)).toEqual(small.y);
  expect(last).toBe(stage);
  controller.abort();
  await expect(running).rejects.toThrow(/abort/);
});

test('auto takes a route that fits the memory limit', async () => {
  const { X, y } = dataSet(1500, 3000);
  configure({ threads: 2, memoryLimit: 65e6 });
  await expectFailure(fitRfda(X, y, { solver: 'exact' }), 'TOO_LARGE', /solver: 'auto'/);
  expect((await fitRfda(X, y)).report).toMatchObject({ solver: 'pcg', converged: true });
});

test('configure checks its settings', async () => {
  await expectFailure(() => configure({ threads: 0 }), 'INVALID_ARGUMENT', /threads must be/);
  await expectFailure(() => configure({ memory: 1 }), 'INVALID_ARGUMENT', /memoryLimit/);
});
