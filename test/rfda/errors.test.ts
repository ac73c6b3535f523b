import { describe, expect, test } from 'vitest';
import { fitRfda } from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { toDense, toSparse } from '../support/naive.js';

const X = [
  [1, 0, 2],
  [0, 3, 1],
  [2, 2, 0],
  [5, 1, 1],
];
const y = ['a', 'a', 'b', 'b'];
const withValue = (value) =>
  X.map((row, i) => row.map((old, j) => (i === 2 && j === 1 ? value : old)));
const csr = (change) => ({ ...toSparse(X), ...change });
const spoilt = (key, at, value) => csr({ [key]: toSparse(X)[key].with(at, value) });

describe.each(backends)('%s', (backend) => {
  test.each([
    ['NaN', withValue(NaN), 'NOT_FINITE', /NaN at row 2, column 1/],
    [
      'an infinity',
      toDense(withValue(-Infinity), Float32Array),
      'NOT_FINITE',
      /-Infinity at row 2, column 1/,
    ],
    ['NaN in sparse data', toSparse(withValue(NaN)), 'NOT_FINITE', /NaN at row 2, column 1/],
    ['overflow', withValue(1e200), 'NOT_FINITE', /overflow/],
    [
      'underflow',
      X.map((row) => row.map((value) => value * 1e-155)),
      'INVALID_ARGUMENT',
      /so small/,
    ],
    ['text', withValue('2'), 'INVALID_ARGUMENT', /row 2, column 1 must be a number, but is "2"/],
    ['null', withValue(null), 'INVALID_ARGUMENT', /row 2, column 1 must be a number, but is null/],
    [
      'ragged rows',
      X.with(3, [1, 2]),
      'SHAPE_MISMATCH',
      /Row 3 of X has 2 values, but row 0 has 3/,
    ],
    ['a flat array', [1, 2, 3, 4], 'INVALID_ARGUMENT', /X\[0\] must be an array of numbers/],
    ['no matrix', 'data.csv', 'INVALID_ARGUMENT', /X must be a matrix/],
    ['no rows', [], 'INVALID_ARGUMENT', /X is empty/],
    [
      'short data',
      { rows: 4, cols: 4, data: new Float64Array(12) },
      'SHAPE_MISMATCH',
      /has 12 values.*need 16/,
    ],
    ['constant columns', X.map(() => [0.1, 7]), 'INVALID_ARGUMENT', /No column of X varies/],
    [
      'a column out of range',
      spoilt('indices', 3, 3),
      'INVALID_ARGUMENT',
      /indices\[3\], in row 1, must be a column from 0 to 2/,
    ],
    ['a negative column', spoilt('indices', 0, -1), 'INVALID_ARGUMENT', /indices\[0\].*but is -1/],
    ['a falling indptr', spoilt('indptr', 2, 1), 'INVALID_ARGUMENT', /indptr\[2\]/],
    ['an indptr from 1', spoilt('indptr', 0, 1), 'INVALID_ARGUMENT', /indptr\[0\] must be 0/],
    [
      'an indptr that ends early',
      spoilt('indptr', 4, 8),
      'INVALID_ARGUMENT',
      /indptr\[4\] must be data.length = 9/,
    ],
    [
      'a short indptr',
      csr({ indptr: Int32Array.of(0, 9) }),
      'INVALID_ARGUMENT',
      /indptr.length must be rows \+ 1 = 5/,
    ],
    [
      'no indices',
      csr({ indices: undefined }),
      'INVALID_ARGUMENT',
      /X.indices must be a typed array/,
    ],
    [
      'fractional indices',
      csr({ indices: Array(9).fill(0.5) }),
      'INVALID_ARGUMENT',
      /indices\[0\] must be a 32-bit whole number/,
    ],
  ])('X with %s', async (_, input, code, message) => {
    const before = structuredClone(input);
    await expectFailure(fitRfda(input, y, { backend }), code, message);
    expect(input).toEqual(before);
  });

  test.each(['auto', 'exact', 'pcg', 'iterative'])('%s finds NaN in wide data', async (solver) => {
    const wide = blobs({ rows: 9, cols: 1500 });
    wide.X[7][1499] = NaN;
    await expectFailure(
      fitRfda(wide.X, wide.y, { backend, solver }),
      'NOT_FINITE',
      /row 7, column 1499/,
    );
  });

  test.each([
    [['a', 'a', 'a', 'a'], 'INVALID_ARGUMENT', /only one class, "a"/],
    [['a', undefined, 'b', 'b'], 'INVALID_ARGUMENT', /y\[1\] must be a label.*drop the rows/],
    [['a', 'a', '', 'b'], 'INVALID_ARGUMENT', /y\[2\] must be a label/],
    [Float64Array.of(0, 1, 1, NaN), 'INVALID_ARGUMENT', /y\[3\].*NaN/],
    [[1, '1', 2, 2], 'INVALID_ARGUMENT', /y\[1\] must be a number like y\[0\]/],
    [['a', 'b'], 'SHAPE_MISMATCH', /2 labels for 4 rows/],
    ['aabb', 'INVALID_ARGUMENT', /y must be an array/],
  ])('the labels %j', (labels, code, message) =>
    expectFailure(fitRfda(X, labels, { backend }), code, message),
  );

  test.each([
    [{ lamda: 1 }, 'INVALID_ARGUMENT', /Unknown option "lamda". Did you mean "lambda"/],
    [{ sketch: { sise: 4 } }, 'INVALID_ARGUMENT', /Did you mean "sketch.size"/],
    [{ lambda: 0 }, 'INVALID_ARGUMENT', /lambda must be a positive number/],
    [{ lambda: 1e300 }, 'INVALID_ARGUMENT', /out of all proportion/],
    [{ shrinkage: 1 }, 'INVALID_ARGUMENT', /shrinkage must be strictly between 0 and 1/],
    [{ lambda: 1, shrinkage: 0.5 }, 'INVALID_ARGUMENT', /lambda and shrinkage/],
    [{ solver: 'svd' }, 'INVALID_ARGUMENT', /solver must be one of 'auto'/],
    [{ solver: 'pcg', resample: true }, 'INVALID_ARGUMENT', /'iterative' with resample/],
    [{ neighbors: 3 }, 'INVALID_ARGUMENT', /classifier must be 'knn' with neighbors/],
    [{ solver: 'exact', iterations: 3 }, 'INVALID_ARGUMENT', /with iterations/],
    [{ priors: [0.5, 0.6] }, 'INVALID_ARGUMENT', /sum of priors/],
    [{ priors: [0.5, 0.25, 0.25] }, 'SHAPE_MISMATCH', /3 entries, but there are 2 classes/],
    [{ featureNames: ['x'] }, 'SHAPE_MISMATCH', /1 entries, but there are 3 columns/],
    [{ seed: -1 }, 'INVALID_ARGUMENT', /seed must be a whole number/],
    [{ signal: true }, 'INVALID_ARGUMENT', /signal must be an AbortSignal/],
  ])('the options %j', (options, code, message) =>
    expectFailure(fitRfda(X, y, { backend, ...options }), code, message),
  );

  test('shrinkage without spread within classes', () =>
    expectFailure(
      fitRfda([[0], [1], [1]], [0, 1, 1], { backend, shrinkage: 0.5 }),
      'INVALID_ARGUMENT',
      /Pass lambda instead/,
    ));

  test('at prediction', async () => {
    const model = await fitRfda(X, y, { backend });
    await expectFailure(
      model.predict([[1, 2]]),
      'SHAPE_MISMATCH',
      /2 columns, but the model was trained on 3/,
    );
    await expectFailure(() => model.predictSync([[1, NaN, 2]]), 'NOT_FINITE', /row 0, column 1/);
    await expectFailure(model.predictProba(withValue(Infinity)), 'NOT_FINITE', /row 2, column 1/);
    await expectFailure(model.predict(spoilt('indices', 0, 7)), 'INVALID_ARGUMENT', /indices\[0\]/);
    await expectFailure(
      model.transform(X, { components: 2 }),
      'INVALID_ARGUMENT',
      /components must be a whole number from 1 to 1/,
    );
    await expectFailure(model.score(X, [0, 0, 1, 1]), 'INVALID_ARGUMENT', /must be a string/);
    await expectFailure(model.predict(X, { bakend: 'js' }), 'INVALID_ARGUMENT', /"backend"/);
    expect(await model.predict([])).toEqual([]);
  });
});
