import type { Matrix, SparseMatrix } from '../../core/matrix.js';
import { brief } from '../../core/printable.js';
import { labelsInRow } from '../../data/label-sets.js';
import { f1Of } from '../../evaluation/multilabel-metrics.js';
import { listNames } from '../../files/file-errors.js';
import type { MultiLabelModel } from '../../methods/multilabel/model.js';
import { readMultiLabelOptions } from '../../methods/multilabel/options.js';
import { type MultiLabelOutcome, summaryRows, winnersOf } from '../../report/multilabel-outcome.js';
import type { Page } from '../../report/page.js';
import { relevanceIn } from '../../tasks/weights.js';
import { type Flags, seedFlag, sketchFlags } from '../flags.js';
import { predictionRows, type Rows } from '../rows.js';
import { aligned, type Session } from '../session.js';
import { probabilityRows } from './class-summary.js';
import { judge, labelSetsOf, learnerFor, namesOf, validate } from './multilabel-outcomes.js';
import type { Findings, Task, Work } from './task.js';
import { foldFlags, heldOutOr, trainingOptions } from './validation.js';

const flags: Flags = {
  lambda: { value: 'X', help: 'the ridge, 0 or more (default: from the data)' },
  center: { help: 'subtract the means (default)', negated: 'keep the means' },
  neighbors: { value: 'N', help: 'the rows that vote (default: 10)' },
  metric: { value: 'NAME', help: 'cosine (default) or euclidean' },
  threshold: {
    value: 'X',
    help: 'the share of votes that wins a label (default: from the data)',
  },
  ...sketchFlags,
  sketch: { ...sketchFlags.sketch, negated: 'always solve exactly' },
  seed: seedFlag,
};

async function fit(work: Work): Promise<MultiLabelModel> {
  const { data, session } = work;
  const model = await learnerFor(work).fit({ ...data, y: labelSetsOf(data) }, session.call);
  model.pedigree.relevance = await relevanceIn(data.X, {}, session.call);
  return model;
}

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

function summary(
  outcome: MultiLabelOutcome,
  names: readonly string[],
  session: Session,
): Omit<Findings, 'page'> {
  const {
    exampleF1,
    microF1,
    macroF1,
    hammingLoss,
    precisionAtK,
    truth,
    from,
    notes = [],
  } = outcome;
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

export const multiLabelTask: Task<MultiLabelModel> = {
  name: 'multilabel',
  kind: 'multilabel',
  flags,
  validationFlags: foldFlags,
  reads: { multiLabel: true },

  check: (options) => readMultiLabelOptions(trainingOptions(options)),

  async train(work) {
    const model = await fit(work);
    const outcome = (): Promise<MultiLabelOutcome> =>
      heldOutOr(work.session, validate(work), () => judge(model, work, 'training rows'));
    return { model, page: async () => page(model, await outcome(), work) };
  },

  describe(model) {
    const { embedding, lambda, threshold, neighbors, metric, report } = model;
    const labels = namesOf(model);
    const solve = report.sketch
      ? `${report.sketch.kind} sketch of ${report.sketch.size} rows`
      : 'exact';
    return {
      json: { features: embedding.rows, labels, lambda, threshold, neighbors, metric, report },
      lines: aligned([
        ['Features', embedding.rows],
        ['Labels', `${labels.length}: ${listNames(labels)}`],
        ['Lambda', brief(lambda)],
        ['Vote', `${neighbors} ${metric} neighbours, threshold ${brief(threshold)}`],
        ['Solver', `${solve}, ${report.backend} backend`],
      ]),
    };
  },

  weights: (model) => ({
    weights: model.embedding,
    relevance: model.pedigree.relevance,
    classes: namesOf(model),
    featureNames: model.featureNames,
  }),

  inputs: ({ embedding, featureNames }) => ({ cols: embedding.rows, featureNames }),

  async predict(model, { data, options, session }) {
    const shares = options.probabilities
      ? await model.predictScores(data.X, session.call)
      : undefined;
    const sets = shares
      ? winnersOf(shares, () => model.threshold)
      : await model.predict(data.X, session.call);
    return labelSetRows(sets, shares, namesOf(model), session);
  },

  async evaluate(model, work) {
    const outcome = await judge(model, work, 'rows of this file');
    return {
      ...summary(outcome, namesOf(model), work.session),
      page: () => page(model, outcome, work),
    };
  },

  async crossValidate(work) {
    const outcome = await validate(work);
    return {
      ...summary(outcome, work.data.labelNames ?? [], work.session),
      page: async () => page(await fit(work), outcome, work),
    };
  },
};
