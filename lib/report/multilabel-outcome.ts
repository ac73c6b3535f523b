// Apart from the page, so that the command can print scores without loading the plotting code.
import type { Matrix, SparseMatrix } from '../core/matrix.js';
import { brief, percent } from '../core/printable.js';
import { LabelSetWriter } from '../data/label-sets.js';
import type { Comparison } from '../evaluation/multilabel-metrics.js';
import { compareLabelSets, precisionAtK } from '../evaluation/multilabel-metrics.js';
import type { Provenance } from './page.js';

/** The true labels of some rows, their scores, and how the predictions did. */
export interface MultiLabelOutcome extends Comparison {
  truth: SparseMatrix;
  shares: Matrix;
  precisionAtK: Record<number, number>;
  from: Provenance;
  /** The labels that each row was given. */
  predicted: SparseMatrix;
  notes?: string[];
}

export function winnersOf(
  { rows, cols, data }: Matrix,
  thresholdOf: (row: number) => number,
): SparseMatrix {
  const writer = new LabelSetWriter(rows, cols);
  for (let i = 0; i < rows; i++) {
    writer.addWinners(i, data.subarray(i * cols, (i + 1) * cols), thresholdOf(i));
  }
  return writer.finish();
}

/** `thresholdOf` gives the threshold of the model that predicted a row. */
export function multiLabelOutcome(
  truth: SparseMatrix,
  shares: Matrix,
  thresholdOf: (row: number) => number,
  from: Provenance,
): MultiLabelOutcome {
  const depths = [1, 3, 5].filter((k) => k <= shares.cols);
  const predicted = winnersOf(shares, thresholdOf);
  return {
    ...compareLabelSets(truth, predicted),
    predicted,
    precisionAtK: Object.fromEntries(depths.map((k) => [k, precisionAtK(truth, shares, k)])),
    truth,
    shares,
    from,
  };
}

export function summaryRows(outcome: MultiLabelOutcome): [string, string][] {
  return [
    ['Example-F1', percent(outcome.exampleF1)],
    ['Micro-F1', percent(outcome.microF1)],
    ['Macro-F1', percent(outcome.macroF1)],
    ['Hamming loss', brief(outcome.hammingLoss)],
    ...Object.entries(outcome.precisionAtK).map(([k, value]): [string, string] => [
      `Precision at ${k}`,
      percent(value),
    ]),
  ];
}
