import { test } from 'vitest';
import { searchCases } from './cases.js';
import { expectReleasedSearch } from './searches.js';

test.each(Object.entries(searchCases))('the search chooses as released on %s', (name, make) =>
  expectReleasedSearch(name, ...make()),
);
