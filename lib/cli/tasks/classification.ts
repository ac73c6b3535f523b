// What the tasks that predict one label a row have in common.
import type { Label } from '../../core/labels.js';
import { percent } from '../../core/printable.js';
import type { Classifier } from '../../evaluation/learner.js';
import { classificationReport } from '../../evaluation/metrics.js';
import { listNames } from '../../files/file-errors.js';
import type { Page, Provenance } from '../../report/page.js';
import type { Outcome } from '../../report/sections/scores.js';
import { labelsOf } from '../data.js';
import { aligned, type Session, type Summary } from '../session.js';
import type { Findings, Work } from './task.js';

export function outcomeOf(truth: Label[], predicted: Label[], from: Provenance): Outcome {
  return { truth, predicted, from, scores: classificationReport(truth, predicted) };
}

function noteUnknown(y: readonly Label[], classes: readonly Label[], session: Session): void {
  const known = new Set(classes);
  const unknown = [...new Set(y)].filter((label) => !known.has(label));
  if (unknown.length > 0)
    session.note(`The model has no class ${listNames(unknown)}. Those rows count as wrong.`);
}

/** `how` ends the sentence that gives the accuracy. */
export function scoreSummary({ scores }: Outcome, how: string): Summary {
  const rows = scores.classes.map(({ label, precision, recall, f1, support }) => [
    label,
    ...[precision, recall, f1].map(percent),
    support,
  ]);
  const table = aligned([['Class', 'Precision', 'Recall', 'F1', 'Rows'], ...rows], 1);
  return {
    json: { ...scores },
    lines: [...table, '', `Accuracy: ${percent(scores.accuracy)} ${how}`],
  };
}

export function classesLine(classes: readonly Label[]): [string, string] {
  return ['Classes', `${classes.length}: ${listNames(classes)}`];
}

export async function trainingOutcome(
  model: Classifier,
  { data, session }: Work,
): Promise<Outcome> {
  return outcomeOf(labelsOf(data), await model.predict(data.X, session.call), 'training rows');
}

export async function evaluateClassifier(
  model: Classifier,
  { data, session }: Work,
  pageOf: (outcome: Outcome) => Promise<Page>,
): Promise<Findings> {
  const y = labelsOf(data);
  noteUnknown(y, model.classes, session);
  const outcome = outcomeOf(y, await model.predict(data.X, session.call), 'rows of this file');
  return {
    ...scoreSummary(outcome, `of ${y.length} rows`),
    page: () => pageOf(outcome),
  };
}
