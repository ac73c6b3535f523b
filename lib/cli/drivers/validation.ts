// What the tasks share when they cross-validate.
import * as is from '../../core/checks.js';
import { describe, hasCode } from '../../core/errors.js';
import { readOptions } from '../../core/options.js';
import { defaultFolds, type FoldSettings } from '../../evaluation/design.js';
import { firstRepeat } from '../../files/layout/suspects.js';
import type { Flags, Values } from '../../methods/flags.js';
import { evaluationChecks } from '../../tasks/evaluate.js';
import type { LoadedData } from '../data.js';
import { asUsage, optionsFor } from '../flags.js';
import type { Session } from '../session.js';
import type { Work } from './driver.js';
import { positiveFlag } from './positive.js';

export const foldFlags: Flags = {
  folds: { value: 'N', help: `the number of folds (default: ${defaultFolds})` },
};

/** For the tasks that give each row one label or one number. */
export const repeatFlags: Flags = {
  ...foldFlags,
  repeats: { value: 'N', help: 'how often to deal the folds (default: 1)' },
  permutations: { value: 'N', help: 'shuffle the labels this often, for a p-value; try 999' },
};

export const classifierValidationFlags: Flags = { ...repeatFlags, positive: positiveFlag };

export function validationSettings(options: Values): FoldSettings & { permutations?: number } {
  return readOptions(optionsFor(classifierValidationFlags, options), evaluationChecks);
}

/** Checks the options of validation, and returns the others. */
export function trainingOptions(options: Values): Values {
  validationSettings(options);
  return Object.fromEntries(
    Object.entries(options).filter(([name]) => !(name in classifierValidationFlags)),
  );
}

export function foldCount({ data, options }: Work): number {
  const { X, groups, weights } = data;
  const counts = (_: unknown, row: number): boolean => weights?.[row] !== 0;
  const units = groups
    ? new Set(groups.filter(counts)).size
    : (weights?.filter(counts).length ?? X.rows);
  const most = Math.max(2, units);
  return asUsage(() =>
    is.integerBetween(2, most)(options.folds ?? Math.min(defaultFolds, most), 'folds'),
  );
}

export function noteOnRepeatedIds({ ids, groups }: LoadedData): string[] {
  const repeat = ids && !groups ? firstRepeat(ids) : undefined;
  if (repeat === undefined) return [];
  return [
    `Ids repeat, such as ${describe(repeat)}. A model that has seen one row of a subject can recognise the others, so these figures may be too high. Name the column of subjects with --groups.`,
  ];
}

/** For a report. It falls back on the training rows where the folds are too small to train on. */
export async function heldOutOr<Judged>(
  session: Session,
  heldOut: Promise<Judged>,
  onTrainingRows: () => Promise<Judged>,
): Promise<Judged> {
  try {
    return await heldOut;
  } catch (error) {
    if (!hasCode(error, 'INVALID_ARGUMENT')) throw error;
    session.note(`The report has no held-out figures: ${error.message}`);
    return onTrainingRows();
  }
}
