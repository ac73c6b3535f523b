// What every supervised method is made of, and the one way in which it is called.
import { type Backend, callChecks, type CallOptions, withBackend } from '../backend/backend.js';
import * as is from '../core/checks.js';
import type { EncodedLabels } from '../core/labels.js';
import type { CheckedRows, RowForms } from '../data/row-forms.js';
import type { Annotations, Examples, TargetForm, TrainingSet } from '../data/training-set.js';
import { readTrainingSet } from '../data/training-set.js';
import type { Guesses, Learner, Shortcut } from '../evaluation/learner.js';

/** The options that a method shares with its callers. They outrank what the data says. */
export type MethodSettings = CallOptions & Annotations;

/** The options that every method takes. */
export const methodChecks = {
  ...callChecks,
  featureNames: is.listOf(is.text),
  seed: is.seedNumber,
};

export interface Method<
  Model,
  Settings extends MethodSettings = MethodSettings,
  Rows extends CheckedRows = CheckedRows,
  Y = EncodedLabels,
> {
  rows: RowForms<Rows>;
  targets: TargetForm<Y>;
  readOptions(options: unknown): Settings;
  train(backend: Backend, set: TrainingSet<Rows, Y>, settings: Settings): Promise<Model>;
  /** A quicker way through a permutation test, where the settings allow one. */
  relabelled?(
    backend: Backend,
    set: TrainingSet<Rows>,
    settings: Settings,
    labelSets: readonly EncodedLabels[],
  ): Shortcut<Guesses> | undefined;
}

/** Checks a user's data. */
export function readExamples<Rows extends CheckedRows, Y>(
  backend: Backend,
  forms: Pick<Method<unknown, never, Rows, Y>, 'rows' | 'targets'>,
  examples: Examples,
  fromOptions?: Annotations,
): Promise<TrainingSet<Rows, Y>> {
  backend.progress.enter('checking', 0.01);
  return backend.perform(readTrainingSet(examples, forms, fromOptions));
}

/** The body of a public function such as `fitRfda`. */
export async function fitWith<Model, Settings extends MethodSettings, Rows extends CheckedRows, Y>(
  method: Method<Model, Settings, Rows, Y>,
  examples: Examples,
  options: unknown,
): Promise<Model> {
  const settings = method.readOptions(options);
  return withBackend(settings, async (backend) =>
    method.train(backend, await readExamples(backend, method, examples, settings), settings),
  );
}

export type CheckedLearner<Model, Y> = Learner<Model, Y> & { settings: MethodSettings };

/** The method with its options checked, for sets that `readExamples` has checked for it. */
export function learnerOf<Model, Y>(
  method: Method<Model, MethodSettings, CheckedRows, Y>,
  options: unknown,
): CheckedLearner<Model, Y> {
  const settings = method.readOptions(options);
  return {
    settings,
    fit: (set, call) =>
      withBackend({ ...settings, ...call }, (backend) => {
        backend.progress.enter('checking', 0.01);
        return method.train(backend, set, { ...settings, ...call });
      }),
    relabelled: (backend, set, labelSets) => method.relabelled?.(backend, set, settings, labelSets),
  };
}
