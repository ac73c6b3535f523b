// Apart from the pages, so that the command can print scores without loading the plotting code.
import type { Label } from '../core/labels.js';
import { brief, counted, percent } from '../core/printable.js';
import type { PermutationTest } from '../evaluation/assess.js';
import type { Design } from '../evaluation/design.js';
import type { Figures, Round } from '../evaluation/figures.js';
import { type ClassificationReport, classificationReport } from '../evaluation/metrics.js';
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
  /** These three come with cross-validation. */
  design?: Design;
  standardError?: number;
  permutation?: PermutationTest;
}

export function withScores(outcome: Omit<Outcome, 'scores'>): Outcome {
  const labelsOf = (part: 'truth' | 'winners'): Label[] =>
    outcome.rounds.flatMap((round) => Array.from(round[part], (code) => outcome.classes[code]));
  return { ...outcome, scores: classificationReport(labelsOf('truth'), labelsOf('winners')) };
}

/** Such as "5 folds of whole groups, dealt 3 times". */
export function foldsInWords({ repeats, groups }: Design): string {
  const again = repeats.length > 1 ? `, dealt ${repeats.length} times` : '';
  return `${counted(repeats[0].length, 'fold')}${groups ? ' of whole groups' : ''}${again}`;
}

export function pValueInWords({ pValue, accuracies }: PermutationTest): string {
  return `${brief(pValue)}, from ${counted(accuracies.length, 'permutation')}`;
}

/** The figures that stand beside the accuracy. */
export function furtherFigures({
  balancedAccuracy,
  auc,
  logLoss,
}: Outcome): [name: string, value: string][] {
  const figures: [string, string][] = [['Balanced accuracy', percent(balancedAccuracy)]];
  if (auc !== null) figures.push(['AUC', auc.toFixed(3)]);
  if (logLoss !== null) figures.push(['Log-loss', logLoss.toFixed(3)]);
  return figures;
}
