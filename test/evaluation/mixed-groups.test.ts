// Permutation tests where some groups hold several labels.
import { expect, test } from 'vitest';
import { evaluateModel } from '../../lib/index.js';
import { seeded } from '../support/generate.js';
import { range } from '../support/naive.js';

/** Twenty subjects, whose rows are alike. `strays` of them have one row of the other label. */
function subjects({ strays, sizeOf, signal = 1.5, seed = 1 }) {
  const random = seeded(seed);
  const [X, y, groups] = [[], [], []];
  for (const [g, own] of random.matrix(20, 20).entries())
    for (const k of range(sizeOf(g))) {
      X.push(own.map((value) => value + signal * (g % 2) + 0.2 * random.normal()));
      y.push((g + Number(g < strays && k === 1)) % 2);
      groups.push(g);
    }
  return { X, y, groups };
}

const judge = ({ X, y, groups }, more = {}) =>
  evaluateModel(X, y, { task: 'rfda', groups, permutations: 99, ...more });

test.each([
  ['none', 0, () => 4],
  ['one', 1, () => 4],
  ['one, where all sizes differ', 1, (g) => 3 + g],
  ['half', 10, () => 6],
  ['all', 20, () => 6],
])('a real signal shows, if the groups of mixed labels are %s', async (_, strays, sizeOf) => {
  const { permutation, notes } = await judge(subjects({ strays, sizeOf }), {
    options: { lambda: 100 },
  });
  expect(permutation.pValue).toBeLessThanOrEqual(0.02);
  expect(notes).toEqual([]);
});

test('a signal shows where only the groups of one class are mixed', async () => {
  const { X, y, groups } = subjects({ strays: 20, sizeOf: () => 6 });
  const labels = y.map((label, i) => (groups[i] % 2 ? label : 0));
  const { permutation } = await judge({ X, y: labels, groups }, { options: { lambda: 100 } });
  expect(permutation.pValue).toBeLessThanOrEqual(0.02);
});

test('a signal within pairs shows, though every pair has the same labels', async () => {
  const random = seeded(2);
  const y = range(40).map((i) => i % 2);
  const X = random.matrix(40, 10).map((row, i) => row.map((value) => value + 1.5 * y[i]));
  expect((await judge({ X, y, groups: y.map((_, i) => i >> 1) })).permutation.pValue).toBe(0.01);
});

test('a note says when groups have no other to trade with', async () => {
  const { notes } = await judge(subjects({ strays: 20, sizeOf: (g) => 3 + g }));
  expect(notes).toEqual([expect.stringMatching(/shuffled only within them/)]);
});

test.each([
  [1, () => 4],
  [10, (g) => 3 + (g % 3)],
  [20, () => 4],
])('on noise, p is not too small: %i mixed groups', async (strays, sizeOf) => {
  const found = [];
  for (const seed of range(120)) {
    const noise = subjects({ strays, sizeOf, signal: 0, seed: 1000 * seed });
    found.push((await judge(noise, { permutations: 19, folds: 3, seed })).permutation.pValue);
  }
  for (const level of [0.05, 0.25]) {
    const share = found.filter((p) => p <= level).length / found.length;
    expect(share).toBeLessThan(level + 3 * Math.sqrt((level * (1 - level)) / found.length));
  }
});
