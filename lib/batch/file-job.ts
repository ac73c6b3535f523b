// A job that names its data and its model's file, as manifests and queues hold them.
import { createHash } from 'node:crypto';
import { mkdir, readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { CallOptions } from '../backend/backend.js';
import { argumentError } from '../core/errors.js';
import { type Check, check, readOptions } from '../core/options.js';
import type { Examples } from '../data/training-set.js';
import { companionsOf, type Locate } from '../files/door.js';
import { badFile, explainSystemError, filePath } from '../files/file-errors.js';
import { examplesIn, readingFor } from '../files/for-task.js';
import { loadModel, saveModel } from '../files/model-file.js';
import { readChecks, type ReadOptions } from '../files/read-options.js';
import { learnerOf } from '../methods/method.js';
import type { AnyTaskName, TaskOptions } from '../tasks/registry.js';
import {
  defaultTask,
  hasConverged,
  requireTakesWeights,
  taskName,
  tasks,
} from '../tasks/registry.js';
import type { Admission } from './admission.js';
import { fitAdmitted } from './train-batch.js';

type Plain<Options> = Omit<Options, 'signal' | 'onProgress'>;

/** One model to train from files. */
export interface FileJob {
  id: string | number;
  /** What `readDataset` reads. */
  data: string;
  /** The model file to write. */
  out: string;
  read?: Plain<ReadOptions>;
  /** Any task of the command. Default `'rfda'`. `'auto'` and `'regression'` keep gaps and take `read.groups`. They and `'multilabel'` take texts and `read.fields`. */
  task?: AnyTaskName;
  /** The options of the task's function. */
  options?: { [Task in AnyTaskName]: Plain<TaskOptions[Task]> }[AnyTaskName];
}

export interface FileJobOutcome {
  /** The model was there already, made from the same data with the same options. */
  skipped: boolean;
  converged: boolean;
  /** Which rows were left out, if the job trained and some had no label or target. */
  note?: string;
}

/** Checks options, and keeps them as JSON would, so that they can travel and be compared. */
function plain<Options>(accept: (value: unknown, name: string) => unknown): Check<Options> {
  return (value, name) => {
    accept(value, name);
    const keep = (key: string, part: unknown): unknown => {
      if (key === 'signal' || key === 'onProgress')
        throw argumentError(`${name}.${key}`, 'left out of a job', part);
      return ArrayBuffer.isView(part) ? Array.from(part as Float64Array) : part;
    };
    return JSON.parse(JSON.stringify(value, keep)) as Options;
  };
}

const jobChecks = {
  id: check(
    'a string or a number',
    (value): value is string | number => typeof value === 'string' || Number.isFinite(value),
  ),
  data: filePath,
  out: filePath,
  read: plain<FileJob['read']>((value, name) => readOptions(value, readChecks, name)),
  task: taskName,
  options: plain<FileJob['options']>(() => undefined),
};

export function checkFileJob(value: unknown): FileJob {
  const job = readOptions(value ?? null, jobChecks, 'job');
  const task = tasks[job.task ?? defaultTask];
  task.readOptions((value as FileJob).options);
  const fields = job.read?.fields;
  if (fields !== undefined && !task.rows.takesAnySamples)
    throw argumentError(
      'job.read.fields',
      "left out, unless the task is 'auto', 'multilabel' or 'regression'",
      fields,
    );
  if (job.read?.weights !== undefined) requireTakesWeights(task, 'job.read.weights');
  return {
    ...job,
    id: jobChecks.id(job.id, 'job.id'),
    data: filePath(job.data, 'job.data'),
    out: filePath(job.out, 'job.out'),
  };
}

/** The size and times of a file, or of all that a folder of pictures holds, each located first. */
async function versionOf(path: string, locate: Locate, depth = 0): Promise<string[]> {
  const stats = await stat(await locate(path), { bigint: true });
  if (stats.isFile()) return [`${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}`];
  if (!stats.isDirectory())
    throw badFile(path, 'this is neither a file nor a folder. Save the data first.');
  if (depth > 8)
    throw badFile(path, 'its folders are nested too deeply. Check for a link to itself.');
  const versions: string[][] = [];
  for (const name of (await readdir(path)).sort())
    versions.push([name], await versionOf(join(path, name), locate, depth + 1));
  return versions.flat();
}

async function fingerprint(
  inputs: string[],
  { read, options, task = 'rfda' }: FileJob,
  locate: Locate,
): Promise<string> {
  const sorted = (part = {}): unknown => Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1));
  const hash = createHash('sha256').update(JSON.stringify([sorted(read), sorted(options)]));
  // The default task adds nothing, so that stored RFDA models keep their fingerprints.
  if (task !== 'rfda') hash.update(task);
  for (const path of inputs) {
    const versions = await versionOf(path, locate).catch((error: unknown) => {
      throw explainSystemError(error, 'read', path);
    });
    hash.update(JSON.stringify(versions));
  }
  return hash.digest('hex');
}

/** Trains and saves a job's model, unless its file shows that this was done. Twice is harmless. */
export async function runFileJob(
  job: FileJob,
  locate: Locate,
  admission: Admission,
  call: CallOptions,
): Promise<FileJobOutcome> {
  const [data, out] = [await locate(job.data), await locate(job.out)];
  const labels = job.read?.labels === undefined ? undefined : await locate(job.read.labels);
  const inputs = [data, ...(labels === undefined ? [] : [labels]), ...(await companionsOf(data))];
  if (inputs.includes(out)) throw argumentError('job.out', 'another file than the data', job.out);
  const origin = await fingerprint(inputs, job, locate);
  const { signal } = call;
  const existing = await loadModel(out, { signal }).catch(() => undefined);
  if (existing?.pedigree.origin === origin)
    return { skipped: true, converged: hasConverged(existing) };

  const { readFile } = await import('../files/read-file.js');
  const { noteOnUnlabelled } = await import('../files/layout/label-values.js');
  const task = tasks[job.task ?? defaultTask];
  const settings = readOptions({ ...readingFor(task), ...job.read, labels, signal }, readChecks);
  let layout: object | undefined;
  let note: string | undefined;
  const load = async (): Promise<Examples> => {
    const found = await readFile(data, settings, { mayStayOnDisk: task.rows.takesFiles, locate });
    const examples = examplesIn(found.dataset, task);
    const wanted = task.targets.areSets
      ? 'set of labels'
      : task.targets.areMeasured
        ? 'measurement'
        : 'single label';
    if (!examples.y)
      throw badFile(
        job.data,
        `it has no ${wanted} for each row. Name one with read.label or read.labels.`,
      );
    if (found.dataset.texts && !task.rows.takesAnySamples)
      throw badFile(
        job.data,
        'it holds texts, and this task needs numbers. Give the job the task "auto".',
      );
    layout = found.layout;
    note = noteOnUnlabelled(found.dataset.notes);
    return examples;
  };
  const learner = learnerOf(task, job.options);
  const model = await fitAdmitted(admission, load, { task, learner }, call);
  Object.assign(model.pedigree, { layout, origin });
  await mkdir(dirname(out), { recursive: true }).catch((error: unknown) => {
    throw explainSystemError(error, 'write', out);
  });
  await saveModel(model, out, { signal });
  return { skipped: false, converged: hasConverged(model), ...(note && { note }) };
}
