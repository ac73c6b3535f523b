// How common each class is where a model will be used.
import * as is from '../core/checks.js';
import { argumentError } from '../core/errors.js';
import type { EncodedLabels } from '../core/labels.js';
import { type Check, isList, requireOneEach } from '../core/options.js';
import { classSizes } from '../core/weights.js';

export type Priors = number[] | 'uniform';

export const checkPriors: Check<Priors> = (value, name) => {
  if (value === 'uniform') return value;
  if (!isList(value)) throw argumentError(name, "an array of numbers or 'uniform'", value);
  const shares = is.listOf(is.positiveNumber)(value, name);
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (Math.abs(total - 1) <= 1e-5) return shares;
  throw argumentError(`The sum of ${name}`, '1', total, 'Divide them by their sum.');
};

/** One for each class. Given priors are those of all rows, of whose classes a fold may lack some. */
export function priorsFor(labels: EncodedLabels, given?: Priors): Float64Array {
  const { counts, whole } = labels;
  if (!given) {
    const { sizes, total } = classSizes(labels);
    return sizes.map((size) => size / total);
  }
  if (given === 'uniform') return new Float64Array(counts.length).fill(1 / counts.length);
  requireOneEach(given, 'priors', whole?.count ?? counts.length, 'classes');
  if (!whole) return Float64Array.from(given);
  const total = whole.places.reduce((sum, k) => sum + given[k], 0);
  return Float64Array.from(whole.places, (k) => given[k] / total);
}
