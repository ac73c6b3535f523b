// Judges a way of selecting: each fold chooses its own features, and trains a classifier on them.
import { type CallOptions, withBackend } from '../../backend/backend.js';
import type { EncodedLabels } from '../../core/labels.js';
import type { Data } from '../../core/matrix.js';
import type { Samples } from '../../data/row-forms.js';
import type { Classifier, Learner } from '../../evaluation/learner.js';
import { autoTask } from '../../methods/classifier/task.js';
import { learnerOf } from '../../methods/method.js';
import type { SelectionSettings } from '../../methods/selection/options.js';
import { selectIn } from '../../methods/selection/select.js';
import { FeatureSelection } from '../../methods/selection/selection.js';
import { svmTask } from '../../methods/svm/task.js';
import type { Outcome } from '../../report/outcome.js';
import type { SelectionTrial } from '../../report/selection-page.js';
import type { OneLabelTask } from '../../tasks/registry.js';
import { evidenceFor } from './classification.js';
import type { Work } from './driver.js';
import { heldOutOutcome } from './outcomes.js';

/** A model of the chosen features, made to take rows that have them all. */
function behind(selection: FeatureSelection, model: Classifier): Classifier {
  const onChosen =
    <Answer>(ask: (X: Samples, call?: CallOptions) => Promise<Answer>) =>
    async (X: Samples, call?: CallOptions): Promise<Answer> =>
      ask(await FeatureSelection.keepingGaps(selection, X, call), call);
  return {
    classes: model.classes,
    predict: onChosen(model.predict.bind(model)),
    predictProba: model.predictProba && onChosen(model.predictProba.bind(model)),
    decisionFunction: model.decisionFunction && onChosen(model.decisionFunction.bind(model)),
  };
}

export async function trySelection(
  selection: FeatureSelection,
  settings: SelectionSettings,
  work: Work,
): Promise<SelectionTrial> {
  const { method, C, loss, bias, tolerance, maxIterations, seed } = settings;
  // An SVM takes no gaps.
  const isSelfTuned = method === 'discriminant' || selection.report.filled !== undefined;
  const task: OneLabelTask = isSelfTuned ? autoTask : svmTask;
  const learner = learnerOf(
    task,
    isSelfTuned ? { seed } : { C, loss, bias, tolerance, maxIterations, seed },
  );
  const chosenInFolds: Int32Array[] = [];
  const selecting: Learner<Classifier, EncodedLabels, Data> = {
    async fit(set, call) {
      const quiet = { ...call, onProgress: undefined };
      const own = await withBackend(quiet, (backend) =>
        selectIn(backend, set, { ...settings, ...quiet }),
      );
      chosenInFolds.push(own.indices);
      const X = await FeatureSelection.keepingGaps(own, set.X, quiet);
      const fewer = { ...set, X, featureNames: undefined };
      return behind(own, await learner.fit(fewer, call));
    },
  };
  const judge = (each: Learner<Classifier>): Promise<Outcome> =>
    heldOutOutcome(task, work, { learner: each });
  return {
    ...(await evidenceFor(selection, await judge(selecting), work)),
    classifier: isSelfTuned ? 'the self-tuning classifier' : 'a linear SVM',
    accuracyWithAll: (await judge(learner)).accuracy,
    chosenInFolds,
  };
}
