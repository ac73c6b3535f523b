import { withBackend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import { type Matrix, type MatrixLike, type SparseMatrix, zeros } from '../../core/matrix.js';
import { brief } from '../../core/printable.js';
import { shuffledRange, streams } from '../../core/random.js';
import { finish } from '../../core/steps.js';
import { designFolds } from '../../evaluation/design.js';
import { overFolds, rowsIn } from '../../evaluation/folds.js';
import { labelsInRow } from '../../evaluation/label-sets.js';
import { type Learner, learnerOf } from '../../evaluation/learner.js';
import { f1Of } from '../../evaluation/multilabel-metrics.js';
import { takeRows } from '../../evaluation/take-rows.js';
import { badFile, listNames } from '../../files/file-errors.js';
import { inMemory } from '../../files/in-memory.js';
import { moveColumns } from '../../files/rearrange.js';
import { relevanceIn } from '../../learners/weights.js';
import { fitMultiLabel } from '../../multilabel/fit.js';
import type { MultiLabelModel } from '../../multilabel/model.js';
import { readMultiLabelOptions } from '../../multilabel/options.js';
import {
  type MultiLabelOutcome,
  multiLabelOutcome,
  summaryRows,
  winnersOf,
} from '../../report/multilabel-outcome.js';
import type { Page } from '../../report/page.js';
import type { LoadedData } from '../data.js';
import { type Flags, seedFlag, sketchFlags } from '../flags.js';
import { predictionRows, type Rows } from '../rows.js';
import { aligned, type Session } from '../session.js';
import { probabilityRows } from './class-summary.js';
import type { Findings, Task, Work } from './task.js';
import {
  foldCount,
  foldFlags,
  heldOutOr,
  noteOnRepeatedIds,
  trainingOptions,
} from './validation.js';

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

function namesOf({ labelNames, embedding }: MultiLabelModel): string[] {
  return labelNames ?? Array.from({ length: embedding.cols }, (_, label) => String(label));
}

function labelSetsOf({ Y, path }: LoadedData): SparseMatrix {
  if (Y) return Y;
  throw badFile(
    path,
    'no sets of labels were found. Use a LIBSVM file, or an ARFF file whose Mulan XML is named by --labels.',
  );
}

/** The file's labels in the model's columns. */
function truthFor(model: MultiLabelModel, { data, session }: Work): SparseMatrix {
  const truth = labelSetsOf(data);
  const { labelNames = [] } = data;
  if (!model.labelNames && data.format !== 'libsvm') return truth;
  const places = new Map(namesOf(model).map((name, label) => [name, label]));
  const unknown = labelNames.filter((name) => !places.has(name));
  if (unknown.length === labelNames.length)
    throw badFile(
      data.path,
      'it has none of the labels of the model. Check that the two belong together.',
    );
  if (unknown.length > 0) session.note(`Left out ${listNames(unknown)}, which the model lacks.`);
  const { cols } = model.embedding;
  return finish(moveColumns(truth, cols, (label) => places.get(labelNames[label]) ?? cols));
}

function learnerFor({ data, options }: Work): Learner<MultiLabelModel, MatrixLike> {
  return learnerOf(fitMultiLabel, { ...trainingOptions(options), labelNames: data.labelNames });
}

async function fit(work: Work): Promise<MultiLabelModel> {
  const { data, session } = work;
  const model = await learnerFor(work).fit({ ...data, y: labelSetsOf(data) }, session.call);
  model.pedigree.relevance = await relevanceIn(data.X, {}, session.call);
  return model;
}

async function judge(
  model: MultiLabelModel,
  work: Work,
  from: MultiLabelOutcome['from'],
): Promise<MultiLabelOutcome> {
  const truth = truthFor(model, work);
  const shares = await model.predictScores(work.data.X, work.session.call);
  return multiLabelOutcome(truth, shares, () => model.threshold, from);
}

/** Rows with several labels have no one class to spread evenly, so they are dealt at random. */
function dealRows(work: Work): { order: number[]; testRows: number[][] } {
  const { X, groups } = work.data;
  const [folds, seed] = [foldCount(work), Number(work.options.seed ?? 0)];
  const order = [...finish(shuffledRange({ seed, stream: streams.folds, draw: 0 }, X.rows))];
  const oneClass = { classes: [0], codes: new Int32Array(X.rows), counts: Int32Array.of(X.rows) };
  const testRows = groups
    ? finish(designFolds(oneClass, { folds, groups }, seed)).testRows
    : Array.from({ length: folds }, (_, fold) =>
        order.filter((_, place) => place % folds === fold),
      );
  return { order, testRows };
}

/** Every fold chooses its own λ and threshold, unless they are given. */
async function validate(work: Work): Promise<MultiLabelOutcome> {
  const { data, session } = work;
  const truth = labelSetsOf(data);
  const { rows, cols } = truth;
  const { order, testRows } = dealRows(work);
  requireMemory(16 * rows * cols, 'Keeping the votes of every row', 'Use fewer rows or labels');
  const shares = zeros(rows, cols);
  const thresholds = new Float64Array(rows);
  const [answers] = await withBackend(session.call, (backend) =>
    overFolds(
      backend,
      { rows, takeRows: rowsIn(backend, inMemory(data).X), testRows, rowOrder: order },
      {
        trials: [{ learner: learnerFor(work), targetsOf: (some) => takeRows(truth, some) }],
        ask: async (model, X, call) => ({
          votes: await model.predictScores(X, call),
          threshold: model.threshold,
        }),
      },
    ),
  );
  answers.forEach(({ votes, threshold }, fold) => {
    testRows[fold].forEach((row, i) => {
      shares.data.set(votes.data.subarray(i * cols, (i + 1) * cols), row * cols);
      thresholds[row] = threshold;
    });
  });
  return {
    ...multiLabelOutcome(truth, shares, (row) => thresholds[row], 'held-out rows'),
    notes: noteOnRepeatedIds(data),
  };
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
