// The options that every self-tuning method takes.
import type { CallOptions } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { argumentError } from '../../core/errors.js';
import type { FieldKind } from '../../data/field-kinds.js';
import { type GroupIds, groupIds } from '../../data/groups.js';
import { givenKinds } from '../../data/records/schema.js';
import { isRecordTable } from '../../data/records/table.js';
import { type AnyRows, areTexts } from '../../data/row-forms.js';
import { rowWeights } from '../../data/weights.js';
import { derivedNames, type Representation, representations } from '../../features/columns.js';
import { type Preprocess, recipeNames } from '../../features/registry.js';
import { type Flags, seedFlag } from '../flags.js';
import { methodChecks } from '../method.js';

/** The options that `fitClassifier` and `fitRegressor` share. */
export interface TuningOptions extends CallOptions {
  /** One id a row. Rows with the same id, such as a patient's, are held out together. */
  groups?: GroupIds;
  /** How much each row counts: a weight of 3 is three copies that are held out together, and 0 leaves the row out. Default 1. */
  weights?: ArrayLike<number>;
  /**
   * What the features are. Default `'auto'`: held-out rows choose among a matrix's columns, their ranks
   * or logarithms, and a curve's slopes or shapes. Texts get `'pieces'`: words, pairs and runs of letters.
   */
  representation?: 'auto' | Representation;
  /** For objects: what some of their fields are. Default: the values decide. */
  fields?: Readonly<Record<string, FieldKind>>;
  /** Default `'auto'`, which tries all but `'none'`. */
  preprocess?: 'auto' | Preprocess;
  /** Default `'auto'`. An `'rbf'` model is curved, and holds its training rows. */
  kernel?: 'auto' | 'linear' | 'rbf';
  /** The ridge, in the units of the preprocessed data. Default: it is searched. */
  lambda?: number;
  /** One for each column. They are kept in the model. For objects, they are the keys to use. */
  featureNames?: readonly string[];
  /** Chooses the sample and the sketch that large data is searched on, and the thresholds of shapes. Default 0. */
  seed?: number;
}

export const tuningChecks = {
  ...methodChecks,
  groups: groupIds,
  weights: rowWeights,
  representation: is.oneOf('auto', ...representations),
  fields: givenKinds,
  preprocess: is.oneOf('auto', ...recipeNames),
  kernel: is.oneOf('auto', 'linear', 'rbf'),
  lambda: is.positiveNumber,
};

export const tuningFlags: Flags = {
  representation: { value: 'NAME', help: `auto (default), ${representations.join(', ')}` },
  preprocess: { value: 'NAME', help: `auto (default), ${recipeNames.join(', ')}` },
  kernel: { value: 'NAME', help: 'auto (default), linear or rbf' },
  lambda: { value: 'X', help: 'the ridge, above 0 (default: searched)' },
  seed: seedFlag,
};

function suitableFor(X: AnyRows): { names: Representation[]; inWords: string } {
  if (areTexts(X)) return { names: ['words', 'pieces'], inWords: "'words' or 'pieces' for texts" };
  if (isRecordTable(X))
    return { names: ['columns'], inWords: "'columns' for records that are not all numbers" };
  const inWords = "'columns', 'ranks', 'logs', 'slopes' or 'shapes' where X is not texts";
  return { names: ['columns', ...derivedNames], inWords };
}

export function requireSuited(representation: Representation, X: AnyRows): void {
  const { names, inWords } = suitableFor(X);
  if (!names.includes(representation))
    throw argumentError('representation', inWords, representation, 'Leave it out.');
}
