import { describe, expect, it, vi } from 'vitest';
import { withBackend } from '../../lib/backend/backend.js';
import { designFolds } from '../../lib/evaluation/design.js';
import { crossValidate, fitRfda } from '../../lib/index.js';
import { DenseOperator } from '../../lib/operator/dense.js';
import { compareRidges, readValidationOptions } from '../../lib/methods/rfda/cross-validate.js';
import { readLabelledRows } from '../../lib/methods/rfda/fit.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { range, sum, toSparse } from '../support/naive.js';

const wide = blobs({ rows: 43, cols: 70, classes: 4, separation: 0.2 });
const thin = blobs({ rows: 43, cols: 90, density: 0.3, separation: 0.4 });
const mapped = ({ X, y }, change) => ({
  X: X.map((row, i) => row.map((v, j) => change(v, i, j))),
  y,
});

/** What `crossValidate` finds, with each row's prediction at the best λ. */
function crossValidateWithPredictions(X, y, options) {
  const { dealing, lambdas, settings } = readValidationOptions(options);
  return withBackend(settings, async (backend) => {
    const { x, labels } = await readLabelledRows(backend, X, y);
    const design = await backend.perform(designFolds(labels, dealing));
    const found = await compareRidges(backend, { x, labels, design }, settings, { lambdas });
    const byRow = [];
    found.testRows.forEach((rows, fold) =>
      rows.forEach((row, i) => (byRow[row] = labels.classes[found.guesses[fold].winners[i]])),
    );
    return { ...found, predictions: [byRow] };
  });
}

async function refit({ X, y }, test: number[], options, form = (rows) => rows) {
  const train = range(y.length).filter((i) => !test.includes(i));
  const pick = (list, rows) => rows.map((i) => list[i]);
  const model = await fitRfda(form(pick(X, train)), pick(y, train), options);
  return model.predict(form(pick(X, test)));
}

const shareRight = (predicted, test, y) =>
  test.filter((row, i) => y[row] === predicted[i]).length / test.length;

describe.each(backends)('crossValidate equals refitting, on %s', (backend) => {
  const cases = {
    wide: { data: wide },
    sparse: { data: thin, form: toSparse },
    'tall, of fewer columns than classes': { data: blobs({ rows: 60, cols: 2, classes: 5 }) },
    'too tall for one Gram matrix': { data: blobs({ rows: 600, cols: 6 }) },
    neighbours: { data: wide, options: { classifier: 'knn', neighbors: 3 } },
    priors: { data: wide, options: { priors: [0.01, 0.04, 0.15, 0.8] } },
    standardised: { data: wide, options: { standardize: true } },
    'one step': { data: wide, options: { iterations: 1, sketch: { size: 20 } } },
    'extreme λ': { data: wide, lambdas: [1e-12, 1e-6, 1e12] },
    'repeated rows at tiny λ': {
      data: mapped(wide, (_, i, j) => wide.X[i % 31][j]),
      lambdas: [1e-9, 1e-3],
    },
    'a huge column': { data: mapped(wide, (v, _, j) => (j === 0 ? 1e7 * v : v)) },
    'a huge mean': { data: mapped(wide, (v) => v + 1e8) },
    'an outlier': { data: mapped(wide, (v, i) => (i === 5 ? 1e5 * v : v)) },
    'classes of one and two rows': { data: { X: wide.X, y: [-1, 7, 7, ...wide.y.slice(3)] } },
  };
  it.each(Object.keys(cases))('%s', async (name) => {
    const { data, form = (rows) => rows, lambdas = [0.1, 300, 1e5] } = cases[name];
    const options = { backend, ...cases[name].options };
    const found = await crossValidateWithPredictions(form(data.X), data.y, {
      ...options,
      lambdas,
      folds: 4,
    });
    expect(found.results.map(({ lambda }) => lambda)).toEqual(lambdas);
    for (const result of found.results) {
      for (const [fold, test] of found.testRows.entries()) {
        const predicted = await refit(data, test, { ...options, lambda: result.lambda }, form);
        expect(result.foldAccuracies[fold]).toBe(shareRight(predicted, test, data.y));
        if (result === found.best)
          expect(test.map((row) => found.predictions[0][row])).toEqual(predicted);
      }
    }
  });
});

describe('crossValidate', () => {
  it.each([{ shrinkage: 0.3 }, { lambda: 'cv' }])(
    'settles %o within each fold',
    async (options) => {
      const { testRows, best, predictions } = await crossValidateWithPredictions(
        wide.X,
        wide.y,
        options,
      );
      expect(best.lambda).toBeCloseTo((await fitRfda(wide.X, wide.y, options)).lambda, 8);
      for (const test of testRows)
        expect(test.map((row) => predictions[0][row])).toEqual(await refit(wide, test, options));
    },
  );

  it('reads the data once for all folds and λ', async () => {
    const spies = ['rowGram', 'sweep', 'transposeTimes'].map((name) =>
      vi.spyOn(DenseOperator.prototype, name),
    );
    await crossValidate(wide.X, wide.y, { lambdas: [1, 10, 100], repeats: 2 });
    expect(spies.map((spy) => spy.mock.calls.length)).toEqual([1, 0, 0]);
    vi.restoreAllMocks();
  });

  it('deals every row once a repeat, evenly by class, and sums up the folds', async () => {
    const fractions: number[] = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    const { testRows, results, best } = await crossValidate(wide.X, wide.y, {
      repeats: 2,
      onProgress,
    });
    for (const repeat of [testRows.slice(0, 5), testRows.slice(5)]) {
      expect(repeat.flat().sort((a, b) => a - b)).toEqual(range(43));
      for (const counted of [() => true, ...range(4).map((k) => (row) => wide.y[row] === k)]) {
        const sizes = repeat.map((rows) => rows.filter(counted).length);
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
      }
    }
    expect(testRows[0]).not.toEqual(testRows[5]);
    expect((await crossValidate(wide.X, wide.y, { seed: 1 })).testRows[0]).not.toEqual(testRows[0]);
    expect(results).toEqual([best]);
    expect(best.lambda).toBeCloseTo((await fitRfda(wide.X, wide.y)).lambda, 8);
    const mean = sum(best.foldAccuracies) / 10;
    expect(best.accuracy).toBeCloseTo(mean, 12);
    const variance = sum(best.foldAccuracies.map((share) => (share - mean) ** 2)) / 9;
    expect(best.standardError).toBeCloseTo(Math.sqrt(variance / 5), 12);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(new Set(fractions).size).toBeGreaterThan(10);
  });

  it('lets the priors decide where a fold teaches nothing', async () => {
    const oneClassLeft = await crossValidate([[0], [1], [2], [9]], ['a', 'a', 'a', 'b'], {
      folds: 4,
    });
    expect(oneClassLeft.best.foldAccuracies).toEqual([1, 1, 1, 0]);
    const allAlike = await crossValidateWithPredictions(
      [[1], [1], [1], [1], [5]],
      [0, 1, 1, 1, 0],
      { folds: 5 },
    );
    expect(allAlike.predictions[0][4]).toBe(1);
  });

  it.each([
    [{ folds: 44 }, /^folds must be at most the number of rows, 43/],
    [{ folds: 1 }, /^folds must/],
    [{ repeats: 0 }, /^repeats must/],
    [{ lambdas: [] }, /^lambdas must/],
    [{ lambdas: [1, -1] }, /^lambdas\[1\] must/],
    [{ lambdas: [1, 1e200] }, /^lambdas\[1\] is .* out of all proportion/],
    [{ lambdas: [1], lambda: 1 }, /^lambdas and lambda/],
    [{ fold: 3 }, /Did you mean "folds"/],
  ])('refuses %o', (options, message) =>
    expectFailure(crossValidate(wide.X, wide.y, options), 'INVALID_ARGUMENT', message),
  );
});

describe("lambda: 'cv'", () => {
  it('takes the best of 13 half decades', async () => {
    const data = mapped(wide, (v, _, j) => (j < 3 ? 300 * Math.sin(1e3 * v) : v));
    const standard = (await fitRfda(data.X, data.y)).lambda;
    const lambdas = range(13).map((step) => standard * 10 ** (step / 2 - 3));
    const { results } = await crossValidate(data.X, data.y, { lambdas });
    const top = Math.max(...results.map(({ accuracy }) => accuracy));
    expect(top).toBeGreaterThan(results[12].accuracy);
    const { lambda } = await fitRfda(data.X, data.y, { lambda: 'cv' });
    expect(results[Math.round(2 * Math.log10(lambda / standard)) + 6].accuracy).toBeCloseTo(
      top,
      12,
    );
  });

  it('keeps the default on a tie, and works on three rows', async () => {
    const { X, y } = blobs({ separation: 5 });
    const { lambda } = await fitRfda(X, y);
    expect((await fitRfda(X, y, { lambda: 'cv' })).lambda).toBeCloseTo(lambda, 8);
    const tiny = await fitRfda([[0], [1], [9]], [0, 0, 1], { lambda: 'cv' });
    expect(await tiny.predict([[0], [9]])).toEqual([0, 1]);
  });
});
