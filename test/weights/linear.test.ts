import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  crossValidate,
  deserializeModel,
  fitClassifier,
  fitLinearSvm,
  fitMultiLabel,
  fitRfda,
  selectFeatures,
  serializeModel,
} from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { partsOf } from '../support/model-bytes.js';
import { distance, range, toSparse } from '../support/naive.js';
import { naiveLambda, naiveProjection } from '../support/rfda-oracle.js';
import { copied, matrixForms, wholeWeights } from './copies.js';

const forms = matrixForms();
const shapes = {
  rows: fc.integer({ min: 10, max: 40 }),
  cols: fc.constantFrom(2, 7, 30, 90, 1500),
  classes: fc.integer({ min: 2, max: 4 }),
  density: fc.constantFrom(1, 0.4),
  seed: fc.nat(1e6),
};
const solvers = [
  { solver: 'auto' },
  { solver: 'exact' },
  { solver: 'pcg' },
  { solver: 'iterative' },
  { solver: 'pcg', sketch: { kind: 'gaussian', size: 8 } },
  { solver: 'pcg', sketch: { kind: 'ridge-leverage', size: 200 } },
];

describe.each(backends)('%s', (backend) => {
  test('RFDA takes a whole weight for so many copies, and 0 for none', async () => {
    const problems = fc.record({
      ...shapes,
      solver: fc.constantFrom(...solvers),
      form: fc.constantFrom(...Object.keys(forms)),
      ridge: fc.constantFrom({}, { lambda: 0.5 }, { shrinkage: 0.3 }),
      standardize: fc.boolean(),
      classifier: fc.constantFrom('gaussian', 'knn'),
    });
    const property = fc.asyncProperty(problems, async ({ solver, form, ridge, ...problem }) => {
      const { X, y, test: held } = blobs(problem);
      const weights = wholeWeights(y.length, problem.seed);
      const { standardize, classifier } = problem;
      // Between equal rows of two classes, rounding decides which is nearer.
      fc.pre(classifier !== 'knn' || new Set(X.map(String)).size === X.length);
      const options = { ...ridge, standardize, classifier, tolerance: 1e-9 };
      const given = await forms[form](X);
      const model = await fitRfda(given, y, { ...options, ...solver, weights, backend });
      const expected = await fitRfda(copied(X, weights), copied(y, weights), options);
      expect(model.lambda / expected.lambda).toBeCloseTo(1, 9);
      for (const part of ['projection', 'mean', 'priors', 'eigenvalues'])
        expect(distance(model[part], expected[part])).toBeLessThan(1e-6);
      for (const method of ['predictProba', 'transform']) {
        const answers = [await model[method](held.X), await expected[method](held.X)];
        expect(distance(answers[0], answers[1])).toBeLessThan(1e-6);
      }
    });
    await fc.assert(property, { numRuns: backend === 'native' ? 150 : 25, seed: 5 });
  });

  test('so does the SVM, whose support vectors keep their rows', async () => {
    const problems = fc.record({
      ...shapes,
      cols: fc.constantFrom(7, 30, 200),
      form: fc.constantFrom('rows', 'floats', 'sparse'),
      loss: fc.constantFrom('hinge', 'squared-hinge'),
      C: fc.constantFrom(0.001, 0.05),
      bias: fc.boolean(),
    });
    const property = fc.asyncProperty(problems, async ({ form, loss, C, bias, ...problem }) => {
      const { X, y, test: held } = blobs(problem);
      const weights = wholeWeights(y.length, problem.seed);
      const options = { loss, C, bias, tolerance: 1e-14 };
      const model = await fitLinearSvm(forms[form](X), y, { ...options, weights, backend });
      const expected = await fitLinearSvm(copied(X, weights), copied(y, weights), options);
      const margins = [model, expected].map((each) => each.decisionFunction(held.X));
      expect(distance(await margins[0], await margins[1])).toBeLessThan(1e-6);
      const origins = copied(range(y.length), weights);
      const supports = new Set(Array.from(expected.supportVectors, (copy) => origins[copy]));
      expect([...model.supportVectors]).toEqual([...supports]);
    });
    await fc.assert(property, { numRuns: backend === 'native' ? 60 : 15, seed: 6 });
  });
});

test.each([
  ['rough-gram|folded-sketch', { rows: 900, cols: 30_000 }, (X) => X],
  ['woodbury', { rows: 2500, cols: 4000, density: 0.004 }, toSparse],
])('large data takes its quick route with weights: %s', async (route, shape, form) => {
  const { X, y } = blobs(shape);
  const weights = wholeWeights(y.length, 1, { most: 2, sure: y.length });
  const model = await fitRfda(form(X), y, { weights, tolerance: 1e-7 });
  const expected = await fitRfda(form(copied(X, weights)), copied(y, weights), { solver: 'exact' });
  expect(model.report.preconditioner).toMatch(new RegExp(route));
  expect(distance(model.projection, expected.projection)).toBeLessThan(1e-6);
});

const { X, y, test: held } = blobs({ rows: 24, cols: 40 });

test('fractions count as copies of a smaller size, against a smaller ridge', async () => {
  const whole = wholeWeights(y.length, 3);
  const model = await fitRfda(X, y, { weights: whole.map((each) => each / 49), lambda: 2 / 49 });
  const expected = naiveProjection(copied(X, whole), copied(y, whole), 2);
  // Ω shrinks by the root of the factor, and G grows by it.
  expect(
    distance(
      model.projection,
      expected.flat().map((value) => 7 * value),
    ),
  ).toBeLessThan(1e-6);
});

test.each(['rows', 'sparse'])('a far row of next to no weight drowns nothing: %s', async (form) => {
  const far = [X[0].map((value) => 1e9 * value), ...X];
  const weights = [1e-28, ...y.map(() => 1)];
  const model = await fitRfda(forms[form](far), [0, ...y], { weights });
  expect(distance(model.projection, naiveProjection(X, y, naiveLambda(X)))).toBeLessThan(1e-6);
});

test.each([{}, { standardize: true }, { classifier: 'knn' }])(
  'cross-validation with %o gives the accuracies of copies',
  async (options) => {
    const noisy = blobs({ rows: 60, cols: 90, separation: 0.2 });
    const weights = wholeWeights(60, 2);
    const shared = { ...options, lambdas: [0.1, 300, 1e5] };
    const found = await crossValidate(noisy.X, noisy.y, { ...shared, weights });
    expect(found.testRows.flat().toSorted((a, b) => a - b)).toEqual(
      range(60).filter((i) => weights[i] > 0),
    );
    const origins = copied(range(60), weights);
    const testRows = found.testRows.map((rows) =>
      range(origins.length).filter((copy) => rows.includes(origins[copy])),
    );
    const expected = await crossValidate(copied(noisy.X, weights), copied(noisy.y, weights), {
      ...shared,
      testRows,
    });
    expect(found.results).toEqual(expected.results);
    expect(found.best.accuracy).toBeLessThan(1);
  },
);

test("lambda: 'cv' chooses what the weighted folds like best", async () => {
  const noisy = blobs({ rows: 60, cols: 90, separation: 0.2 });
  const weights = wholeWeights(60, 2, { most: 9 });
  const { lambda: usual } = await fitRfda(noisy.X, noisy.y, { weights });
  const lambdas = range(13).map((step) => usual * 10 ** (step / 2 - 3));
  const { best } = await crossValidate(noisy.X, noisy.y, { weights, lambdas });
  const model = await fitRfda(noisy.X, noisy.y, { weights, lambda: 'cv' });
  expect(model.lambda / best.lambda).toBeCloseTo(1, 9);
});

test('voters keep their weights in a file that a reader of version 1 refuses', async () => {
  const weights = wholeWeights(y.length, 4).map((each) => each / 100);
  const model = await fitRfda(X, y, { weights, classifier: 'knn' });
  const bytes = await serializeModel(model);
  expect(partsOf(bytes).metadata.version).toBe('2');
  const loaded = await deserializeModel(bytes);
  expect(await loaded.predictProba(held.X)).toEqual(await model.predictProba(held.X));
  const plain = await serializeModel(await fitRfda(X, y, { weights }));
  expect(partsOf(plain).metadata.version).toBe('1');
});

describe.each([fitRfda, fitLinearSvm, fitClassifier])('%o', (fit) => {
  const ones = y.map(() => 1);

  test.each([
    [ones.with(2, -1), 'INVALID_ARGUMENT', /weights\[2\] must be a number of 0 or more/],
    [ones.with(3, NaN), 'INVALID_ARGUMENT', /weights\[3\]/],
    [ones.with(4, Infinity), 'INVALID_ARGUMENT', /weights\[4\]/],
    [ones.with(5, null), 'INVALID_ARGUMENT', /weights\[5\]/],
    [ones.map(() => 0), 'INVALID_ARGUMENT', /All of weights are 0/],
    [ones.map(() => 1e300), 'INVALID_ARGUMENT', /Divide them by their mean/],
    [y.map((label) => Number(label === 1)), 'INVALID_ARGUMENT', /Only rows of the class 1/],
    [[1, 2], 'SHAPE_MISMATCH', /weights has 2 entries, but there are 24 rows/],
    ['balanced', 'INVALID_ARGUMENT', /one number for each row/],
  ])('refuses bad weights: %#', (weights, code, message) =>
    expectFailure(fit(X, y, { weights }), code, message),
  );

  test('a class without weight is no class of the model', async () => {
    const model = await fit(X, y, { weights: y.map((label) => Number(label !== 1)) });
    expect(model.classes).toEqual([0, 2]);
  });
});

test('priors are those of the classes that have weight', async () => {
  const weights = y.map((label) => Number(label !== 1));
  expect([...(await fitRfda(X, y, { weights, priors: [0.3, 0.7] })).priors]).toEqual([0.3, 0.7]);
});

test('a method that cannot weigh its rows says so', async () => {
  const weights = y.map(() => 2);
  const tags = y.map((label) => [String(label)]);
  await expectFailure(fitMultiLabel(X, tags, { weights }), 'INVALID_ARGUMENT', /"weights"/);
  await expectFailure(selectFeatures(X, y, { count: 3, weights }), 'INVALID_ARGUMENT', /"weights"/);
});
