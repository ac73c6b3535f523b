// What a call left untried, or may have misread, that its user would not expect.
import { type Columns, featuresIn, schemaIn } from '../../features/columns.js';
import { fewestCurveColumns } from '../../features/curves.js';
import type { Approach } from './approach.js';
import type { ClassifierSettings } from './options.js';

/** JavaScript lists an object's whole-number keys first, so 400, 400.5, 401 come as 400, 401, 400.5. */
function areScrambledPositions(names: readonly string[]): boolean {
  const numbers = names.map(Number);
  const split = numbers.findIndex((value) => !Number.isInteger(value));
  const isFraction = (value: number): boolean => Number.isFinite(value) && !Number.isInteger(value);
  return split > 1 && numbers.slice(split).every(isFraction) && numbers[split] < numbers[split - 1];
}

export function notesOnApproach(
  { derived, loss, isBasic }: Approach,
  settings: ClassifierSettings,
  { stages, isMixed, x }: Columns,
): string[] {
  const {
    search,
    representation = 'auto',
    preprocess = 'auto',
    kernel = 'auto',
    lambda,
  } = settings;
  const isFree = search !== 'basic' && representation === 'auto' && preprocess === 'auto';
  const numbers = (): number =>
    schemaIn(stages)?.kinds.filter((kind) => kind === 'number').length ?? 0;
  const notes = [
    isFree &&
      isBasic &&
      kernel === 'auto' &&
      lambda === undefined &&
      "Naming preprocess or kernel, even as 'auto', keeps to the basic search. For the full one, leave them out, or pass search: 'full' (--search full).",
    isFree &&
      !isBasic &&
      isMixed &&
      loss === 'squared' &&
      numbers() >= fewestCurveColumns &&
      'Did not try ranks, logs, slopes or shapes, since not all fields are numbers. If the numbers are a curve or counts, also try them alone, with featureNames (--features).',
    derived &&
      x.cols >= fewestCurveColumns &&
      areScrambledPositions(featuresIn(stages)?.names ?? []) &&
      'The features are named by numbers, but are out of order, since an object lists its whole-number keys first. If they are positions along a curve, pass them in order as featureNames.',
  ];
  return notes.filter((note) => typeof note === 'string');
}
