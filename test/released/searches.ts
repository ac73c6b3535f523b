import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { fitClassifier } from '../../lib/index.js';

const recorded = JSON.parse(
  readFileSync(new URL('ad9579b/searches.json', import.meta.url), 'utf8'),
);

// Engines differ in whether they take a large Gram matrix to four digits or to all.
const nearChoice = ({ preprocess, kernel, lambda }) => ({
  preprocess,
  kernel,
  lambda: expect.toSatisfy((found) => Math.abs(found / lambda - 1) < 1e-3),
});

/** Expects the choice of ad9579b, and every candidate that it tried. */
export async function expectReleasedSearch(name, X, y, options) {
  const { choice, report } = await fitClassifier(X, y, { ...options, search: 'basic' });
  expect(choice).toEqual(nearChoice(recorded[name].choice));
  expect(report.candidates).toMatchObject(
    recorded[name].candidates.map(([preprocess, kernel, lambda, logLoss]) => ({
      ...nearChoice({ preprocess, kernel, lambda }),
      logLoss: expect.closeTo(logLoss, 2),
    })),
  );
}
