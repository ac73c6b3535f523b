// Training and judging, for the tasks that give each row one label.
import { hasCode } from '../../core/errors.js';
import { compareLabels, type Label } from '../../core/labels.js';
import type { Classifier } from '../../evaluation/learner.js';
import { inMemory } from '../../files/in-memory.js';
import type { Evidence } from '../../report/classifier-page.js';
import type { Outcome } from '../../report/outcome.js';
import type { Page } from '../../report/page.js';
import { type Rival, rivalFrom } from '../../report/verdict.js';
import type { Model } from '../../store/kinds.js';
import type { Subject } from '../../tasks/assess.js';
import { methods } from '../../tasks/tasks.js';
import { labelsOf, samplesOf } from '../data.js';
import { judgedRows, scoreSummary } from './class-summary.js';
import { heldOutOutcome, outcomeOnRows } from './outcomes.js';
import type { Findings, Task, Work } from './task.js';
import { classifierValidationFlags, heldOutOr, trainingOptions } from './validation.js';

// Up to these sizes, trying --task auto for a report takes a few seconds at most.
const [mostRowsForRival, mostValuesForRival] = [1500, 2 ** 23];

async function autoAsRival(work: Work, outcome: Outcome): Promise<Rival[]> {
  const { X } = inMemory(work.data);
  if (!outcome.design || X.rows > mostRowsForRival || X.data.length > mostValuesForRival) return [];
  const { folds, seed } = work.options;
  try {
    const { accuracy, rounds } = await heldOutOutcome({ ...work, options: { folds, seed } }, () =>
      Promise.resolve({ method: methods.auto({}) }),
    );
    return [rivalFrom('--task auto', accuracy, rounds[0], outcome.rounds[0])];
  } catch (error) {
    if (hasCode(error, 'INVALID_ARGUMENT') || hasCode(error, 'TOO_LARGE')) return [];
    throw error;
  }
}

export async function evidenceFor<Trained extends Model>(
  model: Trained,
  outcome: Outcome,
  work: Work,
): Promise<Evidence<Trained>> {
  const { data, options, session } = work;
  const hasRival = model.kind !== 'classifier' && model.kind !== 'selection';
  return {
    data: { ...inMemory(data), y: labelsOf(data) },
    model,
    outcome,
    options: outcome.design ? trainingOptions(options) : {},
    rivals: hasRival ? await autoAsRival(work, outcome) : [],
    call: session.call,
  };
}

export function findingsOf(outcome: Outcome, page: Findings['page'], detail?: string): Findings {
  return {
    ...scoreSummary(outcome, detail),
    warnings: outcome.notes,
    rows: () => judgedRows(outcome),
    page,
  };
}

/** What sets one such task apart. */
export interface Classification<Trained> {
  fit: (work: Work) => Promise<Trained>;
  validate: (work: Work) => Promise<Outcome>;
  page(evidence: Evidence<Trained>): Promise<Page>;
}

/** For a method that is fitted afresh in each fold. `classes` are those of all rows. */
export function byRefitting<Trained extends Classifier>(
  methodFor: (work: Work, classes: readonly Label[]) => Subject['method'],
): Pick<Classification<Trained>, 'fit' | 'validate'> {
  return {
    async fit(work) {
      const { data, session } = work;
      const y = labelsOf(data);
      const { learner } = methodFor(work, [...new Set(y)].sort(compareLabels));
      return (await learner.fit({ ...data, X: samplesOf(data), y }, session.call)) as Trained;
    },
    validate: (work) =>
      heldOutOutcome(work, ({ labels }) =>
        Promise.resolve({ method: methodFor(work, labels.classes) }),
      ),
  };
}

export function classificationTask<Trained extends Model & Classifier>(
  own: Classification<Trained>,
): Pick<Task<Trained>, 'validationFlags' | 'train' | 'evaluate' | 'crossValidate'> {
  const page = async (model: Trained, outcome: Outcome, work: Work): Promise<Page> =>
    own.page(await evidenceFor(model, outcome, work));
  return {
    validationFlags: classifierValidationFlags,

    async train(work) {
      const model = await own.fit(work);
      const judge = (): Promise<Outcome> =>
        heldOutOr(work.session, own.validate(work), () =>
          outcomeOnRows(model, work, 'training rows'),
        );
      return { model, page: async () => page(model, await judge(), work) };
    },

    async evaluate(model, work) {
      const outcome = await outcomeOnRows(model, work, 'rows of this file');
      return findingsOf(outcome, () => page(model, outcome, work));
    },

    async crossValidate(work) {
      const outcome = await own.validate(work);
      return findingsOf(outcome, async () => page(await own.fit(work), outcome, work));
    },
  };
}
