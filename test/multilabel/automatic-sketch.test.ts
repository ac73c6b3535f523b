import { expect, it, vi } from 'vitest';
import { fitMultiLabel } from '../../lib/index.js';
import { build } from '../support/naive.js';
import { naiveFit, tagged } from './oracle.js';

// Small data stands in for the gigabytes at which a sketch is chosen.
vi.mock('../../lib/methods/multilabel/leave-one-out.js', () => ({
  leaveOneOutIsAffordable: () => false,
}));

it('sketches tall data by itself, unless it is told not to', async () => {
  const { X, Y } = tagged(5000, 12);
  const { report, lambda } = await fitMultiLabel(X, Y);
  expect(report).toMatchObject({
    tuning: 'validation',
    sketch: { kind: 'countsketch', size: 512 },
  });
  expect(report.objective / naiveFit(X, Y, { lambda }).objective).toBeLessThan(1.05);
  expect((await fitMultiLabel(X, Y, { sketch: false })).report.sketch).toBeNull();
});

it('solves exactly where its own sketch has merged rows that matter', async () => {
  const X = build(4200, 16, (i, j) => Number(i === j));
  const options = { lambda: 1e-3, threshold: 0.5, center: false };
  let fallbacks = 0;
  for (let seed = 0; seed < 20; seed++) {
    const { report } = await fitMultiLabel(X, X, { ...options, seed });
    expect(report.objective).toBeCloseTo(16 * (1e-3 / 1.001) ** 2, 8);
    if (!report.sketch) fallbacks++;
  }
  expect(fallbacks).toBeGreaterThan(0);
});
