// What a user should know of a fit, in sentences.
import type { Measurements } from '../../core/measurements.js';
import { counted } from '../../core/printable.js';
import { clearlyGains } from '../../search/objective.js';
import type { Note, Wording } from '../tuned/notes.js';
import type { ErrorSizes } from './error-sizes.js';
import type { RegressionJudgement } from './objective.js';

export const wording: Wording = { answers: 'intervals', flaw: 'too narrow', fallback: 'the mean' };

// With fewer, a 90% interval is as wide as the largest error, or wider.
const fewestDraws = 19;
// No instrument is so exact that the others predict it to this share of its deviation.
const suspectError = 1e-3;

// So often a value recurs, on average, if rows are replicates. Beyond that it is a score on a short scale.
const replicates = { fewest: 1.6, most: 13 };
const glancedRows = 2000;

function hasTwoValues({ values }: Measurements): boolean {
  const other = values.find((value) => value !== values[0]);
  return values.length > 4 && values.every((value) => value === values[0] || value === other);
}

/** Replicates share their measurement. This is far cheaper to see than that their rows are alike. */
export function mayBeReplicated({ values }: Measurements): boolean {
  const distinct = new Set(values.subarray(0, glancedRows)).size;
  const repeats = Math.min(values.length, glancedRows) / distinct;
  return repeats > replicates.fewest && repeats <= replicates.most;
}

/** `judged` and `errors` are undefined if no rows could be held out. */
export function notesOnTargets(
  y: Measurements,
  deviation: number,
  { judged, errors }: { judged?: RegressionJudgement; errors?: ErrorSizes },
): Note[] {
  const draws = Math.round(errors?.draws ?? Infinity);
  return [
    hasTwoValues(y) &&
      'y has only two values. If they are classes, use fitClassifier (--task auto).',
    !judged
      ? 'Too few rows or groups could be held out. The settings are untested, and the intervals only show how much y varies.'
      : !clearlyGains(-judged.loss) &&
        'Held-out rows were predicted little better than by the mean of y. The features may say nothing about it, or the rows are too few to show it.',
    draws < fewestDraws &&
      `The intervals rest on the errors of only ${counted(draws, 'independent row or group', 'independent rows or groups')}, so they are rough.`,
    judged &&
      judged.rmse < suspectError * deviation &&
      'Held-out rows were predicted almost exactly. Check that no feature is y in another form.',
  ];
}
