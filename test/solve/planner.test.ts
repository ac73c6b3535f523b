import { describe, expect, test } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { sizeOfJob } from '../../lib/lanes/job-size.js';
import { openOperator } from '../../lib/operator/open.js';
import { candidateRoutes } from '../../lib/solve/planner.js';
import { seeded } from '../support/generate.js';
import { build, range, times, toDense, toRows, toSparse } from '../support/naive.js';

const backend = new Backend({ backend: 'native' });
const open = (x) => openOperator(backend, x, { center: true, standardize: false });
const random = seeded(2);

describe('a sample of dense data', () => {
  // Five strong directions, and noise that is this share of the variance.
  const withNoise = (share: number) =>
    times(random.matrix(200, 5), random.matrix(5, 3000)).map((row) =>
      row.map((value) => value * Math.sqrt((1 - share) / 5) + Math.sqrt(share) * random.normal()),
    );

  test.each([1, 0.3, 0.001])('finds that noise is %d of it', async (share) => {
    const found = (await open(toDense(withNoise(share)))).unexplainedShare();
    expect(Math.abs(Math.log(found / share))).toBeLessThan(0.5);
  });

  test.each([0, NaN, 1e200])('says nothing of entries that are all near %d', async (size) => {
    const X = random.matrix(60, 600).map((row) => row.map((value) => size * value));
    expect((await open(toDense(X))).unexplainedShare()).toBeUndefined();
  });
});

test("Woodbury's columns are the heaviest, not the fullest", async () => {
  const X = build(6, 3, (i, j) => [1, i < 2 ? 10 : 0, i < 4 ? 2 : 0][j] * Number(i < 5));
  const { sharedColumns, columnSquares } = (await open(toSparse(X))).storage;
  expect([...columnSquares]).toEqual([200, 16, 5]);
  expect(toRows(sharedColumns)[0]).toEqual([10, 10, 0, 0, 0, 0]);
});

test('heavy columns that Woodbury leaves out raise its price', async () => {
  const priceWith = async (heavy: number) => {
    const entry = (i, j) => ((i + j) % 20 === 0 ? (j < heavy ? 30 : 1) : 0);
    const operator = await open(toSparse(build(200, 1000, entry)));
    const routes = candidateRoutes(operator, 2, { tolerance: 1e-6, expectedLambda: 10 });
    return routes.find(({ route }) => route.size === 64).cost.seconds;
  };
  expect(await priceWith(100)).toBeGreaterThan(2 * (await priceWith(60)));
});

test('a job of many classes on tall data is sized without a block of rows by classes', async () => {
  const [rows, cols, classes] = [50_000, 100, 1000];
  const x = { rows, cols, data: new Float32Array(rows * cols) };
  const y = range(rows).map((i) => i % classes);
  const { bytes } = await sizeOfJob(backend, x, y);
  expect(bytes).toBeGreaterThan(x.data.byteLength);
  expect(bytes).toBeLessThan((8 * rows * classes) / 4);
});
