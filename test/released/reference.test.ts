import { describe, test } from 'vitest';
import { classifierSets } from '../support/classifier-sets.js';
import { hasSharedData } from '../support/shared-data.js';
import { expectReleasedSearch } from './searches.js';

describe.skipIf(!hasSharedData)('public data', () => {
  test.each(Object.keys(classifierSets))('the search chooses as released on %s', async (name) => {
    const { train } = await classifierSets[name]();
    await expectReleasedSearch(name, train.X, train.y, {});
  });
});
