// What the tasks share when they cross-validate.
import { hasCode } from '../../core/errors.js';
import { integerBetween } from '../../core/options.js';
import { defaultFolds } from '../../rfda/tune.js';
import { asUsage, type Flags, type Values } from '../flags.js';
import type { Session } from '../session.js';
import type { Work } from './task.js';

export const foldFlags: Flags = {
  folds: { value: 'N', help: `the number of folds (default: ${defaultFolds})` },
};

/** Checks `folds`, and returns the options of training. */
export function withoutFolds({ folds, ...options }: Values): Values {
  integerBetween(2)(folds ?? defaultFolds, 'folds');
  return options;
}

export function foldCount({ data, options }: Work): number {
  const most = Math.max(2, data.X.rows);
  return asUsage(() =>
    integerBetween(2, most)(options.folds ?? Math.min(defaultFolds, most), 'folds'),
  );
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
