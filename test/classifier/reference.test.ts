// The errors and log-loss of an independent prototype in NumPy, on fixed splits of public data.
import { describe, expect, test } from 'vitest';
import { deserializeModel, fitClassifier, serializeModel } from '../../lib/index.js';
import { classifierSets, furtherSets } from '../support/classifier-sets.js';
import { hasSharedData } from '../support/shared-data.js';
import { firstOfEach, textSets } from '../support/text-sets.js';
import { meanLogLoss } from './oracle.js';

const linear = { kernel: 'linear' };
// The JavaScript backend runs where it takes about a second.
const rows = [
  ['khan', 25, 0, 0.036, 'both'],
  ['golub', 29, 1, 0.07, 'both'],
  ['su', 40, 1, 0.064, 'both'],
  ['nakayama', 41, 12, 0.926],
  ['ORL', 160, 3, 0.081],
  ['dexter', 120, 8, 0.151, 'both'],
  ['coffee-nir', 28, 1, 0.091, 'both'],
  ['milk-nir', 88, 1, 0.015, 'both'],
  ['collagen', 293, 3, 0.027],
  ['cachexia', 40, 5, 0.392, 'both'],
  ['gastric', 56, 24, 0.966, 'both'],
  ['pregnancy-otu', 53, 14, 0.618, 'both'],
  ['GunPoint', 80, 3, 0.164, 'both'],
  ['OSULeaf', 177, 63, 0.888],
  ['sms', 2230, 36, 0.056, 'native', linear],
  ['Reuters', 3299, 100, 0.089, 'native', linear],
];

describe.skipIf(!hasSharedData)('public data', () => {
  test.each(rows)('%s', async (name, testRows, errors, loss, where, options) => {
    const { train, test: held } = await classifierSets[name]();
    expect(held.y.length).toBe(testRows);
    for (const backend of where === 'both' ? ['native', 'js'] : ['native']) {
      const fitted = await fitClassifier(train.X, train.y, {
        ...options,
        search: 'basic',
        backend,
      });
      const model = deserializeModel(serializeModel(fitted));
      const wrong = Math.round(testRows * (1 - (await model.score(held.X, held.y))));
      const found = meanLogLoss(model, await model.predictProba(held.X), held.y);
      // Close candidates may swap.
      expect(wrong).toBeLessThanOrEqual(errors + Math.max(2, errors / 10));
      expect(found).toBeLessThanOrEqual(loss + 0.05);
    }
  });
});

describe.skipIf(!hasSharedData)('the full search on public data', () => {
  test.each(rows.filter((row) => !row[5]))(
    '%s loses no more than three points, or one row',
    async (name, testRows) => {
      const { train, test: held } = await classifierSets[name]();
      const scoreOf = async (search) =>
        (await fitClassifier(train.X, train.y, { search })).score(held.X, held.y);
      const lost = Math.round(testRows * ((await scoreOf('basic')) - (await scoreOf('full'))));
      expect(lost).toBeLessThanOrEqual(Math.max(1, 0.03 * testRows));
    },
  );

  test('the further sets average at least 80.5%, and at most 0.46 of log-loss', async () => {
    const sets = Object.values(furtherSets);
    let [accuracy, loss] = [0, 0];
    for (const load of sets) {
      const { train, test: held } = await load();
      const model = await fitClassifier(train.X, train.y, { groups: train.groups });
      accuracy += (await model.score(held.X, held.y)) / sets.length;
      loss += meanLogLoss(model, await model.predictProba(held.X), held.y) / sets.length;
    }
    expect(accuracy).toBeGreaterThanOrEqual(0.805);
    expect(loss).toBeLessThanOrEqual(0.46);
  });
});

describe.skipIf(!hasSharedData)('public texts', () => {
  test.each([
    ['banking77', 0.915, 0.35],
    ['clinc150', 0.911, 0.42],
    ['chinese-waimai', 0.901, 0.27],
    ['sst2', 0.83, 0.4],
  ])('%s', async (name, accuracy, loss) => {
    const { train, test: held } = textSets[name]();
    const bytes = serializeModel(await fitClassifier(train.X, train.y));
    const model = deserializeModel(bytes);
    expect(bytes.length).toBeLessThan(15e6);
    expect(await model.score(held.X, held.y)).toBeGreaterThanOrEqual(accuracy - 0.005);
    expect(meanLogLoss(model, await model.predictProba(held.X), held.y)).toBeLessThanOrEqual(
      loss + 0.05,
    );
  });

  test('sms is no worse than with the basic search, which has 36 errors', async () => {
    const { train, test: held } = await classifierSets.sms();
    const model = await fitClassifier(train.X, train.y);
    expect(await model.score(held.X, held.y)).toBeGreaterThanOrEqual(1 - 36 / 2230);
  });

  // The accuracies are those of `fit` in bench/peers/texts_sklearn.py, with pieces.
  test.each([
    [5, 0.6082],
    [10, 0.7098],
    [20, 0.8023],
  ])('%i examples of each class of banking77', async (count, ofLinearSvc) => {
    const { train, test: held } = textSets.banking77();
    const few = firstOfEach(train, count);
    const ranked = await (await fitClassifier(few.X, few.y)).rank(held.X, 1);
    const guesses = ranked.map(([best], i) => ({ ...best, isRight: best.label === held.y[i] }));
    const shareRight = (some) => some.filter(({ isRight }) => isRight).length / some.length;
    const given80 = guesses.filter(({ probability }) => Math.abs(probability - 0.8) < 0.05);
    expect(shareRight(guesses)).toBeGreaterThanOrEqual(ofLinearSvc);
    expect(Math.abs(shareRight(given80) - 0.8)).toBeLessThanOrEqual(0.1);
  });
});
