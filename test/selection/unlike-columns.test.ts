import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { readFiniteMatrix } from '../../lib/backend/inspect.js';
import { readDataset, selectFeatures } from '../../lib/index.js';
import { byOneNorm } from '../../lib/methods/selection/methods.js';
import { toRows, toSparse } from '../support/naive.js';

// Column 0 is a time in milliseconds, and the other 60 are of order 1.
const table = await readDataset(fileURLToPath(new URL('timestamp.csv', import.meta.url)));
const [X, { y }] = [toRows(table.X), table];
// By falling weight, from SciPy's linprog on the centred and scaled columns.
const optimum = [
  3, 29, 37, 16, 33, 7, 42, 4, 46, 17, 2, 56, 60, 54, 31, 5, 50, 1, 27, 22, 9, 41, 52, 0,
];
const labels = { classes: ['a', 'b'], codes: Int32Array.from(y, (label) => Number(label === 'b')) };
const mapped = (change) => X.map((row) => row.map(change));

it.each([
  ['a timestamp, in sparse data', toSparse(X), 1],
  ['an offset of 1,000', mapped((value) => value + 1000), 1],
  ['a constant column', X.map((row) => [...row, 1e12]), 1],
  ['tiny values and a C to match', mapped((value) => value * 1e-12), 1e12],
  [
    'most columns too small to count',
    X.map((row) => [...row, ...row.slice(1).map((v) => v * 1e-12), 1e-13 * row[1], 1e-13 * row[2]]),
    1,
  ],
])('lpsvm finds the optimum with %s', async (_, data, C) => {
  // Without the certificate, whose SVMs take seconds on such columns.
  const backend = new Backend({});
  const x = await backend.perform(readFiniteMatrix(data, 'X'));
  const { indices } = await byOneNorm({
    backend,
    x,
    labels,
    count: 40,
    settings: { C, bias: true },
  });
  expect([...indices]).toEqual(optimum);
});

it("lpsvm finds the optimum with a timestamp, and says that the certificate's SVM fell short", async () => {
  const { indices, report } = await selectFeatures(X, y, { method: 'lpsvm', count: 20 });
  expect([...indices]).toEqual(optimum.slice(0, 20));
  expect(report.converged).toBe(false);
});

it.each(['bss', 'approximate-bss', 'leverage', 'rrqr'])(
  '%s keeps the whole rank beside a timestamp',
  async (method) => {
    const rank = method === 'approximate-bss' ? 25 : X.length;
    const { report, indices } = await selectFeatures(X, null, { method, count: 50 });
    expect(report.rank).toBe(rank);
    expect(indices.length).toBeGreaterThan(20);
  },
);
