// The calibrated hinge, and the options that choose it.
import { describe, expect, test } from 'vitest';
import { svmDescent } from '../../lib/backend/kernels/svm-descent.js';
import {
  deserializeModel,
  evaluateModel,
  fitClassifier,
  serializeModel,
  trainBatch,
} from '../../lib/index.js';
import { backends, expectFailure, onEveryEngine } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import {
  build,
  distance,
  dot,
  plusRidge,
  range,
  solve,
  sum,
  times,
  toDense,
  toRows,
  toSparse,
  transpose,
} from '../support/naive.js';
import { topicTexts } from '../support/topic-texts.js';

/** The squared hinge by Newton's method: least squares on the rows inside the margin, until those stay. */
function exactWeights(rows, signs, cost) {
  const X = rows.map((row) => [...row, 1]);
  let w = X[0].map(() => 0);
  for (let step = 0; step < 200; step++) {
    const inside = range(X.length).filter((i) => signs[i] !== 0 && signs[i] * dot(X[i], w) < 1);
    const A = inside.map((i) => X[i]);
    const target = times(
      transpose(A),
      inside.map((i) => [signs[i]]),
    );
    const next = solve(plusRidge(times(transpose(A), A), 0.5 / cost), target).flat();
    w = w.map((old, j) => (old + next[j]) / 2);
  }
  return w;
}

onEveryEngine((backend) => {
  const rows = seeded(4).matrix(23, 6);
  const signs = build(5, 23, (k, i) =>
    i % 5 === k ? 0 : rows[i][k] + 0.4 * rows[i][5] > 0 ? 1 : -1,
  );
  const exact = signs.map((own) => exactWeights(rows, own, 2));

  test.each([
    ['dense rows', toDense(rows), false],
    ['sparse rows', toSparse(rows), false],
    ['inner products', toDense(times(rows, transpose(rows))), true],
  ])(
    'several SVMs on %s give the exact margins of the rows that each leaves out',
    async (_, x, isGram) => {
      const margins = new Float64Array(5 * 23);
      await backend.run(svmDescent, {
        ...{
          x,
          isGram,
          cost: 2,
          squared: true,
          bias: true,
          tolerance: 1e-12,
          maxPasses: 1e5,
          margins,
        },
        signs: Float64Array.from(signs.flat()),
        random: { seed: 1, stream: 1, draw: 0 },
        duals: new Float64Array(5 * 23),
        weights: new Float64Array(5 * (x.cols + 1)),
        outcome: new Float64Array(15),
      });
      const expected = build(5, 23, (k, i) =>
        signs[k][i] === 0 ? dot([...rows[i], 1], exact[k]) : 0,
      );
      expect(distance([...margins], expected.flat())).toBeLessThan(1e-5);
    },
  );
});

describe('on a matrix', () => {
  const hinge = { loss: 'hinge' };

  test.each(backends)('its classes are those of exact SVMs, on %s', async (backend) => {
    const { X, y } = blobs({ rows: 90, cols: 5, separation: 1 });
    const model = await fitClassifier(X, y, { ...hinge, preprocess: 'none', lambda: 4, backend });
    const means = transpose(X).map((column) => sum(column) / 90);
    const length = Math.sqrt(
      sum(X.flatMap((row) => row.map((value, j) => (value - means[j]) ** 2))) / 90,
    );
    const rows = X.map((row) => row.map((value, j) => (value - means[j]) / length));
    const exact = range(3).map((k) =>
      exactWeights(
        rows,
        y.map((label) => (label === k ? 1 : -1)),
        length ** 2 / 8,
      ),
    );
    const margins = rows.map((row) => exact.map((w) => dot([...row, 1], w)));
    const clear = range(90).filter(
      (i) => margins[i].filter((m) => m > Math.max(...margins[i]) - 0.2).length === 1,
    );
    expect(clear.length).toBeGreaterThan(60);
    expect(await model.predict(clear.map((i) => X[i]))).toEqual(
      clear.map((i) => margins[i].indexOf(Math.max(...margins[i]))),
    );
  });

  test.each([1e-60, 1e60])('units of %d, and a large offset, change nothing', async (unit) => {
    const { X, y, test: held } = blobs();
    const moved = (rows) => rows.map((row) => row.map((value) => (value + 1e6) * unit));
    const options = { ...hinge, preprocess: 'none' };
    const expected = toRows(await (await fitClassifier(X, y, options)).predictProba(held.X));
    const model = deserializeModel(serializeModel(await fitClassifier(moved(X), y, options)));
    expect(distance(await model.predictProba(moved(held.X)), expected)).toBeLessThan(1e-4);
  });

  test.each([2, 4])('every member works with %i classes, sparse rows and gaps', async (classes) => {
    const { X, y, test: held } = blobs({ rows: 80, classes, separation: 1.5, density: 0.6 });
    X[3][2] = NaN;
    const model = await fitClassifier(toSparse(X), y, hinge);
    expect(await model.score(held.X, held.y)).toBeGreaterThan(0.9);
    expect(
      distance(
        await model.predictProba(toSparse(held.X)),
        toRows(await model.predictProba(held.X)),
      ),
    ).toBeLessThan(1e-9);
    expect(toRows(await model.predictProba([Array(80).fill(NaN)]))).toEqual([[...model.priors]]);
    const places = transpose(toRows(await model.transform(X)));
    expect(places.length).toBe(classes - 1);
    for (const along of places) expect(sum(along)).toBeCloseTo(0, 4);
    expect((await model.predict([])).length).toBe(0);
  });

  test('priors tilt its probabilities by their ratio to the shares', async () => {
    const { X, y, test: held } = blobs({ classes: 2, separation: 0.2 });
    const [plain, tilted] = await Promise.all(
      [undefined, [0.1, 0.9]].map((priors) => fitClassifier(X, y, { ...hinge, priors })),
    );
    const odds = async (model) =>
      toRows(await model.predictProba(held.X)).map(
        ([a, b]) => ((b / a) * model.priors[0]) / model.priors[1],
      );
    expect(distance(await odds(tilted), await odds(plain))).toBeLessThan(1e-9);
  });

  test('noise earns no confidence, and replicates in groups do not flatter', async () => {
    const random = seeded(7);
    const people = random.matrix(40, 300);
    const groups = range(160).map((i) => i % 40);
    const X = groups.map((g) => people[g].map((value) => value + 0.1 * random.normal()));
    const model = await fitClassifier(
      X,
      groups.map((g) => g % 2),
      { ...hinge, groups },
    );
    const sure = toRows(await model.predictProba(random.matrix(200, 300))).map((row) =>
      Math.max(...row),
    );
    expect(sum(sure) / 200).toBeLessThan(0.65);
    expect(model.report.notes.join()).toMatch(/little better/);
  });

  test('with a row for each class, it says that it is untested', async () => {
    const model = await fitClassifier(
      [
        [0, 1],
        [1, 0],
        [1, 1],
      ],
      ['a', 'b', 'c'],
      hinge,
    );
    expect(model.report.notes.join()).toMatch(/untested/);
    expect(Math.max(...(await model.predictProba([[0, 1]])).data)).toBeLessThan(0.75);
  });
});

describe('the options', () => {
  const { texts, y } = topicTexts(60);
  const { X, y: classes } = blobs();

  test.each([
    [{}, 'pieces', 'hinge'],
    [{ seed: 3 }, 'pieces', 'hinge'],
    [{ search: 'basic' }],
    [{ lambda: 1 }],
    [{ kernel: 'linear' }],
    [{ preprocess: 'auto' }],
    [{ loss: 'squared' }],
    [{ kernel: 'rbf', search: 'full' }],
    [{ lambda: 1, search: 'full' }, 'pieces', 'hinge'],
    [{ representation: 'words' }, undefined, 'hinge'],
    [{ representation: 'pieces', loss: 'squared' }, 'pieces'],
    [{ representation: 'pieces', preprocess: 'root' }, 'pieces', 'hinge'],
  ])(
    '%j on texts gives its model, and so does its choice',
    async (options, representation = undefined, loss = undefined) => {
      const model = await fitClassifier(texts, y, options);
      const { preprocess, kernel, lambda } = model.choice;
      expect(model.choice).toStrictEqual({
        preprocess,
        kernel,
        lambda,
        ...(representation && { representation }),
        ...(loss && { loss }),
      });
      const again = await fitClassifier(texts, y, { ...options, ...model.choice });
      expect(again.choice).toEqual(model.choice);
      expect(
        distance(await again.predictProba(texts), toRows(await model.predictProba(texts))),
      ).toBeLessThan(1e-9);
    },
  );

  test('a searched choice on a matrix gives the same model', async () => {
    const model = await fitClassifier(X, classes, { loss: 'hinge' });
    const again = await fitClassifier(X, classes, model.choice);
    expect(await again.predictProba(X)).toEqual(await model.predictProba(X));
  });

  test.each([
    [texts, y, { loss: 'hinge', kernel: 'rbf' }, /straight/],
    [texts, y, { representation: 'columns' }, /'words' or 'pieces'/],
    [X, classes, { representation: 'pieces' }, /'columns'/],
    [X, classes, { fields: { a: 'text' } }, /fields is for objects/],
    [X, classes, { loss: 'hinge', lambda: 1e-300 }, /proportion/],
  ])('refuses mix %#', (samples, labels, options, message) =>
    expectFailure(fitClassifier(samples, labels, options), 'INVALID_ARGUMENT', message),
  );

  test('a batch gives the model of a single call', async () => {
    const expected = await (await fitClassifier(texts, y)).predictProba(texts);
    const jobs = range(3).map((id) => ({ id, task: 'auto', X: texts, y }));
    const found = [];
    for await (const { model } of trainBatch(jobs)) found.push(await model.predictProba(texts));
    expect(found).toEqual([expected, expected, expected]);
  });

  test('a permutation test refits it', async () => {
    const { accuracy, permutation } = await evaluateModel(texts, y, { permutations: 9 });
    expect([accuracy > 0.9, permutation.pValue]).toEqual([true, 0.1]);
  });
});
