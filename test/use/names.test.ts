// Every model matches named columns to its own. The right answers come from rows that are arranged by hand.
import { describe, expect, test } from 'vitest';
import * as sketch from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { range, toDense, toRows, toSparse } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { topicTexts } from '../support/topic-texts.js';

const { file } = scratch();
const { X, y, test: held } = blobs({ rows: 40, cols: 20, separation: 1 });
const featureNames = range(20).map((j) => `gene${j}`);
const order = seeded(3).shuffled(20);

/** The held rows' columns in another order, with one that no model knows, and without the first `lacking`. */
function cohort(lacking = 0, form = (rows) => rows) {
  const kept = order.filter((j) => j >= lacking);
  return {
    X: form(held.X.map((row) => [7, ...kept.map((j) => row[j])])),
    featureNames: ['other', ...kept.map((j) => featureNames[j])],
  };
}
const withFirst = (count, value) => held.X.map((row) => row.map((x, j) => (j < count ? value : x)));
const plain = (answer) => (answer?.rows === undefined ? answer : toRows(answer));
const roughly = (answer) =>
  JSON.stringify(plain(answer), (_, value) =>
    typeof value === 'number' ? Number(value.toPrecision(8)) : value,
  );

const tags = y.map((k) => [`tag${k}`]);
const kinds = {
  classifier: [
    () => sketch.fitClassifier(X, y, { featureNames }),
    ['predict', 'predictSync', 'predictProba', 'transform', 'familiarity'],
  ],
  rfda: [
    () => sketch.fitRfda(X, y, { featureNames }),
    ['predict', 'predictSync', 'predictProba', 'transform'],
  ],
  svm: [
    () => sketch.fitLinearSvm(X, y, { featureNames }),
    ['predict', 'predictSync', 'decisionFunction'],
  ],
  vote: [
    () => sketch.fitMultiLabel(X, tags, { featureNames }),
    ['predict', 'predictNames', 'predictScores'],
  ],
  tagger: [
    () => sketch.fitMultiLabel(X, tags, { featureNames, method: 'hinge' }),
    ['predict', 'predictScores'],
  ],
  selection: [
    () => sketch.selectFeatures(X, y, { featureNames, method: 'rfe', count: 6 }),
    ['transform'],
  ],
  detector: [() => sketch.fitSubspaceDetector(X, y, { featureNames, dimension: 3 }), ['predict']],
};

describe.each(Object.entries(kinds))('%s', async (kind, [fit, methods]) => {
  const model = sketch.deserializeModel(sketch.serializeModel(await fit()));

  test.each(methods)('%s matches dense and sparse rows, and changes neither', async (method) => {
    for (const form of [toDense, toSparse]) {
      const given = cohort(0, form);
      expect(roughly(await model[method](given))).toBe(roughly(await model[method](held.X)));
      expect(given).toEqual(cohort(0, form));
      expect(roughly(await model[method](cohort(8, form), { absent: 'zero' }))).toBe(
        roughly(await model[method](withFirst(8, 0))),
      );
    }
  });

  test('absent features are gaps only for a model that takes gaps, and unasked only a tenth', async () => {
    const call = (rows, options?) => model[methods.at(-1)](rows, options);
    const remedy = /lacks 3 of the model's 20.*% of its importance.*absent: 'zero'/;
    await expectFailure(call(cohort(3)), 'SHAPE_MISMATCH', remedy);
    await expectFailure(call(cohort(1), { absent: 'refuse' }), 'SHAPE_MISMATCH', /"gene0"/);
    await expectFailure(call(cohort(20), { absent: 'zero' }), 'SHAPE_MISMATCH', /lacks 20/);
    if (!['classifier', 'tagger'].includes(kind))
      return expectFailure(call(cohort(1), { absent: 'gap' }), 'SHAPE_MISMATCH', /takes no gaps/);
    expect(roughly(await call(cohort(2, toSparse)))).toBe(roughly(await call(withFirst(2, NaN))));
    expect(roughly(await call(cohort(9), { absent: 'gap' }))).toBe(
      roughly(await call(withFirst(9, NaN))),
    );
  });
});

test('the refusal gives the share of topFeatures that is missing', async () => {
  const model = await sketch.fitClassifier(X, y, { featureNames });
  const totalOf = (features) => features.reduce((sum, { importance }) => sum + importance, 0);
  const all = model.topFeatures(Infinity);
  const share = (100 * totalOf(all.filter(({ index }) => index < 5))) / totalOf(all);
  await expectFailure(model.predict(cohort(5)), 'SHAPE_MISMATCH', RegExp(`${share.toFixed(1)}%`));
});

test('two files with their columns in different orders score alike', async () => {
  const csv = (name, rows, labels, columns) =>
    file(
      name,
      [
        [...columns.map((j) => featureNames[j].toUpperCase()), 'label'],
        ...rows.map((row, i) => [...columns.map((j) => row[j]), `class${labels[i]}`]),
      ].join('\n'),
    );
  const train = await sketch.readDataset(csv('train.csv', X, y, range(20)));
  const other = await sketch.readDataset(csv('other.csv', held.X, held.y, order));
  const model = await sketch.fitRfda(train.X, train.y, { featureNames });
  expect(await model.score(other, other.y)).toBe(1);
  expect(await model.score(other.X, other.y)).toBeLessThan(0.8);
});

test('without names on either side, the columns are taken in order', async () => {
  const [named, unnamed] = [await kinds.rfda[0](), await sketch.fitRfda(X, y)];
  expect(await named.predict({ X: held.X })).toEqual(held.y);
  expect(await unnamed.predict({ X: held.X, featureNames })).toEqual(held.y);
});

test('names that cannot be matched, and a wrong rule, are refused', async () => {
  const model = await kinds.rfda[0]();
  const twice = { ...cohort(), featureNames: cohort().featureNames.with(0, 'gene4') };
  await expectFailure(model.predict(twice), 'SHAPE_MISMATCH', /several features.*"gene4"/);
  const few = { X: held.X, featureNames: ['gene0'] };
  await expectFailure(model.predict(few), 'SHAPE_MISMATCH', /featureNames has 1 entries/);
  await expectFailure(model.predict(cohort(), { absent: 'mean' }), 'INVALID_ARGUMENT', /'zero'/);
});

test('texts and records come out of a dataset, and absent fields follow the rule', async () => {
  const empty = { rows: 3, cols: 0, data: new Float64Array(0) };
  const { texts, y: topics } = topicTexts(60);
  const ofTexts = await sketch.fitClassifier(texts, topics);
  expect(await ofTexts.predict({ X: empty, texts })).toEqual(topics);

  const records = X.map(([a, b], i) => ({ a, b, plan: ['free', 'pro', 'team'][y[i]] }));
  const model = await sketch.fitClassifier(records, y);
  const lacking = records.map(({ b, plan }) => ({ b, PLAN: plan }));
  await expectFailure(model.predict({ X: empty, records: lacking }), 'SHAPE_MISMATCH', /: "a"/);
  expect(await model.predictProba(lacking, { absent: 'zero' })).toEqual(
    await model.predictProba(records.map((record) => ({ ...record, a: 0 }))),
  );
  const planless = records.map(({ a, b }) => ({ a, b }));
  const refusal = model.predict(planless, { absent: 'refuse' });
  await expectFailure(refusal, 'SHAPE_MISMATCH', /"plan"\. They hold (9\d|100)/);
});

test('names that were meant to be matched are never passed over', async () => {
  const [named, unnamed] = [await kinds.rfda[0](), await sketch.fitRfda(X, y)];
  const refuse = { absent: 'refuse' };
  for (const key of ['featurenames', 'names', 'columns'])
    await expectFailure(
      named.predict({ X, [key]: featureNames }),
      'INVALID_ARGUMENT',
      /Did you mean/,
    );
  await expectFailure(named.predict({ X }, refuse), 'INVALID_ARGUMENT', /X has no featureNames/);
  await expectFailure(unnamed.predict({ X, featureNames }, refuse), 'INVALID_ARGUMENT', /trained/);
  const model = await sketch.fitClassifier(
    X.map(([a], i) => ({ a, plan: `p${y[i]}` })),
    y,
  );
  await expectFailure(model.predict({ X, featureNames }), 'SHAPE_MISMATCH', /fields: 'auto'/);
});

test("a record's answer does not depend on its neighbours", async () => {
  const records = X.map(([a, b, c]) => ({ a: a + 5, b, c }));
  const model = await sketch.fitClassifier(records, y);
  const { a, b, c } = records[0];
  const batch = [
    { a, b, c },
    { A: a, b, c },
    { b, c },
  ];
  expect(await model.predictProba(batch, { absent: 'zero' })).toEqual(
    await model.predictProba([
      { a, b, c },
      { a, b, c },
      { a: 0, b, c },
    ]),
  );
  await expectFailure(model.predict(batch, { absent: 'refuse' }), 'SHAPE_MISMATCH', /: "a"/);
});

test('a feature that the reader took for the labels is refused, and does not pass for a gap', async () => {
  const model = await sketch.fitClassifier(X, y, { featureNames });
  const path = file('one.csv', `${featureNames.join()}\n${held.X[0].join()}\n`);
  await expectFailure(
    model.predict(await sketch.readDataset(path)),
    'SHAPE_MISMATCH',
    /"gene19" was read as the labels.*label: false/,
  );
  expect(await model.predictProba(await sketch.readDataset(path, { label: false }))).toEqual(
    await model.predictProba([held.X[0]]),
  );
});

test('an id among plain numbers is pointed out, in the fit and in the evaluation', async () => {
  const records = X.map((row, i) => ({ order_id: 1000 + i, a: row[0] }));
  const note = expect.stringMatching(/Kept "order_id" as numbers/);
  expect((await sketch.fitClassifier(records, y)).report.notes).toContainEqual(note);
  expect((await sketch.evaluateModel(records, y)).notes).toContainEqual(note);
  const told = await sketch.fitClassifier(records, y, { fields: { order_id: 'ignored' } });
  expect(told.report.notes).not.toContainEqual(note);
});
