// With its choice fixed, the regressor is a ridge regression, and its held-out errors are those of refitting.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { holdOutRows } from '../../lib/backend/kernels/held-out-residuals.js';
import { weighing } from '../../lib/core/weights.js';
import { finish } from '../../lib/core/steps.js';
import { fitRegressor } from '../../lib/index.js';
import { ridgeTargets } from '../../lib/methods/regressor/solve.js';
import { RowPath } from '../../lib/ridge/row-path.js';
import { backends, onEveryEngine } from '../support/engines.js';
import {
  centered,
  distance,
  dot,
  plusRidge,
  range,
  solve,
  sum,
  times,
  toDense,
  transpose,
} from '../support/naive.js';
import { copied, matrixForms, wholeWeights } from '../weights/copies.js';
import {
  coverageOf,
  linearData,
  mean,
  naiveRidge,
  peaks,
  residualsByRefitting,
  rmseOf,
} from './oracle.js';

const forms = matrixForms();
const plain = { preprocess: 'none', kernel: 'linear' };
const shapes = {
  wide: { rows: 30, cols: 70 },
  tall: { rows: 60, cols: 7 },
  square: { rows: 24, cols: 20 },
};
const worstOf = (found, expected) =>
  Math.max(...expected.map((value, i) => Math.abs(value - found[i])));
const unevenWeights = (rows) => range(rows).map((i) => 0.5 + ((i * 7) % 5) / 2);
const unevenGroups = (rows) => range(rows).map((i) => (i < 6 ? `alone${i}` : (i * i) % 11));

async function halfWidthOf(model, row, level) {
  const { lower, upper } = await model.predictInterval([row], { level });
  return (upper[0] - lower[0]) / 2;
}

describe.each(backends)('%s', (backend) => {
  describe.each(Object.entries(shapes))('%s', (_, shape) => {
    const { X, y, test: held } = linearData({ ...shape, density: 0.7 });

    test.each(Object.keys(forms))('%s: predictions are those of a plain ridge', async (form) => {
      for (const [lambda, weights] of [[5], [1e-3], [5, unevenWeights(y.length)]]) {
        const model = await fitRegressor(await forms[form](X), y, {
          ...plain,
          lambda,
          weights,
          backend,
        });
        const found = await model.predict(await forms[form](held.X));
        expect(worstOf(found, naiveRidge(X, y, lambda, weights)(held.X))).toBeLessThan(1e-7);
      }
    });

    test.each([[], ['groups'], ['weights'], ['groups', 'weights']].map((given) => [given]))(
      'with %j, the held-out error is that of refitting',
      async (given) => {
        const groups = given.includes('groups') ? unevenGroups(y.length) : undefined;
        const weights = given.includes('weights') ? unevenWeights(y.length) : undefined;
        const squares = residualsByRefitting(X, y, 5, { groups, weights }).map(
          (value) => value ** 2,
        );
        const expected = Math.sqrt(weights ? dot(squares, weights) / sum(weights) : mean(squares));
        for (const form of Object.values(forms)) {
          const options = { ...plain, lambda: 5, groups, weights, backend };
          const { report } = await fitRegressor(await form(X), y, options);
          expect(report.candidates).toEqual([
            { ...plain, lambda: 5, rmse: expect.closeTo(expected, 8) },
          ]);
        }
      },
    );

    test('an interval is a rank among the errors of refitting', async () => {
      const sizes = residualsByRefitting(X, y, 5)
        .map(Math.abs)
        .sort((a, b) => a - b);
      const model = await fitRegressor(X, y, { ...plain, lambda: 5, backend });
      for (const [k, size] of sizes.entries()) {
        // A level that asks for the rank exactly, and one that is rounded up to it.
        for (const rank of [k + 1, k + 0.1])
          expect(await halfWidthOf(model, X[0], rank / (y.length + 1))).toBeCloseTo(size, 8);
      }
      expect(await halfWidthOf(model, X[0], 0.999)).toBeGreaterThan(sizes.at(-1));
    });
  });
});

onEveryEngine((backend) => {
  test.each([false, true])(
    'each held-out residual, with groups; weighted: %s',
    async (isWeighted) => {
      const { X, y } = linearData({ rows: 37, cols: 50 });
      const [groups, each] = [unevenGroups(37), isWeighted ? unevenWeights(37) : undefined];
      const weights = each && finish(weighing(Float64Array.from(each)));
      const path = await RowPath.centering(backend, toDense(times(X, transpose(X))), { weights });
      const byGroup = [...new Set(groups)].map((group) =>
        range(37).filter((i) => groups[i] === group),
      );
      const given = {
        targets: finish(ridgeTargets({ values: Float64Array.from(y), weights })).data,
        members: Int32Array.from(byGroup.flat()),
        starts: Int32Array.from(
          range(byGroup.length + 1),
          (g) => byGroup.slice(0, g).flat().length,
        ),
        out: new Float64Array(37).fill(NaN),
        weights,
      };
      await path.pendingAt(2).through((own) => backend.perform(holdOutRows({ ...own, ...given })));
      const found = given.out.map((value, i) => value / Math.sqrt(each?.[i] ?? 1));
      expect(worstOf(found, residualsByRefitting(X, y, 2, { groups, weights: each }))).toBeLessThan(
        1e-8,
      );
    },
  );
});

test('a scaling and gaps are those of the training rows', async () => {
  const { X, y, test: held } = linearData();
  const gappy = (rows) => rows.map((row, i) => row.with(i, NaN));
  const known = transpose(gappy(X)).map((column) =>
    mean(column.filter((value) => !Number.isNaN(value))),
  );
  const filled = (rows) => rows.map((row, i) => row.with(i, known[i]));
  const deviations = transpose(centered(filled(X))).map((column) =>
    Math.sqrt(dot(column, column) / 30),
  );
  const scaled = (rows) => filled(rows).map((row) => row.map((value, j) => value / deviations[j]));
  const model = await fitRegressor(gappy(X), y, {
    preprocess: 'standardize',
    kernel: 'linear',
    lambda: 3,
  });
  expect(
    worstOf(await model.predict(gappy(held.X)), naiveRidge(scaled(X), y, 3)(scaled(held.X))),
  ).toBeLessThan(1e-8);
  expect(model.report.filled).toBe(30);
});

test.each(backends)(
  '%s: RBF is a kernel ridge, four times as wide as the median distance',
  async (backend) => {
    const { X, y, test: held } = linearData({ rows: 22, cols: 4 });
    const squared = (a, b) => sum(a.map((value, j) => (value - b[j]) ** 2));
    const pairs = X.flatMap((a, i) => X.slice(0, i).map((b) => squared(a, b))).sort(
      (a, b) => a - b,
    );
    const valuesOf = (a) => X.map((b) => Math.exp(-squared(a, b) / (4 * pairs[pairs.length >> 1])));
    // The last unknown is the intercept, and the last equation makes the others sum to 0.
    const system = [
      ...plusRidge(X.map(valuesOf), 0.01).map((row) => [...row, 1]),
      [...X.map(() => 1), 0],
    ];
    const solution = solve(
      system,
      [...y, 0].map((value) => [value]),
    ).flat();
    const model = await fitRegressor(X, y, {
      preprocess: 'none',
      kernel: 'rbf',
      lambda: 0.01,
      backend,
    });
    expect(
      worstOf(
        await model.predict(held.X),
        held.X.map((row) => dot([...valuesOf(row), 1], solution)),
      ),
    ).toBeLessThan(1e-7);
  },
);

describe('large data', () => {
  test.each(Object.keys(forms))(
    '%s: of many rows, some are scored, each by the fit to all others',
    async (form) => {
      const { X, y, test: held } = linearData({ rows: 2600, cols: 6, noise: 2 });
      const groups = range(2600).map((i) => i >> 1);
      const model = await fitRegressor(await forms[form](X), y, { ...plain, lambda: 4000, groups });
      const predict = naiveRidge(X, y, 4000);
      expect(worstOf(await model.predict(held.X), predict(held.X))).toBeLessThan(1e-7);
      expect(model.report.candidates[0].rmse / rmseOf(predict(X), y)).toBeCloseTo(1, 1);
    },
  );

  // The ridge's own equation is the check: λw = Aᵀ(y − ŷ), where w shows in the predictions for unit rows.
  test.each([
    ['floats', 1],
    ['sparse', 0.02],
    ['file', 1],
  ])(
    '%s: of many rows and columns, a sample is searched and all are fitted',
    async (form, density) => {
      const [rows, cols, lambda] = [2300, 2400, 3000 * density];
      const { X, y, test: held } = linearData({ rows, cols, density, fresh: 1000 });
      const model = await fitRegressor(await forms[form](X), y, { ...plain, lambda });
      expect(model.report.notes.join()).toMatch(/searched on a sample/);
      const fitted = await model.predict(X);
      const residuals = y.map((value, i) => value - fitted[i]);
      const w = transpose(X).map((column) => dot(column, residuals) / lambda);
      const [origin] = await model.predict([Array(cols).fill(0)]);
      expect(
        distance(
          held.X.map((row) => dot(row, w)),
          (await model.predict(held.X)).map((value) => value - origin),
        ),
      ).toBeLessThan(1e-6);
      // They come from a fit to fewer rows, which errs more.
      const covered = coverageOf(await model.predictInterval(held.X), held.y);
      expect(covered).toBeGreaterThan(0.87);
      expect(covered).toBeLessThan(0.98);
    },
  );
});

test('whole weights are copies that are held out together, and 0 leaves a row out', async () => {
  const shape = fc.constantFrom(...Object.values(shapes), 'curves');
  const form = fc.constantFrom(...Object.values(forms));
  const kernel = fc.constantFrom('auto', 'rbf');
  const property = fc.asyncProperty(
    shape,
    form,
    kernel,
    fc.nat(1000),
    async (shape, form, kernel, seed) => {
      const { X, y } =
        shape === 'curves' ? peaks({ rows: 30, seed }) : linearData({ ...shape, seed });
      const weights = wholeWeights(y.length, seed);
      const model = await fitRegressor(await form(X), y, { weights, kernel });
      const groups = copied(range(y.length), weights);
      const expected = await fitRegressor(await form(copied(X, weights)), copied(y, weights), {
        groups,
        kernel,
      });
      expect(model.choice).toEqual({ ...expected.choice, lambda: expect.any(Number) });
      const [found, wanted] = [await model.predictInterval(X), await expected.predictInterval(X)];
      for (const side of ['lower', 'upper'])
        expect(distance(found[side], wanted[side])).toBeLessThan(1e-6);
    },
  );
  await fc.assert(property, { numRuns: 60, seed: 1 });
});

test('weights that are shares keep the unit of λ', async () => {
  const { X, y, test: held } = linearData();
  const weights = unevenWeights(30).map((weight) => weight / 100);
  const model = await fitRegressor(X, y, { ...plain, lambda: 0.2, weights });
  expect(worstOf(await model.predict(held.X), naiveRidge(X, y, 0.2, weights)(held.X))).toBeLessThan(
    1e-8,
  );
});
