import { Backend, callChecks, type CallOptions } from '../backend/backend.js';
import { memoryLimit } from '../backend/memory.js';
import { argumentError } from '../core/errors.js';
import type { AnyLabels, Labels } from '../core/labels.js';
import type { MatrixLike } from '../core/matrix.js';
import { check, isObject, positiveInteger, positiveNumber, readOptions } from '../core/options.js';
import type { ClassifierInput } from '../data/row-forms.js';
import type { Examples } from '../evaluation/learner.js';
import {
  type Method,
  methods,
  type TaskModels,
  taskName,
  type TaskName,
  type TaskOptions,
} from '../tasks/tasks.js';
import { Admission } from './admission.js';
import { asCompleted, type Jobs, requireIterable, unlessAborted } from './as-completed.js';
import { sizeOfTask } from './task-size.js';

interface JobData<Task> {
  X: Task extends 'auto' ? ClassifierInput : MatrixLike;
  y: Task extends 'auto' ? AnyLabels : Labels;
}

/** One model to train. `load` is called only when the job's turn has come. */
export type BatchJob<Id = string | number, Task extends TaskName = 'rfda'> = {
  id: Id;
  /** `'rfda'` (default) is `fitRfda`, `'auto'` is `fitClassifier`, and `'svm'` is `fitLinearSvm`. */
  task?: Task;
  /** The options of that function. */
  options?: TaskOptions[Task];
} & (JobData<Task> | { load: () => JobData<Task> | Promise<JobData<Task>> });

/** A job's model, or else what it threw. */
export type BatchResult<Id = string | number, Task extends TaskName = 'rfda'> =
  | { id: Id; model: TaskModels[Task]; error?: undefined }
  | { id: Id; model?: undefined; error: Error };

/** The options of `trainBatch`. `onProgress` is called after each job; its fraction needs an array of jobs. */
export interface BatchOptions extends CallOptions {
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
  options: anything,
  load: anything,
};
const loader = check('a function', (value): value is () => unknown => typeof value === 'function');

const batchChecks = {
  ...callChecks,
  concurrency: positiveInteger,
  memoryLimit: positiveNumber,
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
  const concurrency = options.concurrency ?? new Backend(options).info().threads + 2;
  return { admission, concurrency, hasRoom: () => admission.hasRoom() };
}

/** Loads and fits one job when the admission lets it. */
export function fitAdmitted<Task extends TaskName>(
  admission: Admission,
  load: () => Promise<Examples>,
  { task, method }: { task: Task; method: Method<TaskModels[Task]> },
  call: CallOptions,
): Promise<TaskModels[Task]> {
  return admission.run(
    async () => {
      const given = await load();
      const backend = new Backend(call);
      const { samples: X, featureNames = given.featureNames } = await method.read(backend, given.X);
      return {
        examples: { ...given, X, featureNames },
        ...(await sizeOfTask(backend, task, X, given.y)),
      };
    },
    ({ examples }) => method.learner.fit(examples, call),
  );
}

async function runJob<Id>(
  job: BatchJob<Id, TaskName>,
  admission: Admission,
  batch: CallOptions & { signal: AbortSignal },
): Promise<BatchResult<Id, TaskName>> {
  const id = (isObject(job) ? job.id : undefined) as Id;
  try {
    const { X, y, task = 'rfda' } = readOptions(job, jobChecks, 'job');
    // The method of a class is not among the keys that were checked.
    const load =
      'load' in job && (job.load as unknown) !== undefined
        ? loader(job.load, 'job.load')
        : undefined;
    if (id === undefined) throw argumentError('job.id', 'a name or a number for the job', id);
    if (load && (X ?? y) !== undefined)
      throw argumentError('job.load', 'left out if X or y is given', load);
    const method = methods[task](job.options);
    const own = method.settings;
    const signal = own.signal ? AbortSignal.any([own.signal, batch.signal]) : batch.signal;
    const call = { backend: own.backend ?? batch.backend, signal };
    const examples = async (): Promise<Examples> => {
      const samples: unknown = load
        ? await unlessAborted(signal, async () => await load.call(job))
        : { X, y };
      if (!isObject(samples)) throw argumentError("load's result", '{ X, y }', samples);
      return { X: samples.X, y: samples.y, groups: samples.groups } as Examples;
    };
    return { id, model: await fitAdmitted(admission, examples, { task, method }, call) };
  } catch (error) {
    return { id, error: asError(error) };
  }
}

/**
 * Trains many models, and yields each as it finishes. Jobs are pulled only as there is room,
 * so `jobs` may be endless. A failed job yields its error. Leaving the loop stops the rest.
 */
export async function* trainBatch<Id = string | number, Task extends TaskName = 'rfda'>(
  jobs: Jobs<BatchJob<Id, Task>>,
  options?: BatchOptions,
): AsyncGenerator<BatchResult<Id, Task>, void> {
  const settings = readOptions(options, batchChecks);
  requireIterable(jobs);
  const { admission, ...pacing } = planBatch(settings);
  const { backend, signal, onProgress } = settings;
  const run = (job: BatchJob<Id, Task>, stop: AbortSignal): Promise<BatchResult<Id, Task>> =>
    runJob(job, admission, { backend, signal: stop }) as Promise<BatchResult<Id, Task>>;
  const total = Array.isArray(jobs) ? jobs.length : Infinity;
  let done = 0;
  for await (const result of asCompleted(jobs, run, { ...pacing, signal }, admission.bell)) {
    onProgress?.({ stage: 'training', fraction: Math.min(1, ++done / total) });
    yield result;
  }
  onProgress?.({ stage: 'done', fraction: 1 });
}
