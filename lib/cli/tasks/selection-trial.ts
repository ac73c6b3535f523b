// Judges a way of selecting: each fold chooses its own features, and trains a classifier on them.
import type { CallOptions } from '../../backend/backend.js';
import type { MatrixLike } from '../../core/matrix.js';
import type { Samples } from '../../data/row-forms.js';
import type { Classifier, Learner } from '../../evaluation/learner.js';
import type { SelectionSettings } from '../../methods/selection/options.js';
import { selectFeatures } from '../../methods/selection/select.js';
import type { FeatureSelection } from '../../methods/selection/selection.js';
import type { Outcome } from '../../report/outcome.js';
import type { SelectionTrial } from '../../report/selection-page.js';
import { methods } from '../../tasks/tasks.js';
import { evidenceFor } from './classification.js';
import { heldOutOutcome } from './outcomes.js';
import type { Work } from './task.js';

/** A model of the chosen features, made to take rows that have them all. */
function behind(selection: FeatureSelection, model: Classifier): Classifier {
  const onChosen =
    <Answer>(ask: (X: Samples, call?: CallOptions) => Promise<Answer>) =>
    async (X: Samples, call?: CallOptions): Promise<Answer> =>
      ask(await selection.transform(X as MatrixLike, call), call);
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
  const isDiscriminant = method === 'discriminant';
  const { learner } = isDiscriminant
    ? methods.auto({ seed })
    : methods.svm({ C, loss, bias, tolerance, maxIterations, seed });
  const chosenInFolds: Int32Array[] = [];
  const selecting: Learner<Classifier> = {
    async fit({ X, y, groups }, call) {
      const own = await selectFeatures(X as MatrixLike, y, {
        ...settings,
        ...call,
        onProgress: undefined,
      });
      chosenInFolds.push(own.indices);
      const fewer = await own.transform(X as MatrixLike, { ...call, onProgress: undefined });
      return behind(own, await learner.fit({ X: fewer, y, groups }, call));
    },
  };
  const judge = (each: Learner<Classifier>): Promise<Outcome> =>
    heldOutOutcome(work, () => Promise.resolve({ method: { learner: each } }));
  return {
    ...(await evidenceFor(selection, await judge(selecting), work)),
    classifier: isDiscriminant ? 'the self-tuning classifier' : 'a linear SVM',
    accuracyWithAll: (await judge(learner)).accuracy,
    chosenInFolds,
  };
}
