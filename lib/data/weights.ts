// How much each row counts. A weight of 3 is three copies that are held out together, and 0 is none.
import * as is from '../core/checks.js';
import { argumentError, invalidArgument } from '../core/errors.js';
import { placesWhere } from '../core/matrix.js';
import { type Check, isList } from '../core/options.js';
import type { Steps } from '../core/steps.js';
import type { RowWeights } from '../core/weights.js';

// Beyond these, sums of squares over the weighted rows could overflow or vanish.
const [leastTotal, mostTotal] = [1e-30, 1e30];

/** A checked copy, of which all may be 0. */
export const weightsOrZeros: Check<Float64Array> = (value, name) => {
  if (!isList(value)) throw argumentError(name, 'an array with one number for each row', value);
  const weights = new Float64Array(value.length);
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    const given = value[i];
    const weight = typeof given === 'bigint' ? Number(given) : given;
    const isPlain = typeof weight === 'number' && weight >= 0 && weight < Infinity;
    total += weights[i] = isPlain ? weight : is.nonNegativeNumber(weight, `${name}[${i}]`);
  }
  if (total === 0 || (total >= leastTotal && total <= mostTotal)) return weights;
  throw invalidArgument(
    `${name} sum to ${total}, too extreme to compute with. Divide them by their mean.`,
  );
};

/** A checked copy. `readTrainingSet` checks that there is one a row. */
export const rowWeights: Check<Float64Array> = (value, name) => {
  const weights = weightsOrZeros(value, name);
  if (weights.length === 0 || weights.some((weight) => weight > 0)) return weights;
  throw invalidArgument(
    `All of ${name} are 0, which leaves no row to learn from. Give some rows a positive weight.`,
  );
};

/** The rising rows whose weight is not 0. */
export function rowsWithWeight(weights: Float64Array): Steps<Int32Array> {
  return placesWhere(weights.length, (row) => weights[row] > 0);
}

/** For what counts rows, such as a vote or a calibration: weights whose mean is below 1 are taken for shares, and raised to it. */
export function asCopies({ each, total }: RowWeights): Float64Array {
  return total >= each.length ? each : each.map((weight) => weight * (each.length / total));
}
