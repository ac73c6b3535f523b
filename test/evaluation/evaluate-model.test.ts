import { describe, expect, test } from 'vitest';
import { shuffledLabels } from '../../lib/evaluation/permutations.js';
import { finish } from '../../lib/core/steps.js';
import { encodeLabels } from '../../lib/core/encode-labels.js';
import * as sketch from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { distance, range, sum, toRows, toSparse } from '../support/naive.js';
import { ripples } from '../support/curves.js';

const { evaluateModel } = sketch;
const fits = { auto: sketch.fitClassifier, rfda: sketch.fitRfda, svm: sketch.fitLinearSvm };
const { X, y } = blobs({ rows: 45, cols: 30, separation: 0.4, density: 0.8 });
const pick = (list, rows) => list && rows.map((i) => list[i]);

/** Folds by hand: each model gets nothing but its training rows. */
async function byHand(task, samples, labels, testRows, { groups = undefined, ...options } = {}) {
  const [predictions, probabilities] = [[], []];
  for (const held of testRows) {
    const rest = range(labels.length).filter((i) => !held.includes(i));
    const own = groups && task === 'auto' ? { ...options, groups: pick(groups, rest) } : options;
    const model = await fits[task](pick(samples, rest), pick(labels, rest), own);
    (await model.predict(pick(samples, held))).forEach(
      (label, i) => (predictions[held[i]] = label),
    );
    if (model.predictProba)
      toRows(await model.predictProba(pick(samples, held))).forEach(
        (row, i) => (probabilities[held[i]] = row),
      );
  }
  return { predictions, probabilities };
}

function replicatedNoise(seed: number, subjects = 24, cols = 60) {
  const random = seeded(seed);
  const centres = random.matrix(subjects, cols);
  const groups = range(3 * subjects).map((i) => Math.floor(i / 3));
  const rows = groups.map((id) => centres[id].map((value) => value + 0.2 * random.normal()));
  return { X: rows, y: groups.map((id) => id % 2), groups };
}

const texts = range(45).map(
  (i) => `word${(i * 7) % 11} only${i} ${['red', 'green', 'blue'][i % 5 ? y[i] : 0]}`,
);
const gappy = X.map((row, i) => row.map((value, j) => ((i + 3 * j) % 7 ? value : NaN)));
const pairs = range(45).map((i) => i >> 1);

describe('nothing is learnt from test rows', () => {
  test.each([
    ['gaps, scaling and the search', 'auto', gappy, {}],
    ['groups in the search', 'auto', X, { groups: pairs }],
    ['the vocabulary', 'auto', texts, {}],
    ["RFDA's scaling and λ", 'rfda', X, { standardize: true }],
    ['an SVM', 'svm', X, {}],
  ])('%s', async (_, task, samples, { groups, ...options }) => {
    const found = await evaluateModel(samples, y, { task, options, groups, folds: 3 });
    const { predictions, probabilities } = await byHand(task, samples, y, found.testRows, {
      groups,
      ...options,
    });
    expect(found.predictions).toEqual(predictions);
    expect(found.accuracy).toBe(sketch.accuracy(y, predictions));
    expect(found.balancedAccuracy).toBeCloseTo(sketch.balancedAccuracy(y, predictions), 12);
    expect(found.confusion).toEqual(sketch.confusionMatrix(y, predictions).counts);
    expect(found.baseline).toBe(23 / 45);
    if (task === 'svm')
      return expect([found.probabilities, found.logLoss, found.auc > 0.6]).toEqual([
        null,
        null,
        true,
      ]);
    expect(distance(found.probabilities, probabilities)).toBeLessThan(1e-9);
    expect(found.auc).toBeCloseTo(sketch.rocAuc(y, probabilities, found.classes), 9);
    expect(found.logLoss).toBeCloseTo(sketch.logLoss(y, probabilities, found.classes), 7);
  });
});

describe('groups', () => {
  const { X: rows, y: labels, groups } = replicatedNoise(1, 30);
  const sidesOf = (testRows) =>
    testRows.map((held) => new Set(pick(groups, held)).size * 3 - held.length);

  test('stay whole, with the classes even, in every way to split', async () => {
    for (const { testRows } of [
      await evaluateModel(rows, labels, { groups, task: 'rfda', repeats: 2 }),
      await sketch.crossValidate(rows, labels, { groups, repeats: 2 }),
    ]) {
      expect(sidesOf(testRows)).toEqual(Array(10).fill(0));
      expect(testRows.map((held) => [held.length, sum(pick(labels, held))])).toEqual(
        Array(10).fill([18, 9]),
      );
      expect(testRows.slice(0, 5)).not.toEqual(testRows.slice(5));
    }
    const { test: held } = sketch.stratifiedSplit(labels, { groups });
    expect([sidesOf([held]), held.length, sum(pick(labels, held))]).toEqual([[0], 36, 18]);
  });

  test.each(['auto', 'rfda', 'svm'])('bring replicated noise back to chance: %s', async (task) => {
    const blind = await evaluateModel(rows, labels, { task });
    expect([blind.accuracy > 0.9, blind.notes]).toEqual([
      true,
      [expect.stringMatching(/near twin.*groups/)],
    ]);
    const accuracies = [];
    for (const seed of range(8)) {
      const noise = replicatedNoise(seed);
      const { accuracy, notes } = await evaluateModel(noise.X, noise.y, {
        task,
        groups: noise.groups,
      });
      expect(notes).toEqual([]);
      accuracies.push(accuracy);
    }
    expect(Math.abs(sum(accuracies) / 8 - 0.5)).toBeLessThan(0.1);
  });

  test('independent rows get no warning', async () => {
    expect((await evaluateModel(X, y, { task: 'rfda' })).notes).toEqual([]);
  });
});

describe('permutations', () => {
  test.each([
    ['rfda', X, {}],
    ['rfda', X, { standardize: true, priors: [0.2, 0.3, 0.5] }],
    ['rfda', X.map((row) => row.slice(0, 4)), { lambda: 2 }],
    ['rfda', X, { classifier: 'knn' }],
    ['auto', gappy, {}],
    ['auto', X.map((row) => row.slice(0, 2)), { priors: 'uniform' }],
    ['auto', texts, {}],
    ['auto', ripples({ rows: y.length }).X, {}],
    ...['ranks', 'logs', 'slopes', 'shapes'].map((representation) => [
      'auto',
      gappy,
      { representation },
    ]),
  ])('on shared matrices equal refitting: %s (%#)', async (task, samples, options) => {
    const { testRows, permutation, accuracy } = await evaluateModel(samples, y, {
      task,
      options,
      folds: 3,
      permutations: 4,
      seed: 5,
    });
    const sets = finish(
      shuffledLabels(
        finish(encodeLabels(y)),
        { testRows, groups: undefined },
        { count: 4, seed: 5 },
      ),
    );
    const accuracies = [];
    for (const { codes } of sets) {
      expect(codes.toSorted()).toEqual(Int32Array.from(y).sort());
      accuracies.push(
        sketch.accuracy(
          codes,
          (await byHand(task, samples, [...codes], testRows, options)).predictions,
        ),
      );
    }
    expect(permutation).toEqual({
      accuracies,
      pValue: (1 + accuracies.filter((each) => each >= accuracy).length) / 5,
    });
  });

  test.each([
    ['rfda', 200, 'subjects'],
    ['rfda', 200, 'rows'],
    ['rfda', 200, 'visits'],
    ['auto', 40, 'subjects'],
  ])('on noise, p is about uniform: %s, %i seeds, labels for %s', async (task, seeds, unit) => {
    const found = [];
    for (const seed of range(seeds)) {
      const noise = replicatedNoise(100 + seed, 15, 20);
      const rows = unit === 'rows' ? seeded(seed).matrix(45, 20) : noise.X;
      const labels = unit === 'subjects' ? noise.y : range(45).map((i) => i % 2);
      const groups = unit === 'rows' ? undefined : noise.groups;
      found.push(
        (await evaluateModel(rows, labels, { task, groups, folds: 3, permutations: 19, seed }))
          .permutation.pValue,
      );
    }
    // Tied accuracies can only raise p, so the lower bound is the looser.
    for (const level of [0.05, 0.25, 0.5]) {
      const share = found.filter((p) => p <= level).length / seeds;
      const error = 3 * Math.sqrt((level * (1 - level)) / seeds);
      expect(share).toBeLessThan(level + error);
      expect(share).toBeGreaterThan(0.75 * level - error);
    }
  });
});

test('your own folds, repeats, sparse rows and boolean labels', async () => {
  const truth = y.map((label) => label === 0);
  const twice = await evaluateModel(toSparse(X), truth, { task: 'rfda', repeats: 2, folds: 3 });
  expect([twice.classes, sum(twice.confusion.flat())]).toEqual([[false, true], 90]);
  const own = await evaluateModel(X, truth, { task: 'rfda', testRows: twice.testRows });
  expect([own.accuracy, own.predictions]).toEqual([twice.accuracy, twice.predictions]);
  const once = await evaluateModel(X, y, { testRows: [[0, 1, 2]] });
  expect([Object.keys(once.predictions), once.probabilities.data[9]]).toEqual([
    ['0', '1', '2'],
    NaN,
  ]);
});

test('a class that a fold has never seen counts as wrong, with a note', async () => {
  const found = await evaluateModel(X, y.with(0, 9), {
    options: { priors: [0.25, 0.25, 0.25, 0.25] },
  });
  expect([found.probabilities.data[3], found.notes]).toEqual([
    0,
    [expect.stringMatching(/held out whole, such as 9/)],
  ]);
});

test.each([
  [X, { groups: y.map(() => 1) }, /one group/],
  [X, { groups: y, folds: 4 }, /at most the number of groups, 3/],
  [X, { groups: pairs, testRows: [[0]] }, /only a part of the group 0/],
  [X, { testRows: [[45]] }, /testRows\[0\]\[0\]/],
  [X, { testRows: [[0]], folds: 2 }, /testRows and folds/],
  [X, { task: 'svm', options: { lambda: 1 } }, /Unknown option "lambda"/],
  [texts, { task: 'rfda' }, /task: 'auto'/],
])('a mistake is named (%#)', (samples, options, message) =>
  expectFailure(evaluateModel(samples, y, options), 'INVALID_ARGUMENT', message),
);
