import type { Matrix, SparseMatrix } from '../../core/matrix.js';
import { labelsInRow } from '../../data/label-sets.js';
import { f1Of } from '../../evaluation/multilabel-metrics.js';
import { samplesOf } from '../../files/for-task.js';
import type { MultiLabelModel } from '../../methods/multilabel/model.js';
import { namesOf } from '../../methods/multilabel/task.js';
import { type MultiLabelOutcome, summaryRows, winnersOf } from '../../report/multilabel-outcome.js';
import type { Page } from '../../report/page.js';
import type { AnyTask } from '../../tasks/registry.js';
import { predictionRows, type Rows } from '../rows.js';
import { aligned, type Session } from '../session.js';
import { probabilityRows } from './class-summary.js';
import { commonDriver } from './common.js';
import type { Driver, Findings, Work } from './driver.js';
import { judge, validate } from './multilabel-outcomes.js';
import { foldFlags } from './validation.js';

function labelSetRows(
  sets: SparseMatrix,
  shares: Matrix | undefined,
  names: readonly string[],
  { json }: Session,
): Rows {
  // Quotes keep a name apart from the bars between names.
  const shown = names.map((name) => (/^$|[|"]/.test(name) ? JSON.stringify(name) : name));
  const predicted = Array.from({ length: sets.rows }, (_, i) => {
    const labels = [...labelsInRow(sets, i)];
    return json ? labels.map((k) => names[k]) : labels.map((k) => shown[k]).join('|');
  });
  return predictionRows(predicted, shares && probabilityRows(shares, names));
}

function summarize(
  outcome: MultiLabelOutcome,
  { data, session }: Work,
  model?: MultiLabelModel,
): Omit<Findings, 'page'> {
  const names = model ? namesOf(model) : (data.labelNames ?? []);
  const { exampleF1, microF1, macroF1, hammingLoss, precisionAtK } = outcome;
  const { truth, from, notes = [] } = outcome;
  const labels = names.map((label, k) => {
    const tally = outcome.byLabel.get(k) ?? { actual: 0, predicted: 0, hits: 0 };
    return { label, ...tally, f1: f1Of(tally) };
  });
  return {
    json: { exampleF1, microF1, macroF1, hammingLoss, precisionAtK, labels, notes },
    warnings: notes,
    rows: () => labelSetRows(outcome.predicted, outcome.shares, names, session),
    lines: [...aligned(summaryRows(outcome), 1), '', `From ${truth.rows} ${from}.`],
  };
}

async function page(
  model: MultiLabelModel,
  outcome: MultiLabelOutcome,
  { data }: Work,
): Promise<Page> {
  const { multiLabelPage } = await import('../../report/multilabel-page.js');
  return multiLabelPage(data.name, model, namesOf(model), outcome);
}

/** For a task that gives each row a set of labels. */
export function multiLabelDriver(task: AnyTask): Driver<MultiLabelModel> {
  return {
    ...commonDriver(task, { validate: (work) => validate(task, work), judge, summarize, page }),
    validationFlags: foldFlags,

    async predict(model, { data, options, session }) {
      const shares = options.probabilities
        ? await model.predictScores(samplesOf(data), session.call)
        : undefined;
      const sets = shares
        ? winnersOf(shares, () => model.threshold)
        : await model.predict(samplesOf(data), session.call);
      return labelSetRows(sets, shares, namesOf(model), session);
    },
  };
}
