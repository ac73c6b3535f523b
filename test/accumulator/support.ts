import { expect } from 'vitest';
import { createAccumulator, deserializeModel, fitRfda, serializeModel } from '../../lib/index.js';
import { distance } from '../support/naive.js';

export const reloaded = (rows) => deserializeModel(serializeModel(rows));

export async function holding(X, y, options?) {
  const rows = createAccumulator();
  await rows.add(X, y, options);
  return rows;
}

/** Expects the model that `fitRfda` makes of the rows, whose weights may be among the options. */
export async function expectModelOf(rows, { X, y }, { weights = undefined, ...options } = {}) {
  const found = await rows.fit(options);
  const expected = await fitRfda(X, y, { ...options, weights, tolerance: 1e-9 });
  expect(found.classes).toEqual(expected.classes);
  expect(found.lambda / expected.lambda).toBeCloseTo(1, 6);
  expect(distance(found.projection, expected.projection)).toBeLessThan(1e-6);
  expect(distance(await found.predictProba(X), await expected.predictProba(X))).toBeLessThan(1e-6);
  return found;
}
