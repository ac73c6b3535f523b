import { callChecks, type CallOptions, withBackend } from '../backend/backend.js';
import { requireMemory } from '../backend/memory.js';
import * as is from '../core/checks.js';
import { argumentError } from '../core/errors.js';
import type { AnyLabels, ClassLabel, Label, Labels } from '../core/labels.js';
import { asGiven } from '../core/labels.js';
import { type Matrix, zeros } from '../core/matrix.js';
import type { MeasuredValues, Measurements } from '../core/measurements.js';
import { check, readOptions } from '../core/options.js';
import type { ClassifierInput } from '../data/row-forms.js';
import { oneLabelOrBoolean } from '../data/training-set.js';
import { rowWeights } from '../data/weights.js';
import { assess, bytesOfScores, type PermutationTest } from '../evaluation/assess.js';
import { foldChecks, type FoldOptions } from '../evaluation/design.js';
import { confusionOf, type Figures, placeOfPositive } from '../evaluation/figures.js';
import { withFolds } from '../evaluation/folded-set.js';
import type { Classifier, Estimator, Learner } from '../evaluation/learner.js';
import type { Round } from '../evaluation/round.js';
import { learnerOf, readExamples } from '../methods/method.js';
import { evaluateMeasurements, type RegressionEvaluation } from './evaluate-measurements.js';
import type { OneLabelTaskName, TaskName, TaskOptions } from './registry.js';
import { givesMeasurement, requireTakesWeights, taskName, tasks } from './registry.js';

/** The options of `evaluateModel`. None is needed. */
export interface EvaluationOptions<Task extends OneLabelTaskName | 'regression' = TaskName>
  extends CallOptions, FoldOptions {
  /** What to judge: `'auto'` (default) is `fitClassifier`, `'rfda'` is `fitRfda`, `'svm'` is `fitLinearSvm`, `'subspace'` is `fitSubspaceDetector`, `'regression'` is `fitRegressor`. */
  task?: Task;
  /** The options of that function. */
  options?: TaskOptions[Task];
  /** One a row, none negative. They count in training and in every figure. A weight of 3 is three copies that are held out together. */
  weights?: ArrayLike<number>;
  /** Of two classes, the one to be found. The result then has `sensitivity` and `specificity`. */
  positive?: ClassLabel;
  /** How often to repeat everything with shuffled labels, for a p-value. Default 0. */
  permutations?: number;
  /** Chooses the folds and the permutations. Default 0. */
  seed?: number;
}

/** What `evaluateModel` found, for labels of the type `L`. */
export interface Evaluation<L extends ClassLabel = ClassLabel> extends Figures {
  /** The rows that each fold held out. */
  testRows: number[][];
  /** Of `accuracy`: the deviation of the folds' accuracies, over √folds. */
  standardError: number;
  /** The labels, sorted. */
  classes: L[];
  /** `confusion[i][j]` rows of `classes[i]` were predicted as `classes[j]`. Repeats add up, and so do weights. */
  confusion: number[][];
  /**
   * What each row was predicted as while it was held out, in the first repeat. If your own `testRows`
   * never hold a row out, or its weight is 0, it has undefined here, and NaN in `probabilities`.
   */
  predictions: L[];
  /** n×c, likewise. Null for an SVM. */
  probabilities: Matrix | null;
  /** Present if `permutations` was given. */
  permutation?: PermutationTest;
  /** What a reader of the figures must know, in sentences. */
  notes: string[];
}

export const evaluationChecks = {
  ...foldChecks,
  permutations: is.integerBetween(0),
  positive: check('a label', (value): value is ClassLabel =>
    ['string', 'number', 'boolean'].includes(typeof value),
  ),
  seed: is.seedNumber,
};
const checks = {
  ...callChecks,
  ...evaluationChecks,
  task: taskName,
  options: is.anObject,
  weights: rowWeights,
};

function byRow<L>(
  { rows, winners, probabilities }: Round,
  count: number,
  classes: L[],
): Pick<Evaluation, 'probabilities'> & { predictions: L[] } {
  const predictions = new Array<L>(count);
  rows.forEach((row, i) => (predictions[row] = classes[winners[i]]));
  if (!probabilities || rows.length === count)
    return { predictions, probabilities: probabilities ?? null };
  const all = zeros(count, classes.length);
  all.data.fill(NaN);
  rows.forEach((row, i) => {
    all.data.set(probabilities.data.subarray(i * all.cols, (i + 1) * all.cols), row * all.cols);
  });
  return { predictions, probabilities: all };
}

/**
 * Measures how well a method predicts rows that it has not seen, by cross-validation. All that is
 * learnt, from the filling of gaps to the search, is learnt again inside each fold.
 *
 * @param X - n samples, in any form that the task's function takes, and in memory.
 * @param y - n labels of at least two classes; or, for the task `'regression'`, n numbers.
 * @example
 * const { accuracy, auc, permutation } = await evaluateModel(X, y, { groups: patientIds, permutations: 999 });
 * @throws What the task's function throws; `INVALID_ARGUMENT` for folds that cannot be dealt.
 */
export function evaluateModel<Task extends OneLabelTaskName = 'auto'>(
  X: ClassifierInput,
  y: ArrayLike<string>,
  options?: EvaluationOptions<Task>,
): Promise<Evaluation<string>>;
export function evaluateModel<Task extends OneLabelTaskName = 'auto'>(
  X: ClassifierInput,
  y: ArrayLike<number> | BigInt64Array | BigUint64Array,
  options?: EvaluationOptions<Task>,
): Promise<Evaluation<number>>;
export function evaluateModel<Task extends OneLabelTaskName = 'auto'>(
  X: ClassifierInput,
  y: ArrayLike<boolean>,
  options?: EvaluationOptions<Task>,
): Promise<Evaluation<boolean>>;
export function evaluateModel<Task extends OneLabelTaskName = 'auto'>(
  X: ClassifierInput,
  y: Labels | undefined,
  options?: EvaluationOptions<Task>,
): Promise<Evaluation<Label>>;
export function evaluateModel(
  X: ClassifierInput,
  y: MeasuredValues,
  options: Omit<EvaluationOptions<'regression'>, 'positive'> & { task: 'regression' },
): Promise<RegressionEvaluation>;
export function evaluateModel<Task extends OneLabelTaskName = 'auto'>(
  X: ClassifierInput,
  y: AnyLabels,
  options?: EvaluationOptions<Task>,
): Promise<Evaluation>;
export async function evaluateModel(
  X: ClassifierInput,
  y: unknown,
  options?: EvaluationOptions<OneLabelTaskName | 'regression'>,
): Promise<Evaluation | RegressionEvaluation> {
  const { task: chosen = 'auto', options: own, positive, ...given } = readOptions(options, checks);
  const task = tasks[chosen];
  if (task.targets.areSets) {
    const remedy = 'Use the command evaluate, or exampleF1 on rows that you hold out.';
    throw argumentError('task', 'one that gives each row one label or number', chosen, remedy);
  }
  const learner = learnerOf(task, own);
  // These mean the same in either place, and would do harm if the folds did not know of them.
  const { backend: name, signal, onProgress, groups, featureNames, fields } = learner.settings;
  const shared = { backend: name, signal, onProgress, groups, featureNames, fields };
  const settings = { ...shared, weights: learner.settings.weights, ...given };
  if (settings.weights) requireTakesWeights(task, 'weights');
  if (givesMeasurement(task)) {
    if (positive !== undefined)
      throw argumentError('positive', 'left out for a measurement, which has no classes', positive);
    const judged = { task, learner: learner as Learner<Estimator, Measurements> };
    return withBackend(settings, (backend) =>
      evaluateMeasurements(backend, judged, { X, y }, settings),
    );
  }
  return withBackend(settings, async (backend) => {
    const forms = { rows: task.rows, targets: oneLabelOrBoolean };
    const all = await readExamples(backend, forms, { X, y }, settings);
    return withFolds(backend, all, settings, async (folded) => {
      const labels = folded.set.y;
      const classes = labels.classes.map((label) => asGiven(label, labels.areBooleans));
      const count = classes.length;
      requireMemory(
        bytesOfScores(labels, folded.design) + 8 * count ** 2,
        `Keeping every row's scores for ${count} classes`,
        'Use fewer repeats, or crossValidate',
      );
      const { rounds, permutation, ...figures } = await assess(
        backend,
        { ...folded, learner: learner as Learner<Classifier> },
        {
          ...settings,
          positive: positive === undefined ? undefined : placeOfPositive(classes, positive),
        },
      );
      return {
        ...figures,
        classes,
        confusion: confusionOf(rounds, count),
        ...byRow(rounds[0], all.y.codes.length, classes),
        ...(permutation && { permutation }),
      };
    });
  });
}
