import { expect, it } from 'vitest';
import { clusteringError, clusterSubspaces, fitSubspaceDetector } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { unionOfSubspaces } from '../support/generate.js';
import { toSparse } from '../support/naive.js';

const { X, y } = unionOfSubspaces();

it('names a column that hides all others', async () => {
  const timed = X.map((row, i) => [...row, 1.7e12 + 1e6 * i]);
  for (const form of [timed, toSparse(timed)]) {
    await expectFailure(clusterSubspaces(form, { clusters: 3 }), 'INVALID_ARGUMENT', /^Column 40 /);
    await expectFailure(fitSubspaceDetector(form, y), 'INVALID_ARGUMENT', /^Column 40 /);
  }
});

it('takes tiny columns, and an offset of 1,000', async () => {
  const tiny = X.map((row, i) => [...row, 1e-12 * i]);
  expect(clusteringError(y, (await clusterSubspaces(tiny, { clusters: 3 })).labels)).toBe(0);
  for (const data of [tiny, X.map((row) => row.map((value) => value + 1000))])
    expect(await (await fitSubspaceDetector(data, y)).score(data, y)).toBe(1);
});

it('says that the detector needs two columns', async () => {
  const column = X.map(([first]) => [first]);
  await expectFailure(fitSubspaceDetector(column, y), 'INVALID_ARGUMENT', /at least 2 columns/);
});
