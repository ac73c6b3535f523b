// Recipes that the package does not have, each added as docs/architecture.md says. A model with one
// must equal a model without preprocessing, of rows that were preprocessed by hand.
import { describe, expect, test, vi } from 'vitest';
import { deserializeModel, evaluateModel, fitClassifier, serializeModel } from '../../lib/index.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { partsOf, rewritten } from '../support/model-bytes.js';
import { columnMeans, distance, range, toSparse, transpose } from '../support/naive.js';

vi.mock('../../lib/features/recipes/index.js', async (original) => {
  const { denseCopy } = await import('../../lib/backend/copies.js');
  const { atOnce } = await import('../../lib/core/steps.js');
  const { fill } = await import('../../lib/features/stages/fill.js');
  const { scaleBy } = await import('../../lib/features/stages/scale.js');
  // Twice the columns: each value, and whether it is above its column's mean.
  const aboveMean = {
    name: 'aboveMean',
    learn: ({ means }) => atOnce({ means }),
    width: ({ means }) => 2 * means.length,
    restore: (stored, cols) => ({ means: stored.vector('means', cols) }),
    replay: ({ means }) =>
      function* (x) {
        const { rows, cols, data } = yield* denseCopy(x);
        const both = (_, at) => {
          const [i, j] = [Math.floor(at / (2 * cols)), at % cols];
          const value = data[i * cols + j];
          return at % (2 * cols) < cols ? value : Number(value > means[j]);
        };
        return { rows, cols: 2 * cols, data: new Float64Array(2 * data.length).map(both) };
      },
  };
  const recipe = (...stages) => ({ stages, summary: 'a toy', penalty: 1, order: 9, triedOn: [] });
  return {
    ...(await original()),
    level: recipe(
      fill,
      scaleBy(({ means }, j) => 1 / (1 + Math.abs(means[j]))),
    ),
    steps: {
      ...recipe(
        fill,
        aboveMean,
        scaleBy(({ deviations }, j) => 1 / deviations[j]),
      ),
      credit({ weights: { rows, cols, data } }) {
        const [own, steps] = [data.slice(0, data.length / 2), data.subarray(data.length / 2)];
        return atOnce({ rows: rows / 2, cols, data: own.map((weight, at) => weight + steps[at]) });
      },
    },
  };
});

const { X, y, test: held } = blobs({ rows: 28, cols: 10, density: 0.7, separation: 1.2 });
const means = columnMeans(X);
const stepped = (rows) => rows.map((row) => [...row, ...row.map((v, j) => Number(v > means[j]))]);
const spreadOf = (column) => {
  const [mean] = columnMeans(column.map((value) => [value]));
  return Math.sqrt(columnMeans(column.map((value) => [(value - mean) ** 2]))[0]);
};
const spreads = transpose(stepped(X)).map(spreadOf);
const byHand = {
  level: (rows) => rows.map((row) => row.map((value, j) => value / (1 + Math.abs(means[j])))),
  steps: (rows) => stepped(rows).map((row) => row.map((value, j) => value / spreads[j])),
};

describe.each([
  ['level', '1'],
  ['steps', '2'],
])('%s', (preprocess, version) => {
  const forms = { dense: (rows) => rows, sparse: (rows) => toSparse(rows) };
  const cases = backends.flatMap((backend) =>
    ['dense', 'sparse'].flatMap((form) => ['linear', 'rbf'].map((k) => [form, k, backend])),
  );

  test.each(cases)(
    '%s rows, %s, %s: as by hand, and after loading',
    async (form, kernel, backend) => {
      const model = await fitClassifier(forms[form](X), y, { preprocess, kernel, backend });
      const plain = await fitClassifier(byHand[preprocess](X), y, { preprocess: 'none', kernel });
      const expected = await plain.predictProba(byHand[preprocess](held.X));
      const bytes = serializeModel(model);
      expect(partsOf(bytes).metadata.version).toBe(version);
      for (const each of [model, deserializeModel(bytes)]) {
        expect(distance(await each.predictProba(forms[form](held.X)), expected)).toBeLessThan(1e-4);
        expect(each.predictSync(held.X)).toEqual(plain.predictSync(byHand[preprocess](held.X)));
      }
    },
  );

  test("topFeatures names the user's columns", async () => {
    const featureNames = range(10).map((j) => `f${j}`);
    const telling = X.map((row, i) => row.with(7, row[7] + 40 * y[i]));
    const model = await fitClassifier(telling, y, { preprocess, featureNames });
    const top = deserializeModel(serializeModel(model)).topFeatures(Infinity);
    expect(top[0].name).toBe('f7');
    expect(top.map(({ name }) => name).sort()).toEqual(featureNames);
  });

  test('evaluateModel learns it in each fold, and shuffled labels do worse', async () => {
    const options = { preprocess, kernel: 'linear' };
    const { accuracy, testRows, permutation } = await evaluateModel(X, y, {
      options,
      permutations: 9,
    });
    let hits = 0;
    for (const rows of testRows) {
      const others = (list) => list.filter((_, i) => !rows.includes(i));
      const model = await fitClassifier(others(X), others(y), options);
      hits += rows.filter((i) => model.predictSync([X[i]])[0] === y[i]).length;
    }
    expect(accuracy).toBe(hits / X.length);
    expect(permutation.pValue).toBe(0.1);
  });
});

test('stages that do not lead to the linear map are refused', async () => {
  const bytes = serializeModel(await fitClassifier(X, y, { preprocess: 'steps' }));
  const changed = rewritten(bytes, (fields) => (fields.stages = ['fill']));
  await expectFailure(() => deserializeModel(changed), 'BAD_MODEL', /different widths/);
});
