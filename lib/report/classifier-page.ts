import { grouped, percent } from '../core/printable.js';
import type { Dataset } from '../files/dataset.js';
import type { Page } from './page.js';
import type { Outcome } from './sections/scores.js';

/** The rows that a page reports on. */
export type NamedData = Pick<Dataset, 'X' | 'image'> & { name: string };

/** The headline figures that open every classifier's page. */
export function classifierFacts(
  { X }: NamedData,
  classes: number,
  { scores, from }: Outcome,
): Page['facts'] {
  return [
    [percent(scores.accuracy), `accuracy on ${from}`],
    [grouped(X.rows), 'rows'],
    [grouped(X.cols), 'features'],
    [grouped(classes), 'classes'],
  ];
}
