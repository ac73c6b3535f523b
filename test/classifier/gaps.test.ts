// A gap, or a text with no known word, must say nothing.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { deserializeModel, evaluateModel, fitClassifier, serializeModel } from '../../lib/index.js';
import { backends } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { build, distance, range, sum, toRows, toSparse, transpose } from '../support/naive.js';
import { meanLogLoss, sharesOf } from './oracle.js';

const cols = 300;
const onlyGaps = [Array(cols).fill(NaN)];
const bestAccuracy = ({ report }) => Math.max(...report.candidates.map((each) => each.accuracy));

/** Skewed counts. The first 60 columns grow with the label, which comes in the turns of `pattern`. */
function counts(rows: number, pattern: number[], seed: number) {
  const random = seeded(seed);
  const y = range(rows).map((i) => pattern[i % pattern.length]);
  const count = (i, j) => Math.floor(Math.exp(1 + 1.3 * random.normal() + (j < 60 ? y[i] : 0)));
  return { X: build(rows, cols, count), y };
}

function withGaps(X, share: number) {
  const random = seeded(9);
  return X.map((row) => row.map((value) => (random.uniform() < share ? NaN : value)));
}

describe('numbers', () => {
  test.each(backends)('under a root, a gap is the mean of the roots: %s', async (backend) => {
    const { X, y } = counts(120, [0, 1], 1);
    const model = await fitClassifier(X, y, { preprocess: 'root', backend });
    const usual = transpose(X).map((column) => (sum(column.map(Math.sqrt)) / 120) ** 2);
    const gappy = withGaps(counts(20, [0, 1], 2).X, 0.4);
    const filled = gappy.map((row) => row.map((value, j) => (value >= 0 ? value : usual[j])));
    const expected = await model.predictProba(filled);
    expect(distance(await model.predictProba(gappy), expected)).toBeLessThan(1e-9);
  });

  describe.each([
    ['two equal classes', [0, 1]],
    ['a large class and a small', [0, 0, 0, 0, 1]],
    ['a class between two others', [0, 1, 2]],
  ])('%s', (_, pattern) => {
    const [{ X, y }, fresh] = [counts(120, pattern, 1), counts(300, pattern, 2)];
    const priors = sharesOf(y);
    const guessingLoss = -sum(priors.map((share) => share * Math.log(share)));

    test.each([
      ...['auto', 'pareto', 'root', 'tfidf', 'standardize'].map((preprocess) => ({ preprocess })),
      { kernel: 'rbf' },
    ])('rows of gaps get the priors, and those of mostly gaps do no worse: %o', async (options) => {
      const model = deserializeModel(serializeModel(await fitClassifier(X, y, options)));
      for (const rows of [onlyGaps, toSparse(onlyGaps)])
        expect(distance(await model.predictProba(rows), priors)).toBeLessThan(1e-12);
      expect(model.predictSync(onlyGaps)).toEqual([0]);
      const scanty = withGaps(fresh.X, 0.9);
      const probabilities = await model.predictProba(scanty);
      expect(meanLogLoss(model, probabilities, fresh.y)).toBeLessThan(guessingLoss + 0.02);
      expect(await model.predict(scanty)).toEqual(
        toRows(probabilities).map((row) => row.indexOf(Math.max(...row))),
      );
    });
  });

  test('the one value that matters is enough', async () => {
    const random = seeded(4);
    const y = range(200).map((i) => Number(i % 4 === 0));
    const X = build(200, 10, (i, j) => random.normal() + (j === 0 ? 8 * y[i] : 0));
    const { data } = await (await fitClassifier(X, y)).predictProba([[8, ...Array(9).fill(null)]]);
    expect(data[1]).toBeGreaterThan(0.95);
  });

  test('without the one value that matters, a row gets about the priors', async () => {
    const random = seeded(4);
    const y = range(150).map((i) => i % 3);
    const X = y.map((label) => ({
      a: random.normal() + 6 * label,
      b: random.normal(),
      c: random.normal(),
    }));
    const { data } = await (
      await fitClassifier(X, y)
    ).predictProba(X.map(({ b, c }) => ({ b, c })));
    expect(Math.max(...data)).toBeLessThan(0.4);
  });

  test('where training rows are mostly gaps too, new ones are taken at their word', async () => {
    const [train, fresh] = [counts(200, [0, 2], 1), counts(200, [0, 2], 2)];
    const model = await fitClassifier(withGaps(train.X, 0.8), train.y);
    const probabilities = await model.predictProba(withGaps(fresh.X, 0.8));
    expect(meanLogLoss(model, probabilities, fresh.y)).toBeLessThan(0.2);
  });

  test('the search judges rows of gaps as predict answers them', async () => {
    const { X, y } = counts(120, [0, 0, 1, 2, 2], 1);
    const blanked = X.map((row, i) => (y[i] === 1 ? onlyGaps[0] : row));
    const model = await fitClassifier(blanked, y);
    expect([bestAccuracy(model), await model.score(blanked, y)]).toEqual([0.8, 0.8]);
    expect(model.report.notes).toContainEqual(expect.stringMatching(/24 rows have only gaps/));
  });

  test('a released model keeps its stored fill', async () => {
    const bytes = readFileSync(
      new URL('../released/ad9579b/classifier-root.model', import.meta.url),
    );
    const model = deserializeModel(bytes);
    const { fill } = model.constructor.stateOf(model).stages[0].learnt;
    expect(await model.predictProba([Array(9).fill(NaN)])).toEqual(
      await model.predictProba([fill]),
    );
  });
});

describe('texts with no known word', () => {
  // As pieces, these made-up words would have much in common.
  const basic = { search: 'basic' };
  const random = seeded(3);
  const word = (stem) => `${stem}${Math.floor(12 * random.uniform())}`;
  const draw = (rows, lone) => {
    const y = range(rows).map((i) => (i % 5 < 3 ? 'usual' : 'lone'));
    return {
      y,
      X: y.map((label, i) => (label === 'lone' ? lone(i) : `${word('a')} ${word('b')}`)),
    };
  };

  test.each([
    ['empty', 100, () => ''],
    ['of words of their own', 100, (i) => `x${i}`],
    ['empty, among more than the search takes', 2500, (i) => (i < 2000 ? '' : `x${i} y${i} z${i}`)],
  ])('do not flatter the reported accuracy: %s', async (_, rows, lone) => {
    const { X, y } = draw(rows, lone);
    const model = await fitClassifier(X, y, basic);
    const fresh = draw(100, (i) => lone(i).replace(/\d+/g, 'new'));
    expect(await model.score(fresh.X, fresh.y)).toBe(0.6);
    expect(bestAccuracy(model)).toBeCloseTo(0.6, 2);
    // Each of those rows costs −ln 0.4.
    for (const { logLoss } of model.report.candidates) expect(logLoss).toBeGreaterThan(0.36);
    expect(model.report.notes).toContainEqual(expect.stringMatching(/texts are empty.*priors/));
  });

  test('a word that only its own group has is not known either', async () => {
    const { X, y } = draw(100, (i) => `x${Math.floor(i / 5)}`);
    const groups = range(100).map((i) => Math.floor(i / 5));
    const { accuracy } = await evaluateModel(X, y, { groups, options: basic });
    const model = await fitClassifier(X, y, { groups, ...basic });
    expect([bestAccuracy(model), accuracy]).toEqual([0.6, 0.6]);
  });

  test('where no text shares a word, the note says so', async () => {
    const model = await fitClassifier(
      range(20).map((i) => `x${i}`),
      range(20).map((i) => i % 2),
      basic,
    );
    expect(model.report.notes.join()).toMatch(/anything in common.*cautious/);
  });

  test.each([100, 2500])('nor do they flatter the hinge, among %i', async (rows) => {
    const { X, y } = draw(rows, (i) => String.fromCharCode(0x4e00 + i));
    const model = await fitClassifier(X, y);
    expect(model.choice.loss).toBe('hinge');
    expect(bestAccuracy(model)).toBeLessThanOrEqual(0.6);
    expect(model.report.notes).toContainEqual(expect.stringMatching(/texts are empty.*priors/));
  });
});
