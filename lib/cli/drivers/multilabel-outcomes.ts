// Judges a multi-label model, on a file or by cross-validation.
import { withBackend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import { type SparseMatrix, zeros } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { shuffledRange, streams } from '../../core/random.js';
import { finish } from '../../core/steps.js';
import type { Samples } from '../../data/row-forms.js';
import { oneClass, takeTargets, type Targets } from '../../data/training-set.js';
import { designFolds } from '../../evaluation/design.js';
import { inFolds, overFolds } from '../../evaluation/folds.js';
import type { Learner } from '../../evaluation/learner.js';
import { badFile } from '../../files/file-errors.js';
import { samplesOf } from '../../files/for-task.js';
import { moveColumns } from '../../files/rearrange.js';
import { learnerOf } from '../../methods/method.js';
import type { MultiLabelModel } from '../../methods/multilabel/model.js';
import { namesOf } from '../../methods/multilabel/task.js';
import { type MultiLabelOutcome, multiLabelOutcome } from '../../report/multilabel-outcome.js';
import type { AnyTask } from '../../tasks/registry.js';
import { labelSetsOf } from '../data.js';
import { optionsOf, readSet } from './common.js';
import type { Work } from './driver.js';
import { foldCount, noteOnRepeatedIds } from './validation.js';

/** The file's labels in the model's columns. */
function truthFor(
  model: MultiLabelModel,
  { data }: Work,
): { truth: SparseMatrix; notes: string[] } {
  const truth = labelSetsOf(data);
  const { labelNames = [] } = data;
  if (!model.labelNames && data.format !== 'libsvm') return { truth, notes: [] };
  const places = new Map(namesOf(model).map((name, label) => [name, label]));
  const unknown = labelNames.filter((name) => !places.has(name));
  if (unknown.length === labelNames.length)
    throw badFile(
      data.path,
      'it has none of the labels of the model. Check that the two belong together.',
    );
  const cols = namesOf(model).length;
  return {
    truth: finish(moveColumns(truth, cols, (label) => places.get(labelNames[label]) ?? cols)),
    notes: unknown.length > 0 ? [`Left out ${listNames(unknown)}, which the model lacks.`] : [],
  };
}

export async function judge(
  model: MultiLabelModel,
  work: Work,
  from: MultiLabelOutcome['from'],
): Promise<MultiLabelOutcome> {
  const { truth, notes } = truthFor(model, work);
  const shares = await model.predictScores(samplesOf(work.data), work.session.call);
  return { ...multiLabelOutcome(truth, shares, () => model.threshold, from), notes };
}

/** Rows with several labels have no one class to spread evenly, so they are dealt at random. */
function dealRows(work: Work): { order: number[]; testRows: number[][] } {
  const { X, groups } = work.data;
  const [folds, seed] = [foldCount(work), Number(work.options.seed ?? 0)];
  const order = [...finish(shuffledRange({ seed, stream: streams.folds, draw: 0 }, X.rows))];
  const testRows = groups
    ? finish(designFolds(oneClass(X.rows), { folds, groups }, seed)).testRows
    : Array.from({ length: folds }, (_, fold) =>
        order.filter((_, place) => place % folds === fold),
      );
  return { order, testRows };
}

/** Every fold chooses its own λ and threshold, unless they are given. */
export async function validate(task: AnyTask, work: Work): Promise<MultiLabelOutcome> {
  const { data, options, session } = work;
  const truth = labelSetsOf(data);
  const { rows, cols } = truth;
  const { order, testRows } = dealRows(work);
  requireMemory(16 * rows * cols, 'Keeping the scores of every row', 'Use fewer rows or labels');
  const shares = zeros(rows, cols);
  const thresholds = new Float64Array(rows);
  const learner = learnerOf(task, optionsOf(task, options)) as Learner<MultiLabelModel, Targets>;
  const [answers] = await withBackend(session.call, async (backend) => {
    const set = await readSet(backend, task, data);
    return overFolds(
      backend,
      { ...inFolds(backend, set, testRows), rowOrder: order },
      {
        trials: [{ learner, targetsOf: (some) => backend.perform(takeTargets(set.y, some)) }],
        ask: async (model, X, call) => ({
          votes: await model.predictScores(X as Samples, call),
          threshold: model.threshold,
        }),
      },
    );
  });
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
