import { expect, onTestFinished, test } from 'vitest';
import { configure, fitMultiLabel, fitRfda } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { build, distance, toSparse } from '../support/naive.js';

test('a limit that is too tight for the exact solver gives the same model by another', async () => {
  const { X: rows, y } = blobs({ rows: 700, cols: 1500, density: 0.01, separation: 2 });
  const [X, Y] = [toSparse(rows), build(700, 3, (i, k) => Number(y[i] === k))];
  const roomy = await fitMultiLabel(X, Y);
  onTestFinished(() => configure({ memoryLimit: 2 ** 33 }));
  configure({ memoryLimit: 7e6 });
  await expectFailure(fitRfda(X, y, { solver: 'exact' }), 'TOO_LARGE', /700×1500/);
  const tight = await fitMultiLabel(X, Y);
  expect(tight.lambda).toBe(roomy.lambda);
  expect(distance(tight.embedding, roomy.embedding)).toBeLessThan(1e-5);
});
