import type { CallOptions } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import type { Checked } from '../../core/options.js';
import type { FieldKind } from '../../data/field-kinds.js';
import { type GroupIds, groupIds } from '../../data/groups.js';
import { checkPriors } from '../../data/priors.js';
import { givenKinds } from '../../data/records/schema.js';
import { rowWeights } from '../../data/weights.js';
import { type Representation, representations } from '../../features/columns.js';
import { type Preprocess, recipeNames } from '../../features/registry.js';
import { methodChecks } from '../method.js';

export const losses = ['squared', 'hinge'] as const;
export type Loss = (typeof losses)[number];

/** The options of `fitClassifier`. None is needed. */
export interface ClassifierOptions extends CallOptions {
  /** One id a row. Rows with the same id, such as a patient's, are held out together. */
  groups?: GroupIds;
  /** How much each row counts: a weight of 3 is three copies that are held out together, and 0 leaves the row out. Default 1. */
  weights?: ArrayLike<number>;
  /** One for each of `model.classes`, summing to 1, or `'uniform'`. Default: the training shares. */
  priors?: ArrayLike<number> | 'uniform';
  /** `'basic'` keeps to least squares, on a matrix's columns or a text's words. Default `'full'`. */
  search?: 'full' | 'basic';
  /**
   * What the features are. Default `'auto'`: held-out rows choose among a matrix's columns, their ranks
   * or logarithms, and a curve's slopes or shapes. Texts get `'pieces'`: words, pairs and runs of letters.
   */
  representation?: 'auto' | Representation;
  /** Default `'auto'`, which is `'hinge'` for texts, and for records that have one. */
  loss?: 'auto' | Loss;
  /** For objects: what some of their fields are. Default: the values decide. */
  fields?: Readonly<Record<string, FieldKind>>;
  /** Default `'auto'`, which tries all but `'none'`. */
  preprocess?: 'auto' | Preprocess;
  /** Default `'auto'`. An `'rbf'` model has curved boundaries, and holds its training rows. */
  kernel?: 'auto' | 'linear' | 'rbf';
  /** The ridge, in the units of the preprocessed data. Default: it is searched. */
  lambda?: number;
  /** One for each column. They are kept in the model. For objects, they are the keys to use. */
  featureNames?: readonly string[];
  /** Chooses the sample and the sketch that large data is searched on, and the thresholds of shapes. Default 0. */
  seed?: number;
}

export const classifierChecks = {
  ...methodChecks,
  groups: groupIds,
  weights: rowWeights,
  priors: checkPriors,
  search: is.oneOf('full', 'basic'),
  representation: is.oneOf('auto', ...representations),
  loss: is.oneOf('auto', ...losses),
  fields: givenKinds,
  preprocess: is.oneOf('auto', ...recipeNames),
  kernel: is.oneOf('auto', 'linear', 'rbf'),
  lambda: is.positiveNumber,
};

export type ClassifierSettings = Checked<typeof classifierChecks>;
