// `weights` and `positive` in evaluateModel.
import { describe, expect, test } from 'vitest';
import { evaluateModel } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { range, sum, toRows } from '../support/naive.js';

const { X, y } = blobs({ rows: 48, cols: 20, classes: 2, separation: 0.25 });
const pick = (list, rows) => list && rows.map((i) => list[i]);
const figuresIn = (found) => [
  ...[
    'accuracy',
    'balancedAccuracy',
    'baseline',
    'auc',
    'logLoss',
    'standardError',
    'sensitivity',
    'specificity',
  ].map((name) => found[name] ?? -1),
  ...Object.values(found.aucInterval),
  ...Object.values(found.accuracyInterval),
  ...found.confusion.flat(),
];

describe.each([
  ['rfda', {}],
  ['auto', {}],
  ['svm', { C: 0.01, tolerance: 1e-10 }],
])('with the task %s', (task, options) => {
  test.each([[undefined], [range(48).map((i) => i >> 1)]])(
    'a whole weight is so many copies',
    async (groups) => {
      const weights = range(48).map((i) => 1 + ((i * i) % 5));
      const sources = weights.flatMap((weight, i) => Array(weight).fill(i));
      const how = { task, options, positive: 0, repeats: 2 };
      const weighted = await evaluateModel(X, y, { ...how, weights, groups });
      const copied = await evaluateModel(pick(X, sources), pick(y, sources), {
        ...how,
        groups: pick(groups, sources) ?? sources,
      });
      expect(weighted.testRows).toEqual(
        copied.testRows.map((rows) => [...new Set(pick(sources, rows))]),
      );
      expect(figuresIn(weighted)).toEqual(
        figuresIn(copied).map((value) => expect.closeTo(value, 5)),
      );
    },
  );

  test('a weight of 0 leaves the row out, and the rows keep their numbers', async () => {
    const weights = range(48).map((i) => Number(i % 5 > 0));
    const kept = range(48).filter((i) => weights[i]);
    const labels = y.map((label, i) => (weights[i] ? label : 7));
    const how = { task, options, positive: 1, permutations: 5 };
    const weighted = await evaluateModel(X, labels, { ...how, weights });
    const fewer = await evaluateModel(pick(X, kept), pick(y, kept), how);
    expect(figuresIn(weighted)).toEqual(figuresIn(fewer));
    expect([weighted.classes, weighted.permutation]).toEqual([[0, 1], fewer.permutation]);
    expect(weighted.testRows).toEqual(fewer.testRows.map((rows) => pick(kept, rows)));
    expect([pick(weighted.predictions, kept), weighted.predictions[5]]).toEqual([
      fewer.predictions,
      undefined,
    ]);
  });
});

test('every figure is the weighted one, on your own folds', async () => {
  const weights = range(48).map((i) => (i < 4 ? 0 : 0.3 + (i % 7)));
  const testRows = [range(4), range(22).map((i) => i + 2), range(24).map((i) => i + 24)];
  const found = await evaluateModel(X, y, {
    task: 'rfda',
    options: { weights },
    testRows,
    positive: 0,
  });
  const rows = range(48).slice(4);
  const p = toRows(found.probabilities);
  const mean = (some, valueOf) =>
    sum(some.map((i) => weights[i] * valueOf(i))) / sum(pick(weights, some));
  const isRight = (i) => Number(found.predictions[i] === y[i]);
  const [zeros, ones] = [0, 1].map((k) => rows.filter((i) => y[i] === k));
  expect(found.testRows).toEqual([rows.slice(0, 20), testRows[2]]);
  expect(p[0]).toEqual([NaN, NaN]);
  expect(found).toMatchObject({
    accuracy: expect.closeTo(mean(rows, isRight), 12),
    sensitivity: expect.closeTo(mean(zeros, isRight), 12),
    specificity: expect.closeTo(mean(ones, isRight), 12),
    logLoss: expect.closeTo(
      mean(rows, (i) => -Math.log(Math.max(2 ** -52, p[i][y[i]]))),
      12,
    ),
    auc: expect.closeTo(
      mean(ones, (i) => mean(zeros, (j) => Number(p[i][1] > p[j][1]))),
      12,
    ),
  });
});

test('weights that favour a class do not make noise significant', async () => {
  const labels = range(40).map((i) => i % 2);
  const weights = labels.map((label) => (label ? 5000 : 100));
  const pValues = [];
  for (const seed of range(20)) {
    const noise = seeded(seed).matrix(40, 3);
    const found = await evaluateModel(noise, labels, { task: 'rfda', weights, permutations: 19 });
    expect(found.accuracy).toBeGreaterThan(0.8);
    pValues.push(found.permutation.pValue);
  }
  expect(pValues.filter((p) => p <= 0.05).length).toBeLessThanOrEqual(3);
  const real = blobs({ rows: 40, classes: 2 });
  const balancing = real.y.map((label) => (label ? 2000 : 1000));
  const { permutation } = await evaluateModel(real.X, real.y, {
    task: 'rfda',
    weights: balancing,
    permutations: 19,
  });
  expect(permutation.pValue).toBe(0.05);
});

test('weights that seldom tie leave the folds to the seed', async () => {
  const weights = range(48).map((i) => 1 + i / 7);
  const { testRows } = await evaluateModel(X, y, { task: 'rfda', weights, repeats: 2 });
  expect(testRows.slice(0, 5)).not.toEqual(testRows.slice(5));
});

test('positive may be a boolean, and without it there is no sensitivity', async () => {
  const labels = y.map(Boolean);
  const [plain, found] = [
    await evaluateModel(X, labels),
    await evaluateModel(X, labels, { positive: true }),
  ];
  const [[tn, fp], [fn, tp]] = plain.confusion;
  expect(plain).not.toHaveProperty('sensitivity');
  expect([found.sensitivity, found.specificity]).toEqual([
    tp / (tp + fn),
    expect.closeTo(tn / (tn + fp), 12),
  ]);
});

test.each([
  [{ weights: y.map(() => 0) }, 'INVALID_ARGUMENT', /All of weights are 0/],
  [{ weights: y.map((_, i) => 3 - i) }, 'INVALID_ARGUMENT', /weights\[4\]/],
  [{ weights: [1, 2] }, 'SHAPE_MISMATCH', /weights has 2 entries/],
  [{ weights: y }, 'INVALID_ARGUMENT', /Only rows of the class 1/],
  [
    { weights: y.map(() => 2), task: 'subspace' },
    'INVALID_ARGUMENT',
    /task subspace.*rfda, auto, svm/,
  ],
  [{ weights: y.map((_, i) => i), testRows: [[0]] }, 'INVALID_ARGUMENT', /no row with a weight/],
  [{ positive: '1' }, 'INVALID_ARGUMENT', /positive must be one of the classes: 0, 1/],
])('bad options are refused: %#', (options, code, message) =>
  expectFailure(() => evaluateModel(X, y, { task: 'rfda', ...options }), code, message),
);

test('positive needs two classes', () => {
  const three = blobs();
  return expectFailure(
    () => evaluateModel(three.X, three.y, { positive: 1 }),
    'INVALID_ARGUMENT',
    /3 classes/,
  );
});
