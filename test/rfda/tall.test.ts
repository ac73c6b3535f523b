import { describe, expect, test } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { setMemoryLimit } from '../../lib/backend/memory.js';
import { configure, fitLinearSvm, fitRfda } from '../../lib/index.js';
import { openOperator } from '../../lib/operator/open.js';
import { candidateRoutes } from '../../lib/solve/planner.js';
import { solveAlong } from '../../lib/solve/ridge.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { centered, distance, toDense, toRows, toSparse } from '../support/naive.js';
import {
  membership,
  naiveLambda,
  naiveProbabilities,
  naiveProjection,
  standardizer,
} from '../support/rfda-oracle.js';

const highest = (scores: number[]) => scores.indexOf(Math.max(...scores));
const few = blobs({ rows: 900, cols: 40, classes: 4, separation: 0.2 });
const many = blobs({ rows: 900, cols: 12, classes: 50 });
const sorted = few.y.map((_, i) => i).sort((a, b) => few.y[a] - few.y[b]);
const sets = {
  'few classes': few,
  'more classes than columns': many,
  'means that dwarf the spread': { ...few, X: few.X.map((row) => row.map((value) => value + 1e5)) },
  'a first row far from the rest': { ...few, X: few.X.with(0, Array(40).fill(1e3)) },
  'rows sorted by class': { X: sorted.map((i) => few.X[i]), y: sorted.map((i) => few.y[i]) },
  'a constant column, and a repeated one': {
    ...few,
    X: few.X.map((row) => [...row, 0.1, row[0]]),
  },
};

describe.each(backends)('%s', (backend) => {
  describe.each(Object.entries(sets))('%s', (_, { X, y }) => {
    test.each([1e-5, 1])('is fitted exactly at %d times the default lambda', async (factor) => {
      const lambda = factor * naiveLambda(X);
      const model = await fitRfda(toDense(X), y, { backend, lambda });
      expect(distance(model.projection, naiveProjection(X, y, lambda))).toBeLessThan(1e-6);
      const expected = naiveProbabilities(centered(X), y, lambda, centered(X));
      expect(distance(await model.predictProba(X), expected)).toBeLessThan(1e-6);
      for (const x of [toDense(X), toSparse(X)])
        expect(await model.predict(x)).toEqual(expected.map(highest));
    });
  });

  test.each([false, true])('bytes are fitted exactly, standardised: %s', async (standardize) => {
    const X = few.X.map((row) =>
      row.map((value) => Math.min(255, Math.abs(Math.round(9 * value)))),
    );
    const { apply, factors } = standardizer(X);
    const A = standardize ? apply(X) : X;
    const expected = naiveProjection(A, few.y, naiveLambda(A)).map((row, j) =>
      row.map((value) => value * (standardize ? factors[j] : 1)),
    );
    const model = await fitRfda(toDense(X, Uint8Array), few.y, { backend, standardize });
    expect(distance(model.projection, expected)).toBeLessThan(1e-9);
  });

  test('labels that are small whole numbers, with some unused, keep their values', async () => {
    const y = few.y.map((label) => [7, -0, 300, 2][label]);
    const model = await fitRfda(few.X, y, { backend });
    expect(model.classes).toEqual([0, 2, 7, 300]);
    expect(distance(model.projection, naiveProjection(few.X, y, model.lambda))).toBeLessThan(1e-9);
    const later = await fitRfda(few.X, y.with(-1, 0.5), { backend });
    expect(later.classes).toEqual([0, 0.5, 2, 7, 300]);
  });

  test('many classes need no block of rows by classes', async () => {
    const { X, y } = blobs({ rows: 20_000, cols: 8, classes: 400 });
    const x = toDense(X, Float32Array);
    configure({ memoryLimit: (8 * 20_000 * 400) / 3 });
    try {
      const model = await fitRfda(x, y, { backend });
      const expected = toRows(await model.predictProba(X.slice(0, 300))).map(highest);
      expect((await model.predict(x)).slice(0, 300)).toEqual(expected);
    } finally {
      setMemoryLimit(undefined);
    }
  });

  test('a value that is not finite is named, in fitting and in predicting', async () => {
    const faulty = toDense(few.X.with(700, few.X[700].with(3, NaN)), Float32Array);
    await expectFailure(fitRfda(faulty, few.y, { backend }), 'NOT_FINITE', /row 700, column 3/);
    const model = await fitRfda(few.X, few.y, { backend });
    await expectFailure(model.predict(faulty), 'NOT_FINITE', /row 700, column 3/);
  });

  test("an SVM's labels are the highest of its decision function", async () => {
    const model = await fitLinearSvm(few.X.slice(0, 30), few.y.slice(0, 30), { backend });
    const x = toDense(few.X, Float32Array);
    expect(await model.predict(x)).toEqual(toRows(await model.decisionFunction(x)).map(highest));
  });
});

test.each([
  [1, 'rough-gram'],
  [1e-6, null],
])('the rough Gram matrix of the columns at %d times the default lambda', async (factor, taken) => {
  const { X, y } = few;
  const lambda = factor * naiveLambda(X);
  const preparation = { center: true, standardize: false };
  const operator = await openOperator(new Backend({ backend: 'native' }), toDense(X), preparation);
  const routes = candidateRoutes(operator, 4, { tolerance: 1e-6 }).sort(
    (a, b) => Number(a.route.solver === 'exact') - Number(b.route.solver === 'exact'),
  );
  const options = { solver: 'auto', tolerance: 1e-6, seed: 0, lambda: () => lambda };
  const targets = toDense(centered(membership(y)));
  const { solution, report } = await solveAlong(routes, operator, targets, options);
  expect(report.preconditioner).toBe(taken);
  expect(distance(solution.weights, naiveProjection(X, y, lambda))).toBeLessThan(1e-6);
});
