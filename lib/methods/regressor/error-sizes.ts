// From the errors of held-out rows to the half-width of an interval, as in conformal prediction.
import { countingUp } from '../../core/matrix.js';
import type { Measurements } from '../../core/measurements.js';
import { firstAbove } from '../../core/weighted-median.js';

/** A few thousand absolute errors at most. */
export interface ErrorSizes {
  /** Rising. */
  sizes: Float64Array;
  /** For each, the share of the rows' weight that it and the smaller ones hold. */
  shares: Float64Array;
  /** How many independent draws they are: their groups, or fewer under uneven weights. */
  draws: number;
}

// A share that is reached but for rounding is reached.
const rounding = 1e-12;

export function errorSizes({ values, weights }: Measurements, draws: number): ErrorSizes {
  const all = values.map(Math.abs);
  const order = weights && countingUp(all.length).sort((a, b) => all[a] - all[b]);
  let sum = 0;
  const shares = all
    .map((_, k) => (sum += order ? weights.each[order[k]] : 1))
    .map((upTo) => upTo / sum);
  return { sizes: all.sort(), shares, draws };
}

/** For n rows of equal weight, it is the ⌈level·(n + 1)⌉-th smallest error. */
export function halfWidth({ sizes, shares, draws }: ErrorSizes, level: number): number {
  const place = firstAbove(shares, (level * (draws + 1)) / draws - rounding);
  if (place < sizes.length) return sizes[place];
  // One new error in draws + 1 passes the largest. Beyond it, errors are taken to thin out exponentially.
  const mean = sizes.reduce(
    (sum, size, k) => sum + size * (shares[k] - (k > 0 ? shares[k - 1] : 0)),
    0,
  );
  return sizes[sizes.length - 1] - mean * Math.log((1 - level) * (draws + 1));
}
