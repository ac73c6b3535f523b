// The methods that `task` names in `evaluateModel` and in batches.
import type { Backend } from '../backend/backend.js';
import { argumentError } from '../core/errors.js';
import { requireNotEmpty } from '../core/input.js';
import type { EncodedLabels, Label } from '../core/labels.js';
import { oneOf, readOptions } from '../core/options.js';
import type { GroupIds } from '../data/groups.js';
import { areTexts, formOf, readTrainingInput } from '../data/row-forms.js';
import type { Shortcut } from '../evaluation/folds.js';
import type { Guesses } from '../evaluation/held-out.js';
import { type Learner, learnerOf } from '../evaluation/learner.js';
import { fitClassifier } from '../methods/classifier/fit.js';
import type { ClassifierModel } from '../methods/classifier/model.js';
import { classifierChecks, type ClassifierOptions } from '../methods/classifier/options.js';
import { relabelledClassifier } from '../methods/classifier/relabelled.js';
import { fitRfdaInGroups } from '../methods/rfda/fit.js';
import type { RfdaModel } from '../methods/rfda/model.js';
import { readRfdaOptions, type RfdaOptions } from '../methods/rfda/options.js';
import { relabelledRfda } from '../methods/rfda/relabelled.js';
import { fitLinearSvm, svmChecks, type SvmOptions } from '../methods/svm/fit.js';
import type { SvmModel } from '../methods/svm/model.js';
import { ExternalMatrix } from '../operator/external.js';
import { type InputMatrix, readInputMatrix } from '../operator/open.js';

/** For each task, the options of its function: `fitClassifier`, `fitRfda` or `fitLinearSvm`. */
export interface TaskOptions {
  auto: ClassifierOptions;
  rfda: RfdaOptions;
  svm: SvmOptions;
}

/** For each task, the model that it gives. */
export interface TaskModels {
  auto: ClassifierModel;
  rfda: RfdaModel;
  svm: SvmModel;
}

/** A way to train a classifier. */
export type TaskName = keyof TaskOptions;

export const taskName = oneOf<TaskName>('auto', 'rfda', 'svm');

/** A user's X after checking. Objects have become a matrix, whose columns have their keys as names. */
export interface ReadSamples {
  samples: InputMatrix | readonly string[];
  featureNames?: readonly string[];
}

/** A task with its options checked. */
export interface Method<Model> {
  /** Those of the options that callers must know of. */
  settings: Pick<
    ClassifierOptions,
    'backend' | 'signal' | 'onProgress' | 'priors' | 'groups' | 'seed'
  >;
  read(backend: Backend, X: unknown): Promise<ReadSamples>;
  learner: Learner<Model>;
  /** Answers many sets of labels from matrices that a fold makes once. */
  relabelled?(
    backend: Backend,
    data: { samples: ReadSamples['samples']; groups: GroupIds | undefined },
    labelSets: readonly EncodedLabels[],
  ): Shortcut<Guesses> | undefined;
}

export async function readNumbers(backend: Backend, X: unknown): Promise<ReadSamples> {
  if (formOf(X))
    throw argumentError(
      'X[0]',
      'a row of numbers for this task',
      (X as unknown[])[0],
      "For texts and objects, pass task: 'auto'.",
    );
  return { samples: await readInputMatrix(backend, X) };
}

function autoMethod(options: unknown): Method<ClassifierModel<Label>> {
  const settings = readOptions(options, classifierChecks);
  return {
    settings,
    async read(backend, X) {
      const { X: samples, featureNames } = await backend.perform(
        readTrainingInput(X, settings.featureNames),
      );
      if (!areTexts(samples)) requireNotEmpty(samples, 'X');
      return { samples, featureNames };
    },
    learner: {
      fit: ({ X, y, featureNames, groups }, call) =>
        fitClassifier(X, y, { featureNames, groups, ...settings, ...call }),
    },
    relabelled: (backend, { samples, groups }, labelSets) =>
      samples instanceof ExternalMatrix
        ? undefined
        : relabelledClassifier(backend, { samples, groups }, settings, labelSets),
  };
}

function rfdaMethod(options: unknown): Method<RfdaModel> {
  const settings = readRfdaOptions(options);
  return {
    settings,
    read: readNumbers,
    learner: {
      fit: ({ X, y, featureNames, groups }, call) =>
        fitRfdaInGroups(X, y, { featureNames, ...(options as RfdaOptions), ...call }, groups),
    },
    relabelled: (backend, { samples }, labelSets) =>
      areTexts(samples) ? undefined : relabelledRfda(backend, samples, settings, labelSets),
  };
}

function svmMethod(options: unknown): Method<SvmModel> {
  const settings = readOptions(options, svmChecks);
  return { settings, read: readNumbers, learner: learnerOf(fitLinearSvm, settings) };
}

/** Each checks a user's options. */
export const methods = { auto: autoMethod, rfda: rfdaMethod, svm: svmMethod };
