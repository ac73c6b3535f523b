// What every supervised method is made of, and the one way in which it is called.
import { type Backend, callChecks, type CallOptions, withBackend } from '../backend/backend.js';
import type { BackendName } from '../backend/settings.js';
import * as is from '../core/checks.js';
import type { EncodedLabels } from '../core/labels.js';
import { merged } from '../core/merged.js';
import type { CheckedRows, RowForms } from '../data/row-forms.js';
import type {
  Examples,
  GivenAnnotations,
  TargetForm,
  Targets,
  TrainingSet,
} from '../data/training-set.js';
import { readTrainingSet } from '../data/training-set.js';
import type { Guesses, Learner, Shortcut } from '../evaluation/learner.js';
import { type JobSize, type SelfTuning, sizeOfTask } from '../lanes/job-size.js';
import { hasLanes, patienceOf, runInLane } from '../lanes/run-in-lane.js';
import { ExternalMatrix } from '../operator/external.js';

/** The options that a method shares with its callers. They outrank what the data says. */
export type MethodSettings = CallOptions & GivenAnnotations;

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
  State = unknown,
> extends SelfTuning {
  /** Of its models. */
  kind: string;
  rows: RowForms<Rows>;
  targets: TargetForm<Y>;
  /** Whether `train` honours the set's weights. */
  takesWeights?: boolean;
  readOptions(options: unknown): Settings;
  /** The result is plain data, which one thread can post to another. */
  train(backend: Backend, set: TrainingSet<Rows, Y>, settings: Settings): Promise<State>;
  modelOf(state: State, backend: BackendName | undefined): Model;
  /** A quicker way through a permutation test, where the settings allow one. It gets no set with weights. */
  relabelled?(
    backend: Backend,
    set: TrainingSet<Rows>,
    settings: Settings,
    labelSets: readonly EncodedLabels[],
  ): Shortcut<Guesses> | undefined;
}

/** Of a fit's progress. */
export const checkingShare = 0.01;

/** Checks a user's data. */
export function readExamples<Rows extends CheckedRows, Y>(
  backend: Backend,
  forms: Pick<Method<unknown, never, Rows, Y>, 'rows' | 'targets'>,
  examples: Examples,
  fromOptions?: GivenAnnotations,
): Promise<TrainingSet<Rows, Y>> {
  backend.progress.enter('checking', checkingShare);
  return backend.perform(readTrainingSet(examples, forms, fromOptions));
}

/** Trains in a lane if `size` is given and small, and else on this thread. The model is the same. */
async function trainModel<Model, Settings extends MethodSettings, Rows extends CheckedRows, Y>(
  backend: Backend,
  method: Method<Model, Settings, Rows, Y>,
  set: TrainingSet<Rows, Y>,
  settings: Settings,
  { size, patience }: { size: JobSize | undefined; patience: number },
): Promise<Model> {
  const here = (): Promise<unknown> => method.train(backend, set, settings);
  const suitsLane =
    size?.large === false && !(set.X instanceof ExternalMatrix) && hasLanes(backend);
  const state = await (suitsLane
    ? runInLane(backend, { kind: method.kind, set, settings, patience }, here)
    : here());
  return method.modelOf(state, settings.backend);
}

let callsUnderWay = 0;

/** The body of a public function such as `fitRfda`. */
export async function fitWith<
  Model,
  Settings extends MethodSettings,
  Rows extends CheckedRows,
  Y extends Targets,
>(method: Method<Model, Settings, Rows, Y>, examples: Examples, options: unknown): Promise<Model> {
  const settings = method.readOptions(options);
  callsUnderWay++;
  try {
    return await withBackend(settings, async (backend) => {
      const set = await readExamples(backend, method, examples, settings);
      // A call that is alone is quicker with all the threads, and needs no lane.
      const hasCompany = callsUnderWay > 1 && hasLanes(backend);
      const size = hasCompany ? await sizeOfTask(backend, method, set) : undefined;
      return trainModel(backend, method, set, settings, { size, patience: patienceOf.call });
    });
  } finally {
    callsUnderWay--;
  }
}

export interface CheckedLearner<Model, Y> extends Learner<Model, Y> {
  settings: MethodSettings;
  /** A job whose `size` is given may run in a lane. */
  fit(set: TrainingSet<CheckedRows, Y>, call: CallOptions, size?: JobSize): Promise<Model>;
}

/** The method with its options checked, for sets that `readExamples` has checked for it. */
export function learnerOf<Model, Y>(
  method: Method<Model, MethodSettings, CheckedRows, Y>,
  options: unknown,
): CheckedLearner<Model, Y> {
  const settings = method.readOptions(options);
  return {
    settings,
    fit(set, call, size) {
      const own = merged(settings, call);
      return withBackend(own, (backend) => {
        backend.progress.enter('checking', checkingShare);
        return trainModel(backend, method, set, own, { size, patience: patienceOf.batchJob });
      });
    },
    relabelled: (backend, set, labelSets) =>
      set.weights ? undefined : method.relabelled?.(backend, set, settings, labelSets),
  };
}
