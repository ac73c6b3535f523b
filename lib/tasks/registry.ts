// The one list of what `task` names in `evaluateModel`, batches, workers and the command.
import * as is from '../core/checks.js';
import { invalidArgument } from '../core/errors.js';
import type { Label } from '../core/labels.js';
import type { Measurements } from '../core/measurements.js';
import type { CheckedRows } from '../data/row-forms.js';
import type { Targets } from '../data/training-set.js';
import type { Classifier, Estimator } from '../evaluation/learner.js';
import type { ClassifierModel } from '../methods/classifier/model.js';
import type { ClassifierOptions } from '../methods/classifier/options.js';
import { autoTask } from '../methods/classifier/task.js';
import type { FeatureWeights } from '../methods/feature-weights.js';
import type { MethodSettings } from '../methods/method.js';
import type { MultiLabelModel } from '../methods/multilabel/model.js';
import type { MultiLabelOptions } from '../methods/multilabel/options.js';
import { multiLabelTask } from '../methods/multilabel/task.js';
import type { RegressorModel } from '../methods/regressor/model.js';
import type { RegressorOptions } from '../methods/regressor/options.js';
import { regressionTask } from '../methods/regressor/task.js';
import type { RfdaModel } from '../methods/rfda/model.js';
import type { RfdaOptions } from '../methods/rfda/options.js';
import { rfdaTask } from '../methods/rfda/task.js';
import type { SubspaceDetector } from '../methods/subspace/detector-model.js';
import type { DetectorOptions } from '../methods/subspace/detector.js';
import { subspaceTask } from '../methods/subspace/task.js';
import type { SvmOptions } from '../methods/svm/fit.js';
import type { SvmModel } from '../methods/svm/model.js';
import { svmTask } from '../methods/svm/task.js';
import type { Task } from '../methods/task.js';

/** For each task, the options of its function. */
export interface TaskOptions {
  auto: ClassifierOptions;
  rfda: RfdaOptions;
  svm: SvmOptions;
  multilabel: MultiLabelOptions;
  subspace: DetectorOptions;
  regression: RegressorOptions;
}

/** For each task, the model that it gives. */
export interface TaskModels {
  auto: ClassifierModel;
  rfda: RfdaModel;
  svm: SvmModel;
  multilabel: MultiLabelModel;
  subspace: SubspaceDetector;
  regression: RegressorModel;
}

export type AnyTaskName = keyof TaskOptions;

/** The tasks whose models give each row one label. */
export type OneLabelTaskName = Exclude<AnyTaskName, 'multilabel' | 'regression'>;

/** A way to train a classifier that has weights for its features. */
export type TaskName = 'auto' | 'rfda' | 'svm';

export type TaskModel = TaskModels[AnyTaskName];
export type AnyTask = Task<TaskModel, MethodSettings, CheckedRows, Targets>;
export type OneLabelTask = Task<TaskModel & Classifier>;
export type MeasurementTask = Task<
  TaskModel & Estimator,
  MethodSettings,
  CheckedRows,
  Measurements
>;

/** The first is the default of batches and of the command. */
export const tasks: Record<AnyTaskName, AnyTask> = {
  rfda: rfdaTask,
  auto: autoTask,
  svm: svmTask,
  multilabel: multiLabelTask,
  subspace: subspaceTask,
  regression: regressionTask,
};

export const taskNames = Object.keys(tasks) as AnyTaskName[];
export const [defaultTask] = taskNames;
export const taskName = is.oneOf(...taskNames);

export function givesOneLabel(task: AnyTask): task is AnyTask & OneLabelTask {
  return !task.targets.areSets && !task.targets.areMeasured;
}

export function givesMeasurement(task: AnyTask): task is AnyTask & MeasurementTask {
  return task.targets.areMeasured === true;
}

export function weighingTasks(): string {
  return taskNames.filter((name) => tasks[name].takesWeights).join(', ');
}

/** `where` names the option that gave weights. */
export function requireTakesWeights(task: AnyTask, where: string): void {
  if (task.takesWeights) return;
  const name = taskNames.find((each) => tasks[each] === task) ?? task.kind;
  throw invalidArgument(
    `${where} must be left out for the task ${name}, which counts every row alike. These take weights: ${weighingTasks()}.`,
  );
}

export function taskOf({ kind }: { kind: string }): AnyTask | undefined {
  return Object.values(tasks).find((task) => task.kind === kind);
}

export function hasConverged(model: object): boolean {
  return (model as { report?: { converged?: boolean } }).report?.converged !== false;
}

/** Undefined for a model that is not linear in its features. */
export function weightsOf(model: TaskModel): FeatureWeights | undefined {
  const own = taskOf(model)?.weights?.(model);
  const { featureNames, pedigree } = model;
  const classes = 'classes' in model ? (model.classes as Label[]) : [];
  return own && { classes, featureNames, relevance: pedigree.relevance, ...own };
}
