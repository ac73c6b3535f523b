import { expect, test } from 'vitest';
import { evaluateModel, fitRegressor } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { dot, range, sum } from '../support/naive.js';
import { coverageOf, linearData, mean, naiveRidge } from './oracle.js';

const task = 'regression';
const options = { preprocess: 'none', kernel: 'linear', lambda: 4 };
const { X, y } = linearData({ rows: 40, cols: 8, noise: 2 });

test.each([false, true])(
  'the figures are those of a plain ridge in each fold; weighted: %s',
  async (isWeighted) => {
    const weights = range(40).map((i) => (isWeighted ? (i * 7) % 4 : 1));
    const groups = range(40).map((i) => i >> 1);
    const found = await evaluateModel(X, y, {
      task,
      options,
      groups,
      repeats: 2,
      ...(isWeighted && { weights }),
    });
    const judged = found.testRows.flatMap((rows) => {
      const others = (list) => list.filter((_, i) => !rows.includes(i));
      expect(rows.filter((i) => weights[i ^ 1] > 0 && !rows.includes(i ^ 1))).toEqual([]);
      const predict = naiveRidge(others(X), others(y), 4, others(weights));
      return rows.map((row) => ({ row, error: y[row] - predict([X[row]])[0] }));
    });
    const meanOf = (valueOf) =>
      sum(judged.map((each) => weights[each.row] * valueOf(each))) / (2 * sum(weights));
    const [squares, level] = [meanOf(({ error }) => error ** 2), dot(y, weights) / sum(weights)];
    expect(found.rmse).toBeCloseTo(Math.sqrt(squares), 9);
    expect(found.mae).toBeCloseTo(
      meanOf(({ error }) => Math.abs(error)),
      9,
    );
    expect(found.r2).toBeCloseTo(1 - squares / meanOf(({ row }) => (y[row] - level) ** 2), 9);
    const first = range(40).map((i) => y[i] - judged.find(({ row }) => row === i)?.error);
    expect([...found.predictions]).toEqual(
      first.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 9))),
    );
    expect(found.testRows.slice(0, 5)).not.toEqual(found.testRows.slice(5));
  },
);

test("the coverage is that of each fold's own intervals", async () => {
  const { coverage, predictions } = await evaluateModel(X, y, { task, testRows: [range(20)] });
  const model = await fitRegressor(X.slice(20), y.slice(20));
  expect(coverage).toBeCloseTo(
    coverageOf(await model.predictInterval(X.slice(0, 20)), y.slice(0, 20)),
    12,
  );
  expect(predictions.slice(20).every(Number.isNaN)).toBe(true);
});

function replicatedNoise(seed) {
  const { matrix, normal } = seeded(seed);
  const [subjects, [targets], groups] = [
    matrix(40, 200),
    matrix(1, 40),
    range(160).map((i) => i >> 2),
  ];
  const rows = groups.map((g) => subjects[g].map((value) => value + 0.1 * normal()));
  return { rows, targets: groups.map((g) => targets[g]), groups };
}

test('replicated noise has an R² near 0 with groups, and a warning without', async () => {
  const found = [];
  for (const seed of range(10)) {
    const { rows, targets, groups } = replicatedNoise(seed);
    found.push((await evaluateModel(rows, targets, { task, groups })).r2);
  }
  expect(Math.abs(mean(found))).toBeLessThan(0.15);
  expect(Math.max(...found)).toBeLessThan(0.15);
  const { rows, targets } = replicatedNoise(0);
  const { r2, notes } = await evaluateModel(rows, targets, { task });
  expect(r2).toBeGreaterThan(0.9);
  expect(notes.join()).toMatch(/near twin.*error may be too low.*groups/);
});

test('a permutation test finds a signal, and its p-values are even where there is none', async () => {
  const { permutation, rmse } = await evaluateModel(X, y, { task, options, permutations: 19 });
  expect(permutation.pValue).toBe(1 / 20);
  expect(Math.min(...permutation.rmses)).toBeGreaterThan(2 * rmse);
  const pValues = [];
  for (const seed of range(40)) {
    const { matrix } = seeded(seed);
    const [subjects, [targets], groups] = [
      matrix(15, 5),
      matrix(1, 15),
      range(45).map((i) => i % 15),
    ];
    const [rows, values] = [subjects, targets].map((list) => groups.map((g) => list[g]));
    const found = await evaluateModel(rows, values, {
      task,
      options,
      groups,
      folds: 3,
      permutations: 9,
      seed,
    });
    pValues.push(found.permutation.pValue);
  }
  expect(Math.abs(mean(pValues) - 0.55)).toBeLessThan(0.12);
});

test('a fold whose training targets are all equal predicts that value', async () => {
  const { predictions } = await evaluateModel(
    X,
    range(40).map((i) => (i === 3 ? 9 : 2)),
    { task },
  );
  expect(predictions[3]).toBe(2);
});

test('what belongs to classes is refused, as is a bad target', async () => {
  await expectFailure(
    evaluateModel(X, y, { task, positive: 1 }),
    'INVALID_ARGUMENT',
    /positive.*no classes/,
  );
  await expectFailure(evaluateModel(X, y.with(33, NaN), { task }), 'NOT_FINITE', /y\[33\]/);
});
