// The errors and log-loss of an independent prototype in NumPy, on fixed splits of public data.
import { describe, expect, test } from 'vitest';
import { deserializeModel, fitClassifier, serializeModel } from '../../lib/index.js';
import { classifierSets } from '../support/classifier-sets.js';
import { hasSharedData } from '../support/shared-data.js';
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
      const fitted = await fitClassifier(train.X, train.y, { ...options, backend });
      const model = deserializeModel(serializeModel(fitted));
      const wrong = Math.round(testRows * (1 - (await model.score(held.X, held.y))));
      const found = meanLogLoss(model, await model.predictProba(held.X), held.y);
      // Close candidates may swap.
      expect(wrong).toBeLessThanOrEqual(errors + Math.max(2, errors / 10));
      expect(found).toBeLessThanOrEqual(loss + 0.05);
    }
  });
});
