import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { clusteringError, clusterSubspaces } from '../../lib/index.js';
import { csv, run } from '../support/command.js';
import { backends, expectFailure } from '../support/engines.js';
import { unionOfSubspaces } from '../support/generate.js';
import { distance, dot, range, sum, toRows, toSparse, transpose } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { hasSharedData, loadYale, yaleGroups } from '../support/shared-data.js';
import { isThorough } from '../support/thorough.js';

const methods = [
  { method: 'omp' },
  { method: 'tsc' },
  { method: 'ssc' },
  { method: 'ssc', outliers: true },
];
const { X, y } = unionOfSubspaces({ cols: 120 });

test('the error takes the best assignment, which is not the greedy one', () => {
  const pairs = [
    ...Array(5).fill(['a', 0]),
    ...Array(4).fill(['a', 1]),
    ...Array(4).fill(['b', 0]),
  ];
  expect(clusteringError(...transpose(pairs))).toBe(5 / 13);
  expect(clusteringError([1, 1, 2, 2], [0, 1, 2, 3])).toBe(0.5);
  expect(clusteringError([1, 2, 3, 3], [7, 7, 7, 7])).toBe(0.5);
});

describe.each(backends)('%s', (backend) => {
  describe.each(methods)('%j', (method) => {
    const cluster = (input, options = {}) =>
      clusterSubspaces(input, { clusters: 3, backend, ...method, ...options });

    test('independent subspaces cluster without error, before and after compression', async () => {
      for (const [input, options] of [
        [X, {}],
        [toSparse(X), {}],
        [X, { sketch: { kind: 'srht', size: 50 } }],
      ]) {
        const { labels, affinity } = await cluster(input, options);
        expect([...labels]).toEqual(y);
        expect(toRows(affinity)).toEqual(transpose(toRows(affinity)));
      }
    });

    test('zero rows and repeated rows', async () => {
      const copies = range(24).map((k) => X[k % 3].map((value) => value * (k - 11.5)));
      const { labels } = await cluster([...X, ...copies, Array(120).fill(0)]);
      expect([...labels]).toEqual([...y, ...range(24).map((k) => k % 3), 0]);
      expect([
        ...(
          await cluster([
            [1, 0],
            [2, 0],
            [0, 0],
            [0, 1],
          ])
        ).labels,
      ]).toEqual([0, 0, 0, 1]);
    });
  });

  test('noisy subspaces, whose graph is connected', async () => {
    const noisy = unionOfSubspaces({ rows: 240, cols: 30, noise: 0.05 });
    const { labels, affinity, report } = await clusterSubspaces(noisy.X, { clusters: 3, backend });
    expect(
      toRows(affinity).some((row, i) =>
        row.some((weight, j) => weight > 0 && noisy.y[i] !== noisy.y[j]),
      ),
    ).toBe(true);
    expect(report.converged).toBe(true);
    expect(clusteringError(noisy.y, labels)).toBeLessThan(0.02);
  });

  test('a graph in more pieces than there are clusters', async () => {
    const planes = unionOfSubspaces({ rows: 150, dimensions: [2, 2, 2] });
    const { labels } = await clusterSubspaces(planes.X, {
      clusters: 3,
      method: 'tsc',
      neighbors: 1,
      backend,
    });
    expect([...labels]).toEqual(planes.y);
  });

  test("TSC's affinity is its formula", async () => {
    const angle = (a, b) => Math.acos(Math.abs(dot(a, b)) / Math.sqrt(dot(a, a) * dot(b, b)));
    const W = X.map((a, i) => {
      const nearest = range(90)
        .filter((j) => j !== i)
        .sort((j, k) => angle(a, X[j]) - angle(a, X[k]))
        .slice(0, 4);
      return X.map((b, j) => (nearest.includes(j) ? Math.exp(-2 * angle(a, b)) : 0));
    });
    const { affinity } = await clusterSubspaces(X, { clusters: 3, method: 'tsc', backend });
    expect(
      distance(
        toRows(affinity),
        W.map((row, i) => row.map((weight, j) => weight + W[j][i])),
      ),
    ).toBeLessThan(1e-9);
  });
});

test.each(['omp', 'tsc'])('%s clusters 20,000 points within 2 GB', async (method) => {
  const many = unionOfSubspaces({ rows: 20_000, cols: 24, dimensions: [6, 6, 6, 6], noise: 0.02 });
  const { labels, report } = await clusterSubspaces(many.X, { clusters: 4, method });
  expect(report.converged).toBe(true);
  expect(clusteringError(many.y, labels)).toBeLessThan(0.01);
  expect(process.resourceUsage().maxRSS * 1024).toBeLessThan(2e9);
});

test('bad input', async () => {
  await expectFailure(
    clusterSubspaces(X, { clusters: 91 }),
    'INVALID_ARGUMENT',
    /clusters must be at most the 90 rows/,
  );
  await expectFailure(
    clusterSubspaces(X, {}),
    'INVALID_ARGUMENT',
    /clusters must be a whole number/,
  );
  await expectFailure(
    clusterSubspaces(X, { clusters: 2, outliers: true }),
    'INVALID_ARGUMENT',
    /'ssc' with outliers/,
  );
  await expectFailure(
    clusterSubspaces(X, { clusters: 2, removeComponents: 90 }),
    'INVALID_ARGUMENT',
    /removeComponents/,
  );
  await expectFailure(
    clusterSubspaces(
      range(4001).map((i) => [i, 1]),
      { clusters: 2, method: 'ssc' },
    ),
    'TOO_LARGE',
    /at most 4000 rows/,
  );
  await expectFailure(() => clusteringError([1, 2], [1]), 'SHAPE_MISMATCH', /labels has 1/);
});

describe('the command', () => {
  const { file, path } = scratch();

  test('writes a cluster for each row, the error, and a report', async () => {
    const data = file(
      'points.csv',
      csv([
        ['id', 'label', ...range(120).map((j) => `x${j}`)],
        ...X.map((row, i) => [`r${i}`, `<b>${y[i]}`, ...row]),
      ]),
    );
    const { code, stdout, stderr } = await run(
      'cluster',
      data,
      '--clusters',
      '3',
      '--report',
      path('page.html'),
    );
    expect({ code, stdout }).toEqual({
      code: 0,
      stdout: csv([['id', 'cluster'], ...y.map((k, i) => [`r${i}`, k])]),
    });
    expect(stderr).toMatch(/Clustering error against the labels: 0.0%/);
    const page = readFileSync(path('page.html'), 'utf8');
    expect(page).toMatch(/<img alt="The affinity matrix" src="data:image\/png/);
    expect(page).not.toMatch(/<b>/);
  });

  test('needs no labels, and words a bad flag', async () => {
    const data = file('plain.csv', csv(X));
    expect((await run('cluster', data, '--clusters', '3')).stdout).toBe(
      csv([['cluster'], ...y.map((k) => [k])]),
    );
    expect(await run('cluster', data, '--clusters', '0')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/--clusters must/),
    });
  });
});

describe.skipIf(!hasSharedData || !isThorough)('five groups of Yale faces', () => {
  let groups;
  beforeAll(() => void (groups = yaleGroups.map((people) => loadYale(people))));
  async function meanError(options, sets = groups) {
    const errors = await Promise.all(
      sets.map(async (set) =>
        clusteringError(set.y, (await clusterSubspaces(set.X, { clusters: 4, ...options })).labels),
      ),
    );
    return sum(errors) / errors.length;
  }

  test.each([
    [{}, 0.07],
    [{ method: 'tsc', removeComponents: 3 }, 0.075],
    ...['gaussian', 'fourier', 'srht', 'circulant', 'student-t'].map((kind) => [
      { sketch: { kind, size: 2000 } },
      0.09,
    ]),
  ])('%j', async (options, most) => expect(await meanError(options)).toBeLessThanOrEqual(most));

  test('SSC with outliers, on pictures of 42×48', async () => {
    const small = yaleGroups.map((people) => loadYale(people, 4));
    expect(await meanError({ method: 'ssc', outliers: true }, small)).toBeLessThanOrEqual(0.09);
  });
});

test.each([
  [{ alpha: 5 }, /'ssc' with alpha/],
  [{ method: 'ssc', neighbors: 3 }, /'omp' or 'tsc' with neighbors/],
])('an option of another method is refused: %j', (options, message) =>
  expectFailure(clusterSubspaces(X, { clusters: 3, ...options }), 'INVALID_ARGUMENT', message),
);

test('tiny rows are not taken for zero rows', () => {
  const tiny = X.slice(0, 9).map((row) => row.map((value) => 1e-170 * value));
  return expectFailure(
    clusterSubspaces(tiny, { clusters: 3 }),
    'INVALID_ARGUMENT',
    /Scale them up/,
  );
});

test('sizes that would fill the JavaScript heap are refused', async () => {
  const ids = range(3000);
  await expectFailure(() => clusteringError(ids, ids), 'TOO_LARGE', /not ids/);
  const circle = ids.map((i) => [Math.cos(i / 1000), Math.sin(i / 1000)]);
  const options = { clusters: 2, method: 'tsc', neighbors: 3000 };
  await expectFailure(clusterSubspaces(circle, options), 'TOO_LARGE', /fewer neighbors/);
});
