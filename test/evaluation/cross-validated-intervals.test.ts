// Cross-validation measures its folds' models, so the truth is their mean AUC on endless new rows.
import { test } from 'vitest';
import { evaluateModel, fitRfda } from '../../lib/index.js';
import { seeded } from '../support/generate.js';
import { range, sum } from '../support/naive.js';
import { expectCoverage, holds, normalCdf } from './coverage.js';

/** Unit normal features, of which the first differs between the classes by `gap`. */
function study(random, counts: number[], cols: number, gap: number, size: number) {
  const subjects = counts.flatMap((count, k) => range(count).map(() => k));
  const groups = range(subjects.length * size).map((i) => Math.floor(i / size));
  const [centres, y] = [random.matrix(subjects.length, cols), groups.map((g) => subjects[g])];
  const X = groups.map((g, i) =>
    centres[g].map((u, j) => 0.8 * u + 0.6 * random.normal() + (j === 0 ? gap * y[i] : 0)),
  );
  return { X, y, groups: size > 1 ? groups : undefined };
}

async function trueArea({ X, y }, held: number[], gap: number) {
  if (gap === 0) return 0.5;
  const rest = (list) => list.filter((_, i) => !held.includes(i));
  const { data } = (await fitRfda(rest(X), rest(y))).projection;
  const w = X[0].map((_, j) => data[2 * j + 1] - data[2 * j]);
  return normalCdf((gap * w[0]) / Math.hypot(...w) / Math.SQRT2);
}

test.each([
  { counts: [15, 15], cols: 5, size: 1 },
  { counts: [25, 25], cols: 120, size: 1 },
  { counts: [12, 68], cols: 40, size: 1 },
  { counts: [12, 12], cols: 40, size: 3 },
  { counts: [10, 30], cols: 10, size: 2 },
])(
  'the interval covers the truth for $counts subjects of $size rows and $cols features',
  async ({ counts, cols, size }) => {
    const random = seeded(cols + size);
    for (const gap of [0, 1.2, 2.4]) {
      const hits = [];
      for (let trial = 0; trial < 500; trial++) {
        const data = study(random, counts, cols, gap, size);
        const found = await evaluateModel(data.X, data.y, { task: 'rfda', groups: data.groups });
        const areas = [];
        for (const held of found.testRows) areas.push(await trueArea(data, held, gap));
        hits.push(holds(found.aucInterval, sum(areas) / areas.length));
      }
      expectCoverage(hits, `gap ${gap}`);
    }
  },
);
