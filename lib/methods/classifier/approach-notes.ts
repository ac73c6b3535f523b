// What a call left untried, or may have misread, that its user would not expect.
import type { Columns } from '../../features/columns.js';
import { notesOnColumns, sentencesAmong } from '../tuned/notes.js';
import type { Approach } from './approach.js';
import type { ClassifierSettings } from './options.js';

export function notesOnApproach(
  { derived, loss, isBasic }: Approach,
  settings: ClassifierSettings,
  input: Columns,
): string[] {
  const {
    search,
    representation = 'auto',
    preprocess = 'auto',
    kernel = 'auto',
    lambda,
  } = settings;
  const isFree = search !== 'basic' && representation === 'auto' && preprocess === 'auto';
  return sentencesAmong([
    isFree &&
      isBasic &&
      kernel === 'auto' &&
      lambda === undefined &&
      "Naming preprocess or kernel, even as 'auto', keeps to the basic search. For the full one, leave them out, or pass search: 'full' (--search full).",
    ...notesOnColumns(input, {
      triesUnasked: isFree && !isBasic && loss === 'squared',
      derives: derived !== undefined,
    }),
  ]);
}
