// Training and judging for the classifiers that cross-validate by fitting each fold afresh.
import { withBackend } from '../../backend/backend.js';
import { trainingLabels } from '../../core/labels.js';
import { rowsIn } from '../../evaluation/folds.js';
import { labelsByRow, predictHeldOut } from '../../evaluation/held-out.js';
import type { Classifier, Learner } from '../../evaluation/learner.js';
import { stratifiedFolds } from '../../evaluation/splits.js';
import { inMemory } from '../../files/in-memory.js';
import type { Model } from '../../store/kinds.js';
import type { NamedData } from '../../report/classifier-page.js';
import type { Page } from '../../report/page.js';
import type { Outcome } from '../../report/sections/scores.js';
import { labelsOf } from '../data.js';
import { evaluateClassifier, outcomeOf, scoreSummary, trainingOutcome } from './classification.js';
import type { Task, Work } from './task.js';
import { foldCount, foldFlags, heldOutOr } from './validation.js';

async function heldOut(learner: Learner<Classifier>, work: Work): Promise<Outcome> {
  const { data, options, session } = work;
  const { X } = inMemory(data);
  const y = labelsOf(data);
  const dealing = { folds: foldCount(work), repeats: 1, seed: Number(options.seed ?? 0) };
  return withBackend(session.call, async (backend) => {
    const labels = await backend.perform(trainingLabels(y, y.length));
    const testRows = await backend.perform(stratifiedFolds(labels, dealing));
    const folded = { rows: X.rows, takeRows: rowsIn(backend, X), testRows };
    const [predicted] = await predictHeldOut(backend, folded, labels, [learner]);
    return outcomeOf(y, labelsByRow(predicted, testRows, labels), 'held-out rows');
  });
}

export function judgedByRefitting<Trained extends Model & Classifier>(
  learnerFor: (work: Work) => Learner<Trained>,
  page: (data: NamedData, model: Trained, outcome: Outcome) => Promise<Page>,
): Pick<Task<Trained>, 'validationFlags' | 'train' | 'evaluate' | 'crossValidate'> {
  const fitAll = (work: Work): Promise<Trained> =>
    learnerFor(work).fit({ ...work.data, y: labelsOf(work.data) }, work.session.call);
  return {
    validationFlags: foldFlags,

    async train(work) {
      const model = await fitAll(work);
      const judge = (): Promise<Outcome> =>
        heldOutOr(work.session, heldOut(learnerFor(work), work), () =>
          trainingOutcome(model, work),
        );
      return { model, page: async () => page(inMemory(work.data), model, await judge()) };
    },

    evaluate: (model, work) =>
      evaluateClassifier(model, work, (outcome) => page(inMemory(work.data), model, outcome)),

    async crossValidate(work) {
      const outcome = await heldOut(learnerFor(work), work);
      return {
        ...scoreSummary(outcome, `of held-out rows (${foldCount(work)} folds)`),
        page: async () => page(inMemory(work.data), await fitAll(work), outcome),
      };
    },
  };
}
