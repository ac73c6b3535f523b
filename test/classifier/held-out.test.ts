import fc from 'fast-check';
import { expect, test } from 'vitest';
import { heldOutScores, planHoldOut } from '../../lib/methods/classifier/held-out-scores.js';
import { prepare } from '../../lib/search/setup.js';
import { Spaces } from '../../lib/search/spaces.js';
import { encodeLabels } from '../../lib/core/encode-labels.js';
import { finish } from '../../lib/core/steps.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { build, distance, range, toDense, toRows, toSparse } from '../support/naive.js';
import { ldaScores, lessBest, sharesOf } from './oracle.js';
import { recipeNamed } from '../../lib/features/registry.js';

async function holdOut(backend, x, y, groups, lambda) {
  const labels = finish(encodeLabels(y));
  const setting = await prepare(backend, { x }, labels, { groups });
  const plan = planHoldOut(labels, setting.scope);
  const space = await new Spaces(backend, setting).linear(
    { ...recipeNamed('none'), names: { preprocess: 'none' } },
    true,
  );
  return { rows: [...plan.members], ...(await heldOutScores(space.at(lambda), plan)) };
}

onEveryEngine((backend) => {
  test('held-out scores equal refitting, for rows and groups, wide and tall', async () => {
    const problem = fc.record({
      seed: fc.nat(),
      rows: fc.integer({ min: 10, max: 30 }),
      cols: fc.constantFrom(1, 2, 4, 12, 35),
      classes: fc.integer({ min: 2, max: 4 }),
      groupSize: fc.integer({ min: 1, max: 4 }),
      lambda: fc.constantFrom(0.01, 1, 100),
      form: fc.constantFrom(toDense, toSparse),
    });
    await fc.assert(
      fc.asyncProperty(problem, async ({ seed, rows, cols, classes, groupSize, lambda, form }) => {
        const random = seeded(seed);
        const y = range(rows).map((i) => (i % (classes + 1)) % classes);
        const X = build(rows, cols, (i, j) => random.normal() + (j % classes === y[i] ? 4 : 3));
        const groups = random.shuffled(rows).map((place) => Math.floor(place / groupSize));
        const found = await holdOut(backend, form(X), y, groups, lambda);
        const keptFor = (row) => range(rows).filter((i) => groups[i] !== groups[row]);
        const possible = (row) => new Set(keptFor(row).map((i) => y[i])).size === classes;
        expect(found.rows.toSorted((a, b) => a - b)).toEqual(range(rows).filter(possible));
        const refitted = found.rows.map((row) =>
          lessBest(ldaScores(X, y, keptFor(row), lambda, sharesOf(y), [X[row]])[0]),
        );
        expect(distance(toRows(found.scores).map(lessBest), refitted)).toBeLessThan(1e-8);
      }),
      { numRuns: 40, seed: 17 },
    );
  });

  test.each([
    [70, 90, 30, 1],
    [90, 20, 27, 2],
  ])('so they do for %i×%i with %i classes', async (rows, cols, classes, groupSize) => {
    const random = seeded(rows);
    const y = range(rows).map((i) => i % classes);
    const X = build(rows, cols, (i, j) => random.normal() + Number(j % classes === y[i]));
    const groups = range(rows).map((i) => Math.floor(i / groupSize));
    const found = await holdOut(backend, toDense(X), y, groups, 3);
    for (const row of [0, rows - 1]) {
      const kept = range(rows).filter((i) => groups[i] !== groups[row]);
      const refitted = lessBest(ldaScores(X, y, kept, 3, sharesOf(y), [X[row]])[0]);
      const scores = lessBest(toRows(found.scores)[found.rows.indexOf(row)]);
      expect(distance(scores, refitted)).toBeLessThan(1e-8);
    }
  });

  // From an independent prototype in NumPy.
  test.each([
    [1, [0, -4.202071, -7.471836, 0.226427, 1.772799, 12.896194]],
    [2, [0, -5.63833, -7.344013, 0.371782, 2.22275, 12.552266]],
  ])('the worked example, in groups of %i', async (size, expected) => {
    const X = build(12, 20, (i, j) => Math.sin((i + 1) * (j + 2)) + (j % 3 === i % 3 ? 0.4 : 0));
    const [y, groups] = [range(12).map((i) => i % 3), range(12).map((i) => Math.floor(i / size))];
    const { scores, calibration, loss } = await holdOut(backend, toDense(X), y, groups, 2);
    const found = [...lessBest(toRows(scores)[0]), calibration.beta, calibration.kappa, loss];
    found.forEach((value, k) => expect(value).toBeCloseTo(expected[k], 5));
  });
});
