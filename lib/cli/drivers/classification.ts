// Training and judging, for the tasks that give each row one label.
import * as is from '../../core/checks.js';
import { tolerate } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import type { Samples } from '../../data/row-forms.js';
import type { Classifier, Learner } from '../../evaluation/learner.js';
import { samplesOf } from '../../files/for-task.js';
import { inMemory } from '../../files/in-memory.js';
import { autoTask } from '../../methods/classifier/task.js';
import { learnerOf } from '../../methods/method.js';
import type { TransformOptions } from '../../methods/rfda/model.js';
import type { NamedRows } from '../../predict/names/named-rows.js';
import type { Evidence } from '../../report/classifier-page.js';
import type { Outcome } from '../../report/outcome.js';
import type { Provenance } from '../../report/page.js';
import { type Rival, rivalFrom } from '../../report/verdict.js';
import type { Model } from '../../store/kinds.js';
import { hasConverged, type OneLabelTask, type TaskModel } from '../../tasks/registry.js';
import { labelsOf } from '../data.js';
import { asUsage, refuseFlags, UsageError } from '../flags.js';
import { matrixRows, predictionRows, type Rows } from '../rows.js';
import { warningsAboutFile } from '../unfamiliar.js';
import { findingsOf, probabilityRows } from './class-summary.js';
import { commonDriver, optionsOf } from './common.js';
import { type Driver, noTransform, type Work } from './driver.js';
import { heldOutOutcome, outcomeOnRows } from './outcomes.js';
import { atThreshold } from './positive.js';
import { classifierValidationFlags, trainingOptions } from './validation.js';

// Up to these sizes, trying --task auto for a report takes a few seconds at most.
const [mostRowsForRival, mostValuesForRival] = [1500, 2 ** 23];

async function autoAsRival(work: Work, outcome: Outcome): Promise<Rival[]> {
  const { X } = inMemory(work.data);
  if (!outcome.design || X.rows > mostRowsForRival || X.data.length > mostValuesForRival) return [];
  const { folds, repeats, seed } = work.options;
  const [plain, plan] = [
    { ...work, options: { folds, repeats, seed } },
    { learner: learnerOf(autoTask, {}) },
  ];
  const auto = await heldOutOutcome(autoTask, plain, plan).catch(
    tolerate('INVALID_ARGUMENT', 'TOO_LARGE'),
  );
  return auto ? [rivalFrom('--task auto', auto.accuracy, auto.rounds, outcome.rounds)] : [];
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

type Trained = Classifier & {
  kind: string;
  transform?(X: Samples | NamedRows, options: TransformOptions): Promise<Matrix>;
};

/** Fits afresh in each fold, and says so if one of those fits falls short. */
function byRefitting(task: OneLabelTask, work: Work): Promise<Outcome> {
  const learner = learnerOf(task, optionsOf(task, work.options));
  const fit: Learner<Classifier>['fit'] = async (set, call) => {
    const model = await learner.fit(set, call);
    if (!hasConverged(model))
      for (const warning of task.warnings?.(model) ?? []) work.session.note(warning);
    return model;
  };
  return heldOutOutcome(task, work, { learner: { ...learner, fit } });
}

async function predict(model: Trained, { data, options, session }: Work): Promise<Rows> {
  if (options.probabilities && !model.predictProba) {
    const remedy = model.decisionFunction
      ? 'Use transform for its decision values'
      : 'Leave out --probabilities';
    throw new UsageError(`A model of the kind ${model.kind} gives no probabilities. ${remedy}.`);
  }
  const predicted = await atThreshold(model, options).predict(samplesOf(data), session.call);
  const shares = options.probabilities
    ? await model.predictProba?.(samplesOf(data), session.call)
    : undefined;
  return predictionRows(predicted, shares && probabilityRows(shares, model.classes));
}

async function transform(
  task: OneLabelTask,
  model: Trained,
  { data, options, session }: Work,
): Promise<Rows> {
  const all = task.directions?.(model as TaskModel & Classifier);
  if (model.transform && all !== undefined) {
    const components = asUsage(() =>
      is.integerBetween(1, all)(options.components ?? all, 'components'),
    );
    const columns = Array.from({ length: components }, (_, k) => `direction${k + 1}`);
    return matrixRows(
      await model.transform(samplesOf(data), { components, ...session.call }),
      columns,
    );
  }
  if (!model.decisionFunction) throw noTransform(model);
  refuseFlags(options, ['components'], `to a model of the kind ${model.kind}`);
  const decisions = await model.decisionFunction(samplesOf(data), session.call);
  return matrixRows(
    decisions,
    model.classes.slice(-decisions.cols).map((label) => `decision(${label})`),
  );
}

async function judge(
  model: TaskModel & Classifier,
  work: Work,
  from: Provenance,
): Promise<Outcome> {
  const outcome = await outcomeOnRows(model, work, from);
  if (from === 'rows of this file') outcome.notes.push(...(await warningsAboutFile(model, work)));
  return outcome;
}

/** For a task that gives each row one label. */
export function classifierDriver(
  task: OneLabelTask,
  validate = (work: Work): Promise<Outcome> => byRefitting(task, work),
): Driver<TaskModel & Classifier> {
  return {
    ...commonDriver<TaskModel & Classifier, Outcome>(task, {
      validate,
      judge,
      summarize: (outcome) => findingsOf(outcome),
      page: async (model, outcome, work) =>
        (await import('../../report/model-page.js')).modelPage(
          await evidenceFor(model, outcome, work),
        ),
    }),
    validationFlags: classifierValidationFlags,
    predict,
    transform: (model, work) => transform(task, model, work),
  };
}
