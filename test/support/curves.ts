// Invented data that a ridge on raw columns reads badly.
import { seeded } from './generate.js';
import { build, range } from './naive.js';

/** Smooth noise. In class 1 a short ripple lies somewhere between `from` and `to`. */
export function ripples({ rows = 40, cols = 64, seed = 1, from = 0, to = cols } = {}) {
  const { normal, uniform } = seeded(seed);
  const y = range(rows).map((i) => i % 2);
  const X = y.map((label) => {
    const start = from + Math.floor(uniform() * (to - from - 8));
    let level = normal();
    return range(cols).map((t) => {
      level = 0.9 * level + 0.4 * normal();
      return level + (label === 1 && t >= start && t < start + 8 ? (-1) ** (t - start) : 0);
    });
  });
  return { X, y };
}

/** Counts whose rows differ a thousandfold in depth. Class 1 has more of the rare columns 3 to 5. */
export function deepCounts({ rows = 60, cols = 12, seed = 1 } = {}) {
  const { normal } = seeded(seed);
  const y = range(rows).map((i) => i % 2);
  const X = y.map((label) => {
    const depth = 8 + 2 * normal();
    const level = (j) =>
      depth + (j >= 3 && j <= 5 ? 1.2 * label + 0.4 * normal() : (j % 6) + 0.6 * normal());
    return range(cols).map((j) => Math.round(Math.exp(level(j))));
  });
  return { X, y };
}

/** Signed values with very heavy tails. Class 1 is higher in columns 3 to 5. */
export function heavyTails({ rows = 80, cols = 12, seed = 1 } = {}) {
  const { normal } = seeded(seed);
  const y = range(rows).map((i) => i % 2);
  const shift = (i, j) => (j >= 3 && j <= 5 ? 1.5 * y[i] : 0);
  return { X: build(rows, cols, (i, j) => Math.sinh(8 * (normal() + shift(i, j)))), y };
}

/** Spectra on random baselines and of random strength. The peak at column 40 is narrower in class 1. */
export function spectra({ rows = 40, cols = 80, seed = 1 } = {}) {
  const { normal, uniform } = seeded(seed);
  const y = range(rows).map((i) => i % 2);
  const X = y.map((label) => {
    const [offset, strength] = [50 * normal(), 0.1 + 10 * uniform()];
    const peak = (t) => Math.exp(-(((t - 40) / (4 - label)) ** 2));
    return range(cols).map((t) => offset + strength * (t / 20 + peak(t) + 0.02 * normal()));
  });
  return { X, y };
}
