// Apart from the pages, so that the command can print scores without loading the plotting code.
import { describe } from '../core/errors.js';
import type { Label } from '../core/labels.js';
import { brief, counted, percent } from '../core/printable.js';
import { finish } from '../core/steps.js';
import type { PermutationTest } from '../evaluation/assess.js';
import type { RegressionPermutations } from '../evaluation/assess-estimator.js';
import type { Design } from '../evaluation/design.js';
import { type Figures, talliesOf } from '../evaluation/figures.js';
import type { Interval } from '../evaluation/intervals.js';
import { type ClassificationReport, reportFrom } from '../evaluation/metrics.js';
import type { Round } from '../evaluation/round.js';
import type { Provenance } from './page.js';

/** What a classifier said of some rows whose classes are known, and how well it did. */
export interface Outcome extends Figures {
  from: Provenance;
  /** What the codes in `rounds` stand for. */
  classes: readonly Label[];
  rounds: Round[];
  /** Over all rounds. */
  scores: ClassificationReport;
  /** What a reader of the figures must know. */
  notes: string[];
  /** Of two classes, the one to be found, and the probability from which it was predicted. */
  positive?: Label;
  threshold?: number;
  /** These three come with cross-validation. */
  design?: Design;
  standardError?: number;
  permutation?: PermutationTest;
}

export function withScores(outcome: Omit<Outcome, 'scores'>): Outcome {
  const { rounds, classes } = outcome;
  return { ...outcome, scores: reportFrom(finish(talliesOf(rounds, classes.length)), classes) };
}

export function isWeighted({ rounds }: Outcome): boolean {
  return rounds[0].weights !== undefined;
}

/** A count of rows, or the sum of their weights. */
export function amount(sum: number): string {
  return sum >= 100 ? String(Math.round(sum)) : brief(sum);
}

export function rangeOf({ lower, upper }: Interval, show: (bound: number) => string): string {
  return `${show(lower)} to ${show(upper)}`;
}

/** Such as "5 folds of whole groups, dealt 3 times". */
export function foldsInWords({ repeats, groups }: Design): string {
  const again = repeats.length > 1 ? `, dealt ${repeats.length} times` : '';
  return `${counted(repeats[0].length, 'fold')}${groups ? ' of whole groups' : ''}${again}`;
}

export function pValueInWords(test: PermutationTest | RegressionPermutations): string {
  const { length } = 'rmses' in test ? test.rmses : test.accuracies;
  return `${brief(test.pValue)}, from ${counted(length, 'permutation')}`;
}

export const threeDecimals = (value: number): string => value.toFixed(3);

interface ShownFigure {
  name: string;
  value: string;
  range?: string;
}

/** The figures that stand beside the accuracy, with their 95% intervals where they have one. */
export function furtherFigures(outcome: Outcome): ShownFigure[] {
  const { balancedAccuracy, auc, aucInterval, logLoss, sensitivity, specificity } = outcome;
  const figure = (
    name: string,
    value: number | null | undefined,
    show: (value: number) => string,
    interval?: Interval | null,
  ): ShownFigure[] =>
    typeof value === 'number'
      ? [{ name, value: show(value), range: interval ? rangeOf(interval, show) : undefined }]
      : [];
  return [
    ...figure('Sensitivity', sensitivity, percent),
    ...figure('Specificity', specificity, percent),
    ...figure('Balanced accuracy', balancedAccuracy, percent),
    ...figure('AUC', auc, threeDecimals, aucInterval),
    ...figure('Log-loss', logLoss, threeDecimals),
  ];
}

/** What the figures take for granted, in sentences. */
export function termsOf(outcome: Outcome): string[] {
  const { positive, threshold } = outcome;
  const from = threshold === undefined ? '' : `, predicted from a probability of ${threshold}`;
  return [
    ...(positive === undefined ? [] : [`The positive class is ${describe(positive)}${from}.`]),
    ...(isWeighted(outcome) ? ['Each row counts by its weight.'] : []),
  ];
}
