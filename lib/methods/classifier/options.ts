import * as is from '../../core/checks.js';
import type { Checked } from '../../core/options.js';
import { checkPriors } from '../../data/priors.js';
import { tuningChecks, type TuningOptions } from '../tuned/options.js';
import { type Loss, losses } from './losses.js';

/** The options of `fitClassifier`. None is needed. */
export interface ClassifierOptions extends TuningOptions {
  /** One for each of `model.classes`, summing to 1, or `'uniform'`. Default: the training shares. */
  priors?: ArrayLike<number> | 'uniform';
  /** `'basic'` keeps to least squares, on a matrix's columns or a text's words. Default `'full'`. */
  search?: 'full' | 'basic';
  /** Default `'auto'`, which is `'hinge'` for texts, and for records that have one. */
  loss?: 'auto' | Loss;
}

export const classifierChecks = {
  ...tuningChecks,
  priors: checkPriors,
  search: is.oneOf('full', 'basic'),
  loss: is.oneOf('auto', ...losses),
};

export type ClassifierSettings = Checked<typeof classifierChecks>;
