import * as is from '../../core/checks.js';
import { argumentError } from '../../core/errors.js';
import { readOptions } from '../../core/options.js';
import { type GroupIds, groupIds } from '../../data/groups.js';
import { svmChecks, type SvmOptions } from '../svm/fit.js';
import { svmDefaults, type SvmSettings } from '../svm/solver.js';
import { type SelectionMethod, selectionMethods } from './selection.js';

/** The options of `selectFeatures`. Those of `fitLinearSvm` apply to the SVMs that it trains. */
export interface SelectionOptions extends Omit<SvmOptions, 'weights'> {
  /** How many features to choose. For `'bss'`, more than the rank. */
  count: number;
  /** Default `'bss'`. */
  method?: SelectionMethod;
  /** For `'approximate-bss'`: the rows of the sketch, fewer than `count`. Default: half of that. */
  rank?: number;
  /** One id a row. The searches of `'discriminant'` hold rows with the same id out together. */
  groups?: GroupIds;
}

export type SelectionSettings = SelectionOptions &
  SvmSettings & { method: SelectionMethod; featureNames?: string[] };

const checks = {
  ...svmChecks,
  count: is.positiveInteger,
  method: is.oneOf(...selectionMethods),
  rank: is.positiveInteger,
  groups: groupIds,
};

export function readSelectionOptions(options: unknown): SelectionSettings {
  const given = readOptions(options, checks);
  const count = is.positiveInteger(given.count, 'count');
  const settings: SelectionSettings = { ...svmDefaults, method: 'bss', ...given, count };
  if (settings.method !== 'approximate-bss') {
    if (given.rank === undefined) return settings;
    throw argumentError('rank', "left out unless the method is 'approximate-bss'", given.rank);
  }
  const { rank = Math.max(1, Math.floor(count / 2)) } = given;
  if (count > rank) return { ...settings, rank };
  throw argumentError('count', `above the rank of the sketch, which is ${rank}`, count);
}
