import { callChecks, type CallOptions } from '../../backend/backend.js';
import { argumentError } from '../../core/errors.js';
import type { EncodedLabels } from '../../core/labels.js';
import {
  type Check,
  type Checked,
  isList,
  listOf,
  oneOf,
  positiveNumber,
  requireOneEach,
  seedNumber,
  text,
} from '../../core/options.js';
import { type GroupIds, groupIds } from '../../data/groups.js';
import { type Preprocess, recipeNames } from '../../features/registry.js';

/** The options of `fitClassifier`. None is needed. */
export interface ClassifierOptions extends CallOptions {
  /** One id a row. Rows with the same id, such as a patient's, are held out together. */
  groups?: GroupIds;
  /** One for each of `model.classes`, summing to 1, or `'uniform'`. Default: the training shares. */
  priors?: ArrayLike<number> | 'uniform';
  /** Default `'auto'`, which tries all but `'none'`. */
  preprocess?: 'auto' | Preprocess;
  /** Default `'auto'`. An `'rbf'` model has curved boundaries, and holds its training rows. */
  kernel?: 'auto' | 'linear' | 'rbf';
  /** The ridge, in the units of the preprocessed data. Default: it is searched. */
  lambda?: number;
  /** One for each column. They are kept in the model. For objects, they are the keys to use. */
  featureNames?: readonly string[];
  /** Chooses the sample and the sketch that large data is searched on. Default 0. */
  seed?: number;
}

const priors: Check<number[] | 'uniform'> = (value, name) => {
  if (value === 'uniform') return value;
  if (!isList(value)) throw argumentError(name, "an array of numbers or 'uniform'", value);
  const shares = listOf(positiveNumber)(value, name);
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (Math.abs(total - 1) <= 1e-5) return shares;
  throw argumentError(`The sum of ${name}`, '1', total, 'Divide them by their sum.');
};

export const classifierChecks = {
  ...callChecks,
  groups: groupIds,
  priors,
  preprocess: oneOf('auto', ...recipeNames),
  kernel: oneOf('auto', 'linear', 'rbf'),
  lambda: positiveNumber,
  featureNames: listOf(text),
  seed: seedNumber,
};

export type ClassifierSettings = Checked<typeof classifierChecks>;

type Priors = ClassifierSettings['priors'];

export function priorsFor({ counts, codes }: EncodedLabels, given: Priors): Float64Array {
  if (given === 'uniform') return new Float64Array(counts.length).fill(1 / counts.length);
  requireOneEach(given, 'priors', counts.length, 'classes');
  return Float64Array.from(counts, (count, k) => given?.[k] ?? count / codes.length);
}

/** For a fold that has only the classes at `places`. */
export function priorsAmong<Given extends Priors>(
  given: Given,
  places: readonly number[],
): Given | number[] {
  if (!Array.isArray(given)) return given;
  const total = places.reduce((sum, k) => sum + given[k], 0);
  return places.map((k) => given[k] / total);
}
