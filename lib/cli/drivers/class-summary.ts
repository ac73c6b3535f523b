// What the command prints and writes of a model that gives each row one label.
import type { Label } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { percent } from '../../core/printable.js';
import { confusionOf } from '../../evaluation/figures.js';
import {
  amount,
  foldsInWords,
  furtherFigures,
  isWeighted,
  type Outcome,
  pValueInWords,
  rangeOf,
  termsOf,
} from '../../report/outcome.js';
import { matrixRows, predictionRows, type Rows } from '../rows.js';
import { aligned } from '../session.js';
import type { Findings } from './driver.js';

const mostClassesInConfusion = 1000;

export function probabilityRows(probabilities: Matrix, classes: readonly Label[]): Rows {
  return matrixRows(
    probabilities,
    classes.map((label) => `p(${label})`),
  );
}

function judgedOn({ design, standardError = 0, rounds }: Outcome, detail: string): string {
  // Folds that happen to agree do not make the accuracy certain.
  const error = standardError >= 0.0005 ? `, standard error ${percent(standardError)}` : '';
  return design
    ? `held-out rows (${foldsInWords(design)}${error}${detail})`
    : `${rounds[0].rows.length} rows`;
}

/** `detail` is added to how the rows were held out. */
export function findingsOf(outcome: Outcome, detail = ''): Omit<Findings, 'page'> {
  const { scores, classes, rounds, baseline, permutation, notes } = outcome;
  const { standardError, balancedAccuracy, auc, logLoss } = outcome;
  const { accuracyInterval, aucInterval, positive, threshold, sensitivity, specificity } = outcome;
  const rows = scores.classes.map(({ label, precision, recall, f1, support }) => [
    label,
    ...[precision, recall, f1].map(percent),
    amount(support),
  ]);
  const confusion =
    classes.length <= mostClassesInConfusion ? confusionOf(rounds, classes.length) : undefined;
  const figures = { ...scores, standardError, balancedAccuracy, baseline, auc, logLoss };
  return {
    json: {
      ...figures,
      accuracyInterval,
      aucInterval,
      positive,
      threshold,
      sensitivity,
      specificity,
      labels: classes,
      confusion,
      permutation,
      notes,
    },
    warnings: notes,
    rows: () => judgedRows(outcome),
    lines: [
      ...aligned(
        [['Class', 'Precision', 'Recall', 'F1', isWeighted(outcome) ? 'Weight' : 'Rows'], ...rows],
        1,
      ),
      '',
      ...termsOf(outcome),
      ...furtherFigures(outcome).map(
        ({ name, value, range }) => `${name}: ${value}${range ? ` (95% interval ${range})` : ''}`,
      ),
      `Baseline: ${percent(baseline)}, by always guessing the largest class`,
      ...(permutation ? [`p-value: ${pValueInWords(permutation)}`] : []),
      `95% interval of the accuracy: ${rangeOf(accuracyInterval, percent)}`,
      `Accuracy: ${percent(scores.accuracy)} of ${judgedOn(outcome, detail)}`,
    ],
  };
}

/** Each row's label, what was predicted in the first repeat, and the fold that held it out. */
function judgedRows({ rounds: [round], classes, design }: Outcome): Rows {
  const { rows, truth, winners, probabilities } = round;
  const foldOf = new Int32Array(rows[rows.length - 1] + 1);
  for (const fold of design?.repeats[0] ?? [])
    for (const row of design?.testRows[fold] ?? []) foldOf[row] = fold + 1;
  const said = predictionRows(
    Array.from(winners, (code) => classes[code]),
    probabilities && probabilityRows(probabilities, classes),
  );
  return {
    columns: [...(design ? ['fold'] : []), 'label', ...said.columns],
    count: said.count,
    sources: rows,
    row: (i) => [...(design ? [foldOf[rows[i]]] : []), classes[truth[i]], ...said.row(i)],
  };
}
