// Equal rows: replicates, or repeats by nature.
import { expect, test } from 'vitest';
import { fitClassifier } from '../../lib/index.js';
import { seeded } from '../support/generate.js';
import { build, range, toRows, toSparse } from '../support/naive.js';

const random = seeded(5);
const draws = (rows, kinds) => range(rows).map(() => Math.floor(kinds * random.uniform()));
const evenly = (distinct, copies) => range(distinct * copies).map((i) => i % distinct);
const oneHot = (kinds) => build(kinds, kinds, (i, j) => Number(i === j));
const texts = (count, words) =>
  range(count).map((i) =>
    range(words)
      .map((k) => `w${i}x${k} the`)
      .join(' '),
  );
const notesOf = ({ report }) => report.notes.join(' ');

test.each([
  ['20 categories', oneHot(20), 900],
  ['20 categories, sparse', oneHot(20), 900, toSparse],
  ['150 categories of a few rows each', oneHot(150), 600],
  ['20 categories in more rows than the search takes', oneHot(20), 5000],
  ['six canned texts', texts(6, 5), 60],
  ['six canned texts, four times each', texts(6, 5), 24],
  ['six long canned texts', texts(6, 80), 60],
  ['the embeddings of six canned texts', random.matrix(6, 384), 180],
])('%s that decide the label are trusted', async (_, stock, rows, form = (X) => X) => {
  const kinds = [...evenly(stock.length, 4), ...draws(rows - 4 * stock.length, stock.length)];
  const model = await fitClassifier(
    form(kinds.map((k) => stock[k])),
    kinds.map((k) => k % 2),
  );
  const own = toRows(await model.predictProba(stock)).map((row, k) => row[k % 2]);
  expect(Math.min(...own)).toBeGreaterThan(0.9);
  expect(notesOf(model)).toMatch(new RegExp(`Only ${stock.length} of .* by nature.*groups`));
});

test('canned texts are trusted beside a class of texts that come once', async () => {
  const [stock, kinds] = [texts(6, 5), draws(300, 6)];
  const others = range(100).map((i) => `the other n${i}`);
  const y = [...kinds.map((k) => k % 2), ...others.map(() => 2)];
  const model = await fitClassifier([...kinds.map((k) => stock[k]), ...others], y);
  const own = toRows(await model.predictProba(stock)).map((row, k) => row[k % 2]);
  expect(Math.min(...own)).toBeGreaterThan(0.9);
});

const noiseTexts = (count) =>
  range(count).map(() =>
    draws(12, 200)
      .map((k) => `w${k}`)
      .join(' '),
  );

test.each([
  ['measurements in threes', random.matrix(40, 300), evenly(40, 3), (k) => k % 2],
  ['measurements in tens', random.matrix(40, 300), evenly(40, 10), (k) => k % 2],
  ['narrow measurements in fives', random.matrix(40, 60), evenly(40, 5), (k) => k % 2],
  [
    'sparse measurements in twos',
    build(100, 100, (i, j) => (i === j ? random.normal() : 0)),
    evenly(100, 2),
    (k) => k % 2,
  ],
  ['many texts in fives', noiseTexts(60), evenly(60, 5), (k) => k % 2],
  ['texts in threes', noiseTexts(60), evenly(60, 3), (k) => k % 2],
  [
    'small classes that were oversampled',
    noiseTexts(120),
    [...evenly(20, 10), ...range(120).slice(20)],
    (k) => (k < 20 ? k % 2 : 2),
  ],
])('%s stay replicates', async (_, stock, kinds, labelOf) => {
  const [X, y] = [kinds.map((k) => stock[k]), kinds.map(labelOf)];
  const [model, grouped] = [
    await fitClassifier(X, y),
    await fitClassifier(X, y, { groups: kinds }),
  ];
  expect(model.report.candidates).toEqual(grouped.report.candidates);
  expect(notesOf(model)).toMatch(/took them for replicates/);
});

test.each([undefined, 1e9])(
  'equal rows with opposite labels report chance, at λ = %s',
  async (lambda) => {
    for (const seed of range(20)) {
      const X = seeded(seed)
        .matrix(6, 100)
        .flatMap((row) => [row, row]);
      const { report } = await fitClassifier(
        X,
        range(12).map((i) => i % 2),
        { lambda },
      );
      for (const { logLoss, accuracy } of report.candidates)
        expect([logLoss, accuracy]).toEqual([expect.closeTo(Math.LN2, 2), 0.5]);
    }
  },
);
