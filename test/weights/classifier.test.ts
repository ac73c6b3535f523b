import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deserializeModel, fitClassifier, serializeModel } from '../../lib/index.js';
import { deepCounts, heavyTails, ripples, spectra } from '../support/curves.js';
import { backends } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { distance, range, sum, toRows } from '../support/naive.js';
import { tickets } from '../support/tickets.js';
import { topicTexts } from '../support/topic-texts.js';
import { copied, matrixForms, wholeWeights } from './copies.js';

const forms = matrixForms();

/** Compares all that a user sees with a fit to copies, which are in one group with their row. */
async function expectAsCopies({ X, y, fresh, weights, groups, form = (rows) => rows }, options) {
  const model = await fitClassifier(await form(X), y, { ...options, groups, weights });
  const expected = await fitClassifier(await form(copied(X, weights)), copied(y, weights), {
    ...options,
    groups: copied(groups ?? range(y.length), weights),
  });
  const { lambda, ...choice } = model.choice;
  expect({ ...choice, lambda: expected.choice.lambda }).toEqual(expected.choice);
  expect(lambda / expected.choice.lambda).toBeCloseTo(1, 6);
  expect(distance(model.priors, expected.priors)).toBeLessThan(1e-12);
  for (const method of ['predictProba', 'familiarity'])
    expect(distance(await model[method](fresh), await expected[method](fresh))).toBeLessThan(1e-6);
  const [losses, expectedLosses] = [model, expected].map(({ report }) =>
    Math.min(9, ...report.candidates.map(({ logLoss }) => logLoss)),
  );
  expect(losses).toBeCloseTo(expectedLosses, 6);
  return model;
}

const withGaps = (X, seed) => {
  const { uniform } = seeded(seed);
  return X.map((row) => row.map((value) => (uniform() < 0.05 ? NaN : value)));
};

describe.each(backends)('%s', (backend) => {
  const runs = (count) => ({ numRuns: backend === 'native' ? count : count / 8, seed: 3 });

  test('a whole weight is so many copies that are held out together, and 0 is none', async () => {
    const problems = fc.record({
      rows: fc.integer({ min: 12, max: 45 }),
      cols: fc.constantFrom(3, 8, 20, 60, 300),
      classes: fc.integer({ min: 2, max: 4 }),
      density: fc.constantFrom(1, 0.6),
      seed: fc.nat(1e6),
      form: fc.constantFrom(...Object.keys(forms)),
      hasGaps: fc.boolean(),
      groupSize: fc.constantFrom(1, 1, 2, 3),
      options: fc.constantFrom(
        {},
        {},
        { search: 'basic' },
        { kernel: 'rbf' },
        { preprocess: 'root', lambda: 2 },
        { loss: 'hinge' },
        { representation: 'ranks' },
        { priors: 'uniform' },
      ),
    });
    const property = fc.asyncProperty(problems, async ({ form, options, ...problem }) => {
      const { rows, seed, hasGaps, groupSize } = problem;
      const { X, y, test: held } = blobs(problem);
      const data = {
        X: hasGaps ? withGaps(X, seed) : X,
        y,
        fresh: hasGaps ? withGaps(held.X, seed) : held.X,
        weights: wholeWeights(rows, seed),
        groups: range(rows).map((i) => Math.floor(i / groupSize)),
        form: forms[form],
      };
      await expectAsCopies(data, { ...options, backend });
    });
    await fc.assert(property, runs(160));
  });

  test('so it is for texts and records', async () => {
    const problems = fc.record({
      rows: fc.integer({ min: 20, max: 90 }),
      seed: fc.nat(1e6),
      areTexts: fc.boolean(),
      options: fc.constantFrom({}, { search: 'basic' }, { loss: 'squared' }),
    });
    const fields = { plan: 'category', seats: 'number', opened: 'date', subject: 'text' };
    const property = fc.asyncProperty(problems, async ({ rows, seed, areTexts, options }) => {
      const draw = (count, from) => (areTexts ? topicTexts : tickets)(count, from);
      const [known, fresh] = [draw(rows, seed), draw(10, seed + 1)];
      const data = {
        X: known.texts ?? known.records,
        // Some labels are wrong, or every model would be sure of every row.
        y: known.y.map((label, i) => (i % 7 === 6 ? known.y[0] : label)),
        fresh: fresh.texts ?? fresh.records,
        weights: wholeWeights(rows, seed),
        groups: range(rows),
      };
      await expectAsCopies(data, { ...options, ...(!areTexts && { fields }), backend });
    });
    await fc.assert(property, runs(48));
  });
});

test.each([
  [{ representation: 'shapes' }, ripples, { rows: 60 }],
  [{ representation: 'logs' }, deepCounts, {}],
  [{ representation: 'ranks' }, heavyTails, {}],
  [{ representation: 'slopes' }, spectra, {}],
  [{ preprocess: 'tfidf' }, deepCounts, {}],
])('%o learns from the weights too, named or not', async (options, make, shape) => {
  const { X, y } = make(shape);
  const data = { X, y, fresh: make({ rows: 10, seed: 9 }).X, weights: wholeWeights(y.length, 2) };
  expect((await expectAsCopies(data, options)).choice).toMatchObject(options);
  await expectAsCopies(data, {});
});

test('too few rows to hold out get the cautious guess of their copies', async () => {
  const { X, y, test: held } = blobs({ rows: 3, cols: 5 });
  for (const kernel of ['linear', 'rbf'])
    await expectAsCopies({ X, y, fresh: held.X, weights: [2, 1, 3] }, { kernel });
});

test('weights that sum to 1 are shares, and λ keeps its unit', async () => {
  const { X, y, test: held } = blobs({ rows: 40, separation: 0.3 });
  const { uniform } = seeded(1);
  const drawn = y.map(() => 0.1 + uniform());
  const ofMean = (mean) => drawn.map((weight) => (weight * mean * y.length) / sum(drawn));
  const [shares, plain] = await Promise.all(
    [1 / 40, 1].map((mean) => fitClassifier(X, y, { weights: ofMean(mean) })),
  );
  const expected = await plain.predictProba(held.X);
  expect(distance(await shares.predictProba(held.X), expected)).toBeLessThan(1e-6);
  expect(plain.choice.lambda / shares.choice.lambda).toBeCloseTo(40, 6);
  const again = await fitClassifier(X, y, { ...shares.choice, weights: ofMean(1 / 40) });
  const loaded = await deserializeModel(await serializeModel(again));
  expect(loaded.choice).toEqual(shares.choice);
  expect(distance(await loaded.predictProba(held.X), expected)).toBeLessThan(1e-6);
});

test('heavy weights are noted, since they make the probabilities surer', async () => {
  const { X, y } = blobs();
  const notesAt = async (weight) =>
    (await fitClassifier(X, y, { weights: y.map(() => weight) })).report.notes.join();
  expect(await notesAt(1000)).toMatch(/count the 30 rows as 30,000.*divide them by their mean/);
  expect(await notesAt(2)).not.toMatch(/weights/);
  // 30²/(25² + 29·(5/29)²) is 1.4.
  const uneven = await fitClassifier(X, y, { weights: y.map((_, i) => (i ? 5 / 29 : 25)) });
  expect(uneven.report.notes.join()).toMatch(/as much as 1 equal row.*Capping/);
});

test('a record of weight 0 has no say in what its fields are', async () => {
  const { records, y } = tickets(60);
  const broken = { ...records[0], seats: 'many', extra: { nested: true } };
  const model = await fitClassifier([broken, ...records], [y[0], ...y], {
    weights: [0, ...y.map(() => 1)],
  });
  const expected = await fitClassifier(records, y);
  expect(model.fields).toEqual(expected.fields);
  expect(await model.predictProba(records)).toEqual(await expected.predictProba(records));
});

// The search sees a sample, so copies would give another. The truth is known instead.
test.each([
  ['tall', { rows: 6000, cols: 4 }, {}],
  ['sampled', { rows: 2400, cols: 1300 }, {}],
  ['hinge', { rows: 6000, cols: 4 }, { loss: 'hinge' }],
])('%s data is calibrated to the weighted population', async (_, { rows, cols }, options) => {
  const { normal } = seeded(4);
  const draw = (label) => range(cols).map((j) => (j === 0 ? label + normal() : 0.02 * normal()));
  const y = range(rows).map((i) => i % 2);
  const weights = y.map((label) => (label === 1 ? 0.4 : 1.6));
  const model = await fitClassifier(y.map(draw), y, { ...options, weights, kernel: 'linear' });
  const places = [-1, 0, 1];
  const found = await model.predictProba(places.map((x) => draw(0).fill(0).with(0, x)));
  // By Bayes' rule, for two normal laws a unit apart with prior odds of 1 to 4.
  const truth = places.map((x) => 1 / (1 + 4 * Math.exp(0.5 - x)));
  toRows(found).forEach(([, p], k) => expect(Math.abs(p - truth[k])).toBeLessThan(0.06));
});

test('large weights do not make noise look like a signal', async () => {
  for (const seed of range(8)) {
    const { normal } = seeded(seed);
    const [X, y] = [range(80).map(() => range(20).map(normal)), range(80).map((i) => i % 2)];
    const { report } = await fitClassifier(X, y, { weights: y.map(() => 100) });
    expect(report.notes.join()).toMatch(/may say nothing/);
  }
});
