import { expect, test } from 'vitest';
import { fitMultiLabel, fitRfda } from '../../lib/index.js';
import { backends } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { distance } from '../support/naive.js';
import { naiveDualProjection } from '../support/rfda-oracle.js';

// Fits reuse the memory of finished Gram matrices of their size.
test.each(backends)(
  '%s: a multi-label fit leaves no memory for two fits to share',
  async (backend) => {
    const order = 30;
    const tall = blobs({ rows: 400, cols: order, classes: 3 });
    const Y = tall.y.map((label) => [...new Set(tall.y)].map((each) => Number(each === label)));
    const wide = [200, 250, 300, 350].map((cols) => blobs({ rows: order, cols, classes: 3 }));
    await fitMultiLabel(tall.X, Y, { backend, sketch: { size: 200 } });
    const models = await Promise.all(
      wide.map(({ X, y }) => fitRfda(X, y, { backend, solver: 'exact', lambda: 10 })),
    );
    wide.forEach(({ X, y }, k) => {
      expect(distance(models[k].projection, naiveDualProjection(X, y, 10))).toBeLessThan(1e-6);
    });
  },
);
