// The sample that large data is searched on must hold more than one class.
import { expect, test } from 'vitest';
import { encodeLabels } from '../../lib/core/encode-labels.js';
import { finish } from '../../lib/core/steps.js';
import { readGroups } from '../../lib/data/groups.js';
import { fitClassifier } from '../../lib/index.js';
import { calibrationRows, chooseScope } from '../../lib/search/scope.js';
import { seeded } from '../support/generate.js';
import { build, range } from '../support/naive.js';

test('8,000 rows in 20 groups, with labels in turn, are searched', async () => {
  const random = seeded(1);
  const y = range(8000).map((i) => i % 2);
  const X = build(8000, 10, (i, j) => random.normal() + (j === 0 ? 2 * y[i] : 0));
  const { report } = await fitClassifier(X, y, { groups: y.map((_, i) => Math.floor(i / 400)) });
  // The best possible is Φ(1), or 84%.
  expect(report.candidates[0].accuracy).toBeCloseTo(0.84, 1);
  expect(report.notes).toEqual([
    expect.stringMatching(/on a sample of 2,000 rows/),
    expect.stringMatching(/^Did not try/),
  ]);
});

test.each([
  ['four labels in turn', 8000, (i) => i % 4, (i) => Math.floor(i / 400), 4],
  ['a rare class', 60_000, (i) => Number(i % 10_000 === 7), (i) => i, 2],
  ['a rare class that opens no group', 60_000, (i) => Number(i % 10_000 === 7), (i) => i >> 1, 2],
  [
    'huge groups of one label each',
    8000,
    (i) => Math.floor(i / 1000) % 2,
    (i) => Math.floor(i / 1000),
    2,
  ],
])('%s: every sample holds the classes', (_, rows, labelOf, groupOf, classes) => {
  const y = range(rows).map(labelOf);
  const labels = finish(encodeLabels(y));
  const groups = finish(readGroups(range(rows).map(groupOf), rows));
  const classesIn = (some) => new Set(Array.from(some, (row) => y[row])).size;
  for (const seed of range(4)) {
    for (const cols of [10, 100_000]) {
      const scope = finish(
        chooseScope({ rows, cols }, groups, labels, { seed, needsAllRows: false }),
      );
      expect(classesIn(scope.scored.map((place) => scope.rows[place]))).toBe(classes);
      expect(scope.scored.length).toBeLessThan(2200);
    }
    expect(classesIn(finish(calibrationRows(groups, labels, seed)))).toBe(classes);
  }
});
