// The intervals, against truths that are known in closed form.
import { describe, expect, test } from 'vitest';
import { finish } from '../../lib/core/steps.js';
import { figuresOf } from '../../lib/evaluation/figures.js';
import { evaluateModel, rocAuc } from '../../lib/index.js';
import { blobs, seeded } from '../support/generate.js';
import { range, sum } from '../support/naive.js';
import { expectCoverage, holds, normalCdf } from './coverage.js';

/** Scores of unit variance whose class means are `gap` apart. A group has 1 to 7 rows, if `likeness` is given. */
function scored(random, counts: number[], gap: number, likeness?: number) {
  const [truth, groups, rows] = [[], [], []];
  counts.forEach((count, k) => {
    for (let g = 0; g < count; g++) {
      const [id, shared] = [(groups.at(-1) ?? -1) + 1, counts.map(random.normal)];
      const [size, rho] = likeness ? [1 + Math.floor(7 * random.uniform()), likeness] : [1, 0];
      for (let i = 0; i < size; i++) {
        const noise = shared.map((u) => Math.sqrt(rho) * u + Math.sqrt(1 - rho) * random.normal());
        const two = [0, noise[1] + (k - 0.5) * gap];
        rows.push(counts.length === 2 ? two : noise.map((v, j) => v + (j === k ? gap : 0)));
        truth.push(k);
        groups.push(id);
      }
    }
  });
  return {
    rows: [...truth.keys()],
    truth: Int32Array.from(truth),
    winners: Int32Array.from(rows, (row) => row.indexOf(Math.max(...row))),
    groups: likeness ? Int32Array.from(groups) : undefined,
    margins: { rows: rows.length, cols: counts.length, data: Float64Array.from(rows.flat()) },
  };
}

const figures = (round) => finish(figuresOf([round], round.margins.cols));

describe.each([
  ['single rows', undefined],
  ['groups of rows that are alike', 0.7],
  ['groups of rows that are hardly alike', 0.1],
])('for one model on %s', (_, likeness) => {
  test.each([[[10, 10]], [[8, 56]], [[60, 60]], [[6, 6, 6, 6, 6]]])(
    'the intervals of %j cover the truth',
    (counts) => {
      const random = seeded(sum(counts));
      // AUCs of 0.5, 0.75 and 0.92.
      for (const gap of [0, 0.95, 2]) {
        const found = range(700).map(() => figures(scored(random, counts, gap, likeness)));
        expectCoverage(
          found.map((f) => holds(f.aucInterval, normalCdf(gap / Math.SQRT2))),
          `AUC, gap ${gap}`,
        );
        if (counts.length === 2)
          expectCoverage(
            found.map((f) => holds(f.accuracyInterval, normalCdf(gap / 2))),
            `accuracy, gap ${gap}`,
          );
      }
    },
  );
});

test('with many groups, the interval is that of a bootstrap of whole groups', () => {
  const random = seeded(3);
  const round = scored(random, [120, 180], 1, 0.8);
  const members = range(300).map((g) => round.rows.filter((i) => round.groups[i] === g));
  const areas = range(1500)
    .map(() => members.flatMap(() => members[Math.floor(300 * random.uniform())]))
    .map((rows) =>
      rocAuc(
        rows.map((i) => round.truth[i]),
        rows.map((i) => round.margins.data[2 * i + 1]),
        [0, 1],
      ),
    )
    .sort((a, b) => a - b);
  const { lower, upper } = figures(round).aucInterval;
  expect(Math.abs(lower - areas[37])).toBeLessThan(0.008);
  expect(Math.abs(upper - areas[1462])).toBeLessThan(0.008);
});

test("70 right of 70 gives Wilson's interval, and copies of the rows do not narrow it", () => {
  const round = scored(seeded(1), [35, 35], 30);
  const once = figures(round);
  expect(once.accuracyInterval.lower).toBeCloseTo(70 / (70 + 1.96 ** 2), 4);
  expect([once.accuracyInterval.upper, once.auc, once.aucInterval.upper]).toEqual([1, 1, 1]);
  expect(once.aucInterval.lower).toBeLessThan(0.97);
  const heavy = figures({ ...round, weights: new Float64Array(70).fill(1000) });
  expect(heavy.aucInterval.lower).toBeCloseTo(once.aucInterval.lower, 9);
  expect(heavy.accuracyInterval.lower).toBeCloseTo(once.accuracyInterval.lower, 9);
});

test('repeats do not narrow the intervals', async () => {
  const { X, y } = blobs({ rows: 60, cols: 40, separation: 0.25 });
  const [once, often] = await Promise.all(
    [1, 10].map((repeats) => evaluateModel(X, y, { task: 'rfda', repeats })),
  );
  for (const name of ['aucInterval', 'accuracyInterval']) {
    const [a, b] = [once, often].map((found) => found[name].upper - found[name].lower);
    expect(b / a).toBeGreaterThan(0.85);
  }
});

test('a model without scores has no interval of the AUC', async () => {
  const { X, y } = blobs();
  const { auc, aucInterval, accuracy, accuracyInterval } = await evaluateModel(X, y, {
    task: 'subspace',
  });
  expect([auc, aucInterval, holds(accuracyInterval, accuracy)]).toEqual([null, null, true]);
});
