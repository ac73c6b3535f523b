// Summaries of a few thousand values at most. A whole weight k counts as k copies.
import { countingUp } from '../../../core/matrix.js';
import type { RowWeights } from '../../../core/weights.js';
import type { SignScale } from './signs.js';

// Held-out rows may all look alike. No sign is taken to be steadier than this.
const leastSpread = 0.01;
// Nor than this over their number: each had a part in the scalings and the priors, which moves its signs so much.
const ownInfluence = 2;

/** At `count` evenly spaced levels. */
export function quantilesOf(
  values: Float64Array,
  weights: RowWeights | undefined,
  count: number,
): Float64Array {
  const { length } = values;
  const order = weights && countingUp(length).sort((a, b) => values[a] - values[b]);
  const [sorted, total] = [values.toSorted(), weights?.total ?? length];
  const quantiles = new Float64Array(count);
  for (let level = 0, taken = 0, below = 0; level < count; level++) {
    for (; below * count < (level + 0.5) * total && taken < length; taken++)
      below += order ? weights.each[order[taken]] : 1;
    quantiles[level] = sorted[taken - 1];
  }
  return quantiles;
}

export function meanOf(values: Float64Array, weights: RowWeights | undefined): number {
  const total = weights?.total ?? values.length;
  let mean = 0;
  for (let i = 0; i < values.length; i++) mean += ((weights?.each[i] ?? 1) / total) * values[i];
  return mean;
}

export function scaleOf(signs: Float64Array, weights: RowWeights | undefined): SignScale {
  const mean = meanOf(signs, weights);
  const count = Math.max(signs.length, weights?.total ?? 0);
  const squares = signs.map((sign) => (sign - mean) ** 2);
  return {
    // Adding 0 turns −0, which JSON would not keep, into 0.
    centre: quantilesOf(signs, weights, 1)[0] + 0,
    spread: Math.max(leastSpread, ownInfluence / count, Math.sqrt(meanOf(squares, weights))),
  };
}
