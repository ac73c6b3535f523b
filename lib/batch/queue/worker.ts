import type { Job } from 'bullmq';
import { callChecks, type CallOptions } from '../../backend/backend.js';
import type { Progress } from '../../backend/progress.js';
import * as is from '../../core/checks.js';
import { argumentError, FisherSketchError } from '../../core/errors.js';
import { readOptions } from '../../core/options.js';
import { filePath } from '../../files/file-errors.js';
import { checkFileJob, runFileJob } from '../file-job.js';
import { asError, planBatch } from '../train-batch.js';
import { briefly, encodeFailure } from './client.js';
import { queueChecks, type QueueOptions, reachServer, untilReady } from './redis.js';
import { Root } from './root.js';
import { runRowsJob, runShardJob } from './shard-job.js';

/** The options of `startWorker`. */
export interface WorkerOptions extends QueueOptions, Pick<CallOptions, 'backend'> {
  /** The folder on shared storage that jobs may read and write below. */
  root: string;
  /** Jobs that this worker takes at once. Default 1. */
  concurrency?: number;
  /** Receives a line for each job that starts or ends, and for trouble with Redis. */
  onLog?: (line: string) => void;
}

/** A running worker. */
export interface TrainingWorker {
  /** Takes no more jobs, and resolves when the current ones are finished. */
  close(): Promise<void>;
}

const workerChecks = {
  ...queueChecks,
  backend: callChecks.backend,
  root: filePath,
  concurrency: is.positiveInteger,
  onLog: is.aFunction<(line: string) => void>(),
};

// The event loop stays free, so a short lock is safe. A dead worker's job moves on within 20 s.
const recovery = { lockDuration: 10_000, stalledInterval: 4000, maxStalledCount: 3 };

/** At most two updates a second reach Redis. */
function progressOf(job: Job): (progress: Progress) => void {
  let last = performance.now();
  return ({ fraction }) => {
    if (performance.now() - last < 500) return;
    last = performance.now();
    job.updateProgress(Math.round(100 * fraction)).catch(() => undefined);
  };
}

/** Starts taking jobs from `submitTraining` and `fitSharded`. Rejects if Redis cannot serve them. */
export async function startWorker(options: WorkerOptions): Promise<TrainingWorker> {
  const settings = readOptions(options, workerChecks);
  const { backend, concurrency = 1, onLog } = settings;
  const root = await Root.open(settings.root);
  const server = await reachServer(settings);
  const { admission } = planBatch({ backend });
  const running = new Set<Promise<unknown>>();

  const perform = async (job: Job): Promise<unknown> => {
    const call = { backend, onProgress: progressOf(job) };
    if (job.name === 'pass') return runShardJob(job.data, root, call);
    if (job.name === 'rows') return runRowsJob(job.data, root, call);
    if (job.name !== 'train')
      throw argumentError("The job's name", "'train', 'pass' or 'rows'", job.name);
    return runFileJob(checkFileJob(job.data), root.locate, admission, call);
  };
  const processJob = async (job: Job): Promise<unknown> => {
    const { id = job.id } = { ...(job.data as object) } as { id?: unknown };
    const name = `${job.name} ${JSON.stringify(id)}`;
    onLog?.(`Started ${name}`);
    const performing = perform(job);
    running.add(performing);
    try {
      const result = await performing;
      onLog?.(`Finished ${name}`);
      return result;
    } catch (error) {
      onLog?.(`Failed ${name}: ${String(error)}`);
      // Our own errors would come again on any worker. BullMQ retries the rest.
      throw error instanceof FisherSketchError
        ? new server.bullmq.UnrecoverableError(encodeFailure(error))
        : error;
    } finally {
      running.delete(performing);
    }
  };

  const worker = new server.bullmq.Worker(server.queue, processJob, {
    ...server.options,
    // On a connection that failed to start, its loop would spin and freeze the process.
    autorun: false,
    concurrency,
    ...recovery,
  });
  let lastTrouble = -Infinity;
  worker.on('error', (error) => {
    if (performance.now() - lastTrouble < 10_000) return;
    lastTrouble = performance.now();
    onLog?.(server.failure('is in trouble, and the worker keeps trying', error).message);
  });
  try {
    await untilReady(server, worker);
  } catch (error) {
    await briefly(worker.close(true));
    await briefly(worker.disconnect());
    throw error;
  }
  worker.run().catch((error: unknown) => worker.emit('error', asError(error)));
  return {
    async close() {
      // BullMQ's own close waits for Redis, which may be gone for good.
      const closing = worker.close();
      closing.catch(() => undefined);
      do {
        await Promise.allSettled(running);
        await briefly(closing);
      } while (running.size > 0);
      await briefly(worker.disconnect());
    },
  };
}
