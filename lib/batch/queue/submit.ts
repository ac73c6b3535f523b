import { callChecks, type CallOptions } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { isObject, readOptions } from '../../core/options.js';
import { asCompleted, type Jobs, requireIterable } from '../as-completed.js';
import { checkFileJob, type FileJob, type FileJobOutcome } from '../file-job.js';
import { type BatchProgress, Tally } from '../tally.js';
import { asError } from '../train-batch.js';
import { QueueClient } from './client.js';
import { queueChecks, type QueueOptions, reachServer } from './redis.js';

/** The options of `submitTraining`. */
export interface SubmitOptions extends QueueOptions, Omit<CallOptions, 'backend'> {
  /** Called after each job, and at the end. */
  onProgress?: (progress: BatchProgress) => void;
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
  const tally = new Tally(jobs, settings.onProgress);
  const underWay = new Map<AbortSignal, number>();

  const run = async (value: FileJob, stop: AbortSignal): Promise<SubmitResult> => {
    const id = (isObject(value) ? value.id : undefined) as FileJob['id'];
    try {
      const job = checkFileJob(value);
      const outcome = (await client.run('train', job, stop, (share) =>
        underWay.set(stop, share),
      )) as FileJobOutcome;
      const { skipped, converged, note } = outcome;
      return { id, out: job.out, skipped, converged, ...(note && { note }) };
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
      tally.count(result, partly);
      yield result;
    }
    tally.end();
  } finally {
    await client.close();
  }
}
