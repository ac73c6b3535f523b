import { describe, test } from 'vitest';
import { classifierSets } from '../support/classifier-sets.js';
import { toRows } from '../support/naive.js';
import { hasSharedData } from '../support/shared-data.js';
import { withMeansOf } from './raw-fill.js';
import { expectReleasedSearch } from './searches.js';

describe.skipIf(!hasSharedData)('public data', () => {
  test.each(Object.keys(classifierSets))('the search chooses as released on %s', async (name) => {
    const { train } = await classifierSets[name]();
    const X = name === 'gastric' ? withMeansOf(toRows(train.X))(toRows(train.X)) : train.X;
    await expectReleasedSearch(name, X, train.y, {});
  });
});
