import { expect } from 'vitest';
import { range, sum } from '../support/naive.js';

/** By the midpoint rule. */
export function normalCdf(x: number) {
  const density = (k) => Math.exp(-(((k + 0.5) * x) ** 2) / 2e6) / Math.sqrt(2 * Math.PI);
  return 0.5 + (x / 1000) * sum(range(1000).map(density));
}

export const holds = ({ lower, upper }, truth: number) => lower <= truth && truth <= upper;

export function expectCoverage(hits: boolean[], what: string) {
  const share = hits.filter(Boolean).length / hits.length;
  expect.soft(share, what).toBeGreaterThanOrEqual(0.9);
  expect.soft(share, what).toBeLessThanOrEqual(0.98);
}
