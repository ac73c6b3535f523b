import { describe, expect, test } from 'vitest';
import { openOperator } from '../../lib/operator/open.js';
import { openPath, openRowPath } from '../../lib/ridge/open-path.js';
import { leftOutFits, minus, naiveFit } from '../multilabel/oracle.js';
import { onEveryEngine } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { centered, distance, times, toDense, toSparse, transpose } from '../support/naive.js';

const shapes = [
  [9, 20],
  [20, 5],
];
const cases = shapes.flatMap((shape) =>
  [toDense, toSparse].flatMap((form) => [true, false].map((center) => [...shape, center, form])),
);

onEveryEngine((backend) => {
  const open = (x, center = true) => openOperator(backend, x, { center, standardize: false });

  describe.each(cases)('%i×%i, centred: %s (%#)', (rows, cols, center, form) => {
    const random = seeded(rows);
    const [X, Y] = [random.matrix(rows, cols), random.matrix(rows, 3)];
    const targets = toDense(center ? centered(Y) : Y);

    test('one path gives the held-out residuals of refitting, at every λ', async () => {
      const path = await openPath(await open(form(X), center));
      const moments = await path.momentsOf(targets);
      for (const lambda of [30, 0.01, 1]) {
        const residuals = await (await path.at(lambda)).leftOutResiduals(targets, moments);
        const expected = minus(Y, leftOutFits(X, Y, { lambda, center }));
        expect(distance(residuals, expected)).toBeLessThan(1e-9);
      }
    });

    test('the coefficients of the rows give the weights', async () => {
      const operator = await open(form(X), center);
      const path = await openRowPath(operator);
      const f = await path.coefficients(await path.factor(0.5), targets);
      const { V } = naiveFit(X, Y, { lambda: 0.5, center });
      expect(distance(await operator.transposeTimes(f), V)).toBeLessThan(1e-9);
    });
  });

  test('nobody else can spoil the matrix, and a path that gave it up says so', async () => {
    const X = seeded(1).matrix(6, 9);
    const operator = await open(toDense(X));
    const path = await openRowPath(operator);
    (await path.serving(operator).rowGram()).data.fill(NaN);
    await path.at(2);
    const gram = times(centered(X), transpose(centered(X)));
    expect(distance(await path.copy(), gram)).toBeLessThan(1e-12);
    await path.factor(2, { inPlace: true });
    await expect(path.at(2)).rejects.toThrow(/given up/);
  });
});
