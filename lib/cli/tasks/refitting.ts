// Training and judging for the classifiers that cross-validate by fitting each fold afresh.
import { type Label, trainingLabels } from '../../core/labels.js';
import type { Data } from '../../core/matrix.js';
import { finish } from '../../core/steps.js';
import { splitWhere, stratifiedFolds } from '../../evaluation/splits.js';
import { takeRows } from '../../evaluation/take-rows.js';
import { inMemory } from '../../io/in-memory.js';
import type { Model } from '../../io/model/kinds.js';
import type { NamedData } from '../../report/classifier-page.js';
import type { Page } from '../../report/page.js';
import type { Outcome } from '../../report/sections/scores.js';
import { labelsOf } from '../data.js';
import {
  type Classifier,
  evaluateClassifier,
  outcomeOf,
  scoreSummary,
  trainingOutcome,
} from './classification.js';
import type { Task, Work } from './task.js';
import { foldCount, foldFlags, heldOutOr } from './validation.js';

type Fit<Trained> = (X: Data, y: Label[], work: Work) => Promise<Trained>;

async function heldOut(fit: Fit<Classifier>, work: Work): Promise<Outcome> {
  const { data, options, session } = work;
  const y = labelsOf(data);
  const dealing = { folds: foldCount(work), repeats: 1, seed: Number(options.seed ?? 0) };
  const predicted = new Array<Label>(y.length);
  for (const test of finish(stratifiedFolds(finish(trainingLabels(y, y.length)), dealing))) {
    const held = new Set(test);
    const { train } = finish(splitWhere(y.length, (i) => held.has(i)));
    const labels = train.map((i) => y[i]);
    // A fold that holds a whole class may leave only one to learn.
    const model =
      new Set(labels).size > 1 ? await fit(takeRows(data.X, train), labels, work) : undefined;
    const guesses = await model?.predict(takeRows(data.X, test), session.call);
    test.forEach((i, k) => (predicted[i] = guesses?.[k] ?? labels[0]));
  }
  return outcomeOf(y, predicted, 'held-out rows');
}

export function judgedByRefitting<Trained extends Model & Classifier>(
  fit: Fit<Trained>,
  page: (data: NamedData, model: Trained, outcome: Outcome) => Promise<Page>,
): Pick<Task<Trained>, 'validationFlags' | 'train' | 'evaluate' | 'crossValidate'> {
  const fitAll = (work: Work): Promise<Trained> =>
    fit(inMemory(work.data).X, labelsOf(work.data), work);
  return {
    validationFlags: foldFlags,

    async train(work) {
      const model = await fitAll(work);
      const judge = (): Promise<Outcome> =>
        heldOutOr(work.session, heldOut(fit, work), () => trainingOutcome(model, work));
      return { model, page: async () => page(inMemory(work.data), model, await judge()) };
    },

    evaluate: (model, work) =>
      evaluateClassifier(model, work, (outcome) => page(inMemory(work.data), model, outcome)),

    async crossValidate(work) {
      const outcome = await heldOut(fit, work);
      return {
        ...scoreSummary(outcome, `of held-out rows (${foldCount(work)} folds)`),
        page: async () => page(inMemory(work.data), await fitAll(work), outcome),
      };
    },
  };
}
