import { callChecks, type CallOptions } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { isObject, readOptions } from '../../core/options.js';
import { asCompleted, type Jobs, requireIterable } from '../as-completed.js';
import { checkFileJob, type FileJob, type FileJobOutcome } from '../file-job.js';
import { asError } from '../train-batch.js';
import { QueueClient } from './client.js';
import { queueChecks, type QueueOptions, reachServer } from './redis.js';

/** The options of `submitTraining`. The fraction of `onProgress` needs an array of jobs. */
export interface SubmitOptions extends QueueOptions, Omit<CallOptions, 'backend'> {
  /** The most jobs in the queue at once. Default 1,000. */
  concurrency?: number;
}

/** The model file that a job wrote, as the job named it, or else the job's error. */
export type SubmitResult = { id: FileJob['id'] } & (
  (FileJobOutcome & { out: string; error?: undefined }) | { out?: undefined; error: Error }
);

const { signal, onProgress } = callChecks;
const submitChecks = { ...queueChecks, signal, onProgress, concurrency: is.positiveInteger };

/**
 * Queues jobs for the workers, and yields each result as it comes. Paths are below the workers'
 * root. Leaving the loop withdraws the jobs that have not started.
 */
export async function* submitTraining(
  jobs: Jobs<FileJob>,
  options: SubmitOptions,
): AsyncGenerator<SubmitResult, void> {
  const settings = readOptions(options, submitChecks);
  requireIterable(jobs);
  const client = await QueueClient.open(await reachServer(settings));
  const total = Array.isArray(jobs) ? jobs.length : Infinity;
  const underWay = new Map<AbortSignal, number>();
  let [done, fraction] = [0, 0];

  const run = async (value: FileJob, stop: AbortSignal): Promise<SubmitResult> => {
    const id = (isObject(value) ? value.id : undefined) as FileJob['id'];
    try {
      const job = checkFileJob(value);
      const outcome = (await client.run('train', job, stop, (share) =>
        underWay.set(stop, share),
      )) as FileJobOutcome;
      return { id, out: job.out, skipped: outcome.skipped, converged: outcome.converged };
    } catch (error) {
      if (error === client.outage) throw error;
      return { id, error: asError(error) };
    } finally {
      underWay.delete(stop);
    }
  };
  try {
    for await (const result of asCompleted(jobs, run, {
      concurrency: settings.concurrency ?? 1000,
      signal: settings.signal,
    })) {
      const partly = [...underWay.values()].reduce((sum, share) => sum + share, 0);
      fraction = Math.max(fraction, Math.min(1, (++done + partly) / total));
      settings.onProgress?.({ stage: 'training', fraction });
      yield result;
    }
    settings.onProgress?.({ stage: 'done', fraction: 1 });
  } finally {
    await client.close();
  }
}
