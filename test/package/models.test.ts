// What every kind of model promises, whatever it learns.
import { describe, expect, test } from 'vitest';
import * as sketch from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { build, distance, toDense, toSparse } from '../support/naive.js';
import { scratch } from '../support/scratch.js';

const { X, y, test: held } = blobs({ rows: 36, cols: 70, density: 0.6, separation: 2 });
const Y = build(36, 3, (i, k) => Number(y[i] === k));
const numbers = (result) => (result.indptr ? [...result.data, ...result.indices] : result);

// Each gives its training function, what to train on, and how to use the model.
const kinds = {
  rfda: [sketch.fitRfda, y, {}, (model, rows, call) => model.predictProba(rows, call)],
  classifier: [sketch.fitClassifier, y, {}, (model, rows, call) => model.predictProba(rows, call)],
  regressor: [
    sketch.fitRegressor,
    y.map((label, i) => label + Math.sin(i) / 9),
    {},
    (model, rows, call) => model.predict(rows, call),
  ],
  multilabel: [sketch.fitMultiLabel, Y, {}, (model, rows, call) => model.predictScores(rows, call)],
  svm: [sketch.fitLinearSvm, y, {}, (model, rows, call) => model.predict(rows, call)],
  selection: [
    sketch.selectFeatures,
    y,
    { count: 45 },
    (model, rows, call) => model.transform(rows, call),
  ],
  'subspace-detector': [
    sketch.fitSubspaceDetector,
    y,
    {},
    (model, rows, call) => model.predict(rows, call),
  ],
};
const { path } = scratch();

describe.each(Object.entries(kinds))('%s', (kind, [train, targets, required, use]) => {
  const fit = (options, input = X) => train(input, targets, { ...required, ...options });

  test('both backends, and dense and sparse input, agree', async () => {
    const expected = numbers(await use(await fit({ backend: 'js' }), held.X));
    for (const input of [toDense(X, Float32Array), toSparse(X)]) {
      expect(
        distance(numbers(await use(await fit({ backend: 'native' }, input), held.X)), expected),
      ).toBeLessThan(1e-5);
    }
  });

  describe.each(backends)('%s', (backend) => {
    test('its model opens on every backend, and answers alike', async () => {
      const model = await fit({ backend });
      const expected = numbers(await use(model, held.X));
      const opened = sketch.deserializeModel(sketch.serializeModel(model));
      for (const other of backends) {
        const found = numbers(await use(opened, held.X, { backend: other }));
        expect(distance(found, expected)).toBeLessThan(1e-10);
      }
    });

    test('the input is left as it was', async () => {
      for (const form of [toDense, toSparse]) {
        const [input, rows, labels] = [form(X), form(held.X), structuredClone(targets)];
        await use(await train(input, labels, { ...required, backend }), rows);
        expect([input, rows, labels]).toEqual([form(X), form(held.X), targets]);
      }
    });

    test('an abort, before or during, rejects with its reason', async () => {
      await expect(fit({ backend, signal: AbortSignal.abort('early') })).rejects.toBe('early');
      const controller = new AbortController();
      const onProgress = ({ fraction }) => fraction > 0 && controller.abort('late');
      await expect(fit({ backend, signal: controller.signal, onProgress })).rejects.toBe('late');
      await expect(use(await fit({ backend }), held.X, { signal: controller.signal })).rejects.toBe(
        'late',
      );
    });

    test('progress rises to 1, in training and in use', async () => {
      const [training, using] = [[], []];
      const model = await fit({ backend, onProgress: ({ fraction }) => training.push(fraction) });
      await use(model, held.X, { onProgress: ({ fraction }) => using.push(fraction) });
      expect(training).toEqual(training.toSorted((a, b) => a - b));
      expect(new Set(training).size).toBeGreaterThan(2);
      expect([training.at(-1), using.at(-1)]).toEqual([1, 1]);
    });

    test('a saved model gives the same bits', async () => {
      const model = await fit({ backend, featureNames: X[0].map((_, j) => `f${j}`) });
      await sketch.saveModel(model, path(kind));
      for (const loaded of [
        await sketch.loadModel(path(kind)),
        sketch.deserializeModel(sketch.serializeModel(model)),
      ]) {
        expect([loaded.kind, loaded.featureNames]).toEqual([kind, model.featureNames]);
        expect(await use(loaded, held.X, { backend })).toEqual(await use(model, held.X));
      }
    });

    test("reordering a model's lists in place changes neither its answers nor its file", async () => {
      const model = await fit({ backend, featureNames: X[0].map((_, j) => `f${j}`) });
      const [answers, bytes] = [await use(model, held.X), sketch.serializeModel(model)];
      const lists = Object.values(model).filter((field) => field?.reverse);
      expect(lists.length).toBeGreaterThan(kind === 'regressor' ? 0 : 1);
      for (const list of lists) list.reverse();
      expect(await use(model, held.X)).toEqual(answers);
      expect(sketch.serializeModel(model)).toEqual(bytes);
    });

    test('the same mistakes get the same errors', async () => {
      await expectFailure(
        fit({ backend, sead: 1 }),
        'INVALID_ARGUMENT',
        /Unknown option "sead". Did you mean "seed"/,
      );
      // To these two, NaN is a gap.
      const unusable = ['classifier', 'regressor'].includes(kind) ? Infinity : NaN;
      await expectFailure(
        fit({ backend }, X.with(4, X[4].with(5, unusable))),
        'NOT_FINITE',
        new RegExp(`X has ${unusable} at row 4, column 5`),
      );
      await expectFailure(fit({ backend }, X.slice(1)), 'SHAPE_MISMATCH', /35/);
      await expectFailure(fit({ backend }, []), 'INVALID_ARGUMENT', /X is empty/);
      await expectFailure(
        fit({ backend, featureNames: ['a'] }),
        'SHAPE_MISMATCH',
        /featureNames has 1 entries/,
      );
      const model = await fit({ backend });
      await expectFailure(
        use(model, [[1, 2]]),
        'SHAPE_MISMATCH',
        /X has 2 columns, but the model was trained on 70/,
      );
      await expectFailure(use(model, [X[0].with(3, Infinity)]), 'NOT_FINITE', /row 0, column 3/);
    });
  });
});
