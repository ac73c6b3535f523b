import { Backend, callChecks, type CallOptions } from '../backend/backend.js';
import { memoryLimit } from '../backend/memory.js';
import { unlessAborted, withOwnSignal } from '../core/abort.js';
import * as is from '../core/checks.js';
import { argumentError } from '../core/errors.js';
import type { AnyLabels, Labels } from '../core/labels.js';
import type { MatrixLike } from '../core/matrix.js';
import { isObject, readOptions } from '../core/options.js';
import type { ClassifierInput } from '../data/row-forms.js';
import type { Examples, Targets } from '../data/training-set.js';
import { sizeOfTask } from '../lanes/job-size.js';
import { type CheckedLearner, learnerOf, readExamples } from '../methods/method.js';
import {
  type AnyTask,
  type AnyTaskName,
  defaultTask,
  type TaskModel,
  type TaskModels,
  taskName,
  type TaskOptions,
  tasks,
} from '../tasks/registry.js';
import { Admission } from './admission.js';
import { asCompleted, type Jobs, requireIterable } from './as-completed.js';
import { readLoaded } from './loaded-data.js';
import { type BatchProgress, Tally } from './tally.js';

/** A list of names for each row, or the 0/1 matrix. */
type Tags = MatrixLike | readonly (readonly string[])[];

interface JobData<Task> {
  X: Task extends 'auto' | 'multilabel' | 'regression' ? ClassifierInput : MatrixLike;
  /** For `'multilabel'`, the sets of labels; and for `'regression'`, numbers. */
  y: Task extends 'auto' ? AnyLabels : Task extends 'multilabel' ? Tags : Labels;
  /** How much each row counts, for `'auto'`, `'rfda'`, `'svm'` and `'regression'`. */
  weights?: ArrayLike<number>;
}

/** `readDataset` gives sets of labels as `Y`. */
type AnyJobData<Task> =
  JobData<Task> | (Task extends 'multilabel' ? { X: ClassifierInput; Y?: Tags } : never);

/** One model to train. `load` is called only when the job's turn has come. */
export type BatchJob<Id = string | number, Task extends AnyTaskName = 'rfda'> = {
  id: Id;
  /**
   * `'rfda'` (default) is `fitRfda`, `'auto'` is `fitClassifier`, `'svm'` is `fitLinearSvm`,
   * `'multilabel'` is `fitMultiLabel`, `'subspace'` is `fitSubspaceDetector`, and `'regression'` is `fitRegressor`.
   */
  task?: Task;
  /** The options of that function. */
  options?: TaskOptions[Task];
} & (AnyJobData<Task> | { load: () => AnyJobData<Task> | Promise<AnyJobData<Task>> });

/** A job's model, or else what it threw. `notes` names any keys of `load`'s result that went unused. */
export type BatchResult<Id = string | number, Task extends AnyTaskName = 'rfda'> =
  | { id: Id; model: TaskModels[Task]; error?: undefined; notes?: string[] }
  | { id: Id; model?: undefined; error: Error; notes?: undefined };

/** The options of `trainBatch`. */
export interface BatchOptions extends CallOptions {
  /** Called after each job, and at the end. If it throws, the batch stops with that exception. */
  onProgress?: (progress: BatchProgress) => void;
  /** The most jobs under way at once. Default: two more than there are threads. */
  concurrency?: number;
  /** Bytes for all of those together, their data included. Default: the limit of `configure`. */
  memoryLimit?: number;
}

const anything = (value: unknown): unknown => value;
const jobChecks = {
  id: anything,
  task: taskName,
  X: anything,
  y: anything,
  Y: anything,
  weights: anything,
  options: anything,
  load: anything,
};

const batchChecks = {
  ...callChecks,
  concurrency: is.positiveInteger,
  memoryLimit: is.positiveNumber,
};

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown), { cause: thrown });
}

/** The admission and the pace of one batch on this machine. */
export function planBatch(options: BatchOptions): {
  admission: Admission;
  concurrency: number;
  hasRoom: () => boolean;
} {
  const admission = new Admission(options.memoryLimit ?? memoryLimit());
  // The spare jobs load their data, and run their JavaScript, while the others compute.
  const concurrency =
    options.concurrency ?? new Backend({ backend: options.backend }).info().threads + 2;
  return { admission, concurrency, hasRoom: () => admission.hasRoom() };
}

/** Loads and fits one job when the admission lets it. */
export function fitAdmitted(
  admission: Admission,
  load: () => Promise<Examples>,
  { task, learner }: { task: AnyTask; learner: CheckedLearner<TaskModel, Targets> },
  batch: CallOptions,
): Promise<TaskModel> {
  const own = learner.settings;
  const { signal, onProgress = own.onProgress } = batch;
  const call = { backend: own.backend ?? batch.backend, signal, onProgress };
  return admission.run(
    async () => {
      const examples = await load();
      const backend = new Backend({ backend: call.backend, signal });
      const set = await readExamples(backend, task, examples, own);
      return { set, size: await sizeOfTask(backend, task, set) };
    },
    ({ set, size }) => learner.fit(set, call, size),
  );
}

async function runJob<Id>(
  job: BatchJob<Id, AnyTaskName>,
  admission: Admission,
  batch: CallOptions & { signal: AbortSignal },
): Promise<BatchResult<Id, AnyTaskName>> {
  const id = (isObject(job) ? job.id : undefined) as Id;
  try {
    const {
      X,
      y,
      Y,
      weights,
      options,
      task: name = defaultTask,
    } = readOptions(job, jobChecks, 'job');
    // The method of a class is not among the keys that were checked.
    const load =
      'load' in job && (job.load as unknown) !== undefined
        ? is.aFunction<() => unknown>()(job.load, 'job.load')
        : undefined;
    if (id === undefined) throw argumentError('job.id', 'a name or a number for the job', id);
    if (load && (X ?? y ?? Y) !== undefined)
      throw argumentError('job.load', 'left out if X or y is given', load);
    if (load && weights !== undefined)
      throw argumentError(
        'job.weights',
        "left out beside load: put them in load's result",
        weights,
      );
    const task = tasks[name];
    if (Y !== undefined && !(task.targets.areSets && y === undefined))
      throw argumentError('job.Y', "given only in place of y, for the task 'multilabel'", Y);
    const learner = learnerOf(task, options);
    const { settings } = learner;
    const notes: string[] = [];
    const fit = (signal: AbortSignal): Promise<TaskModel> => {
      const examples = async (): Promise<Examples> => {
        const data: unknown = load
          ? await unlessAborted(signal, async () => await load.call(job))
          : { X, y, Y, weights };
        const loaded = readLoaded(data, task, settings);
        notes.push(...loaded.notes);
        return loaded.examples;
      };
      return fitAdmitted(
        admission,
        examples,
        { task, learner },
        { backend: batch.backend, signal },
      );
    };
    const own = settings.signal;
    const model = await (own ? withOwnSignal([own, batch.signal], fit) : fit(batch.signal));
    return { id, model, ...(notes.length > 0 && { notes }) };
  } catch (error) {
    return { id, error: asError(error) };
  }
}

/**
 * Trains many models, and yields each as it finishes. Jobs are pulled only as there is room,
 * so `jobs` may be endless. A failed job yields its error. Leaving the loop stops the rest.
 */
export async function* trainBatch<Id = string | number, Task extends AnyTaskName = 'rfda'>(
  jobs: Jobs<BatchJob<Id, Task>>,
  options?: BatchOptions,
): AsyncGenerator<BatchResult<Id, Task>, void> {
  const settings = readOptions(options, batchChecks);
  requireIterable(jobs);
  const { admission, ...pacing } = planBatch(settings);
  const { backend, signal } = settings;
  const run = (job: BatchJob<Id, Task>, stop: AbortSignal): Promise<BatchResult<Id, Task>> =>
    runJob(job, admission, { backend, signal: stop }) as Promise<BatchResult<Id, Task>>;
  const tally = new Tally(jobs, settings.onProgress);
  const results = asCompleted(jobs, run, { ...pacing, signal, sharesSignal: true }, admission.bell);
  for await (const result of results) {
    tally.count(result);
    yield result;
  }
  tally.end();
}
