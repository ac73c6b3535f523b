// What the command prints and writes of a model that gives each row one label.
import type { Label } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { percent } from '../../core/printable.js';
import { confusionOf } from '../../evaluation/figures.js';
import { foldsInWords, furtherFigures, type Outcome, pValueInWords } from '../../report/outcome.js';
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
  return design
    ? `held-out rows (${foldsInWords(design)}, standard error ${percent(standardError)}${detail})`
    : `${rounds[0].rows.length} rows`;
}

/** `detail` is added to how the rows were held out. */
export function findingsOf(outcome: Outcome, detail = ''): Omit<Findings, 'page'> {
  const { scores, classes, rounds, baseline, permutation, notes } = outcome;
  const { standardError, balancedAccuracy, auc, logLoss } = outcome;
  const rows = scores.classes.map(({ label, precision, recall, f1, support }) => [
    label,
    ...[precision, recall, f1].map(percent),
    support,
  ]);
  const confusion =
    classes.length <= mostClassesInConfusion ? confusionOf(rounds, classes.length) : undefined;
  const figures = { ...scores, standardError, balancedAccuracy, baseline, auc, logLoss };
  return {
    json: { ...figures, labels: classes, confusion, permutation, notes },
    warnings: notes,
    rows: () => judgedRows(outcome),
    lines: [
      ...aligned([['Class', 'Precision', 'Recall', 'F1', 'Rows'], ...rows], 1),
      '',
      ...furtherFigures(outcome).map(([name, value]) => `${name}: ${value}`),
      `Baseline: ${percent(baseline)}, by always guessing the largest class`,
      ...(permutation ? [`p-value: ${pValueInWords(permutation)}`] : []),
      `Accuracy: ${percent(scores.accuracy)} of ${judgedOn(outcome, detail)}`,
    ],
  };
}

/** Each row's label, what was predicted in the first repeat, and the fold that held it out. */
function judgedRows({ rounds: [round], classes, design }: Outcome): Rows {
  const { truth, winners, probabilities } = round;
  const foldOf = new Int32Array(truth.length);
  for (const fold of design?.repeats[0] ?? [])
    for (const row of design?.testRows[fold] ?? []) foldOf[row] = fold + 1;
  const said = predictionRows(
    Array.from(winners, (code) => classes[code]),
    probabilities && probabilityRows(probabilities, classes),
  );
  return {
    columns: [...(design ? ['fold'] : []), 'label', ...said.columns],
    count: said.count,
    row: (i) => [...(design ? [foldOf[i]] : []), classes[truth[i]], ...said.row(i)],
  };
}
