import { counted } from '../../core/printable.js';
import type { SelectionMethod, SelectionReport } from './selection.js';

const repeatsOrFew = 'some were picked more than once, or no other column counts';
const noMoreColumns = 'X has no more columns that are not empty';

const whyFewer: Record<SelectionMethod, string> = {
  bss: repeatsOrFew,
  'approximate-bss': repeatsOrFew,
  leverage: repeatsOrFew,
  rrqr: 'a pivoted QR finds no more than the rank',
  rfe: noMoreColumns,
  lpsvm: 'the 1-norm SVM uses no more at this C',
  random: noMoreColumns,
  discriminant: 'no other column differs between the classes',
};

/** What a reader of a report must know. `sketchRows` is set for approximate BSS. */
export function notesOn(
  figures: Omit<SelectionReport, 'notes' | 'seconds'>,
  sketchRows = Infinity,
): string[] {
  const { method, count, requested, rows, rank, distortion, converged, filled } = figures;
  const sketched = sketchRows < rows && rank === sketchRows;
  return [
    filled !== undefined &&
      `Filled ${counted(filled, 'gap')} with the columns' means, to choose and to measure. Gaps stay gaps in transform.`,
    count < requested && `Only ${count} of ${requested} features were chosen: ${whyFewer[method]}.`,
    sketched &&
      `The distortion is that of a sketch of rank ${rank}, so it bounds neither the margin nor the radius.`,
    !sketched &&
      distortion > 1 - 1e-9 &&
      'The distortion is 1 or more, so it does not bound the margin. Compare the measured margins.',
    !converged &&
      'An SVM stopped short of its tolerance, so the support vectors and the margins are approximate.',
  ].filter((note) => note !== false);
}
