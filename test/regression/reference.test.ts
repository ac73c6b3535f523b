import { expect, test } from 'vitest';
import { fitRegressor } from '../../lib/index.js';
import { regressionSets, shuffledSplits } from '../support/regression-sets.js';
import { hasSharedData } from '../support/shared-data.js';
import { coverageOf, mean } from './oracle.js';

// What bench/peers/regression_sklearn.py reaches on the same splits.
const peers = { pls: 0.414, ridge: 0.396 };

test.skipIf(!hasSharedData)(
  'on six public sets the error is below that of PLS and RidgeCV, and the intervals hold',
  async () => {
    const [logErrors, covered] = [[], []];
    for (const name of Object.keys(regressionSets)) {
      for (const { train, test: held } of await shuffledSplits(name, 5)) {
        const model = await fitRegressor(train.X, train.y);
        logErrors.push(Math.log(1 - (await model.score(held.X, held.y))) / 2);
        covered.push(coverageOf(await model.predictInterval(held.X), held.y));
      }
    }
    expect(Math.exp(mean(logErrors))).toBeLessThan(Math.min(peers.pls, peers.ridge));
    expect(mean(covered)).toBeGreaterThanOrEqual(0.86);
    expect(mean(covered)).toBeLessThanOrEqual(0.95);
  },
);
