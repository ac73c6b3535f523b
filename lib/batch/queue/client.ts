import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue, QueueEvents } from 'bullmq';
import { type ErrorCode, FisherSketchError } from '../../core/errors.js';
import { unlessAborted } from '../../core/abort.js';
import { Bell } from '../../core/bell.js';
import { type Server, untilReady } from './redis.js';

export type JobName = 'train' | 'pass' | 'rows';

// Events can be lost while Redis restarts, so each job is also looked up this often.
const pollMilliseconds = 3000;
const outageMilliseconds = 60_000;
// A job is removed once its result is taken. This is for those whose submitter has gone:
// BullMQ has no timer, and removes old jobs only when another ends in the same way.
const kept = { age: 24 * 3600 };
const jobOptions = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: kept,
  removeOnFail: kept,
};

/** How a worker's error travels, as BullMQ keeps only its message. */
export function encodeFailure({ code, message }: FisherSketchError): string {
  return `${code}: ${message}`;
}

function decodeFailure(reason: string): FisherSketchError {
  const coded = /^([A-Z]+(?:_[A-Z]+)*): (.*)$/s.exec(reason);
  if (coded && !coded[1].startsWith('E'))
    return new FisherSketchError(coded[1] as ErrorCode, coded[2]);
  return new FisherSketchError(
    'QUEUE_UNAVAILABLE',
    `The workers could not finish this job (${reason}). Check their logs and their memory.`,
  );
}

/** Adds jobs to a queue and waits for their results. Retries and stalls are BullMQ's business. */
export class QueueClient {
  readonly #server: Server;
  readonly #queue: Queue;
  readonly #events: QueueEvents;
  readonly #watchers = new Map<string, { bell: Bell; onProgress?: (fraction: number) => void }>();
  /** Set once Redis has been away for too long. No job's own fault. */
  outage: FisherSketchError | undefined;

  static async open(server: Server): Promise<QueueClient> {
    const client = new QueueClient(server);
    try {
      await untilReady(server, client.#queue, client.#events);
    } catch (error) {
      await client.close();
      throw error;
    }
    // Without events, polling still finds each result.
    client.#events.run().catch(() => undefined);
    return client;
  }

  private constructor(server: Server) {
    const { bullmq, queue, options } = server;
    this.#server = server;
    this.#queue = new bullmq.Queue(queue, options);
    this.#events = new bullmq.QueueEvents(queue, { ...options, autorun: false });
    // The connections mend themselves, and #ask notices if they do not.
    this.#queue.on('error', () => undefined);
    this.#events.on('error', () => undefined);
    for (const event of ['completed', 'failed'] as const) {
      this.#events.on(event, ({ jobId }: { jobId: string }) =>
        this.#watchers.get(jobId)?.bell.ring(),
      );
    }
    this.#events.on('progress', ({ jobId, data }) =>
      this.#watchers.get(jobId)?.onProgress?.(Number(data) / 100),
    );
  }

  /** Resolves with what the worker returned. An abort withdraws the job, unless it has started. */
  async run(
    name: JobName,
    data: object,
    signal?: AbortSignal,
    onProgress?: (fraction: number) => void,
  ): Promise<unknown> {
    // Our own id makes adding twice harmless. BullMQ refuses whole numbers and colons.
    const jobId = `job-${randomUUID()}`;
    const bell = new Bell();
    const timer = setInterval(bell.ring, pollMilliseconds);
    this.#watchers.set(jobId, { bell, onProgress });
    signal?.addEventListener('abort', bell.ring);
    try {
      for (let state = 'unknown', changed = bell.next(); ;) {
        // Also if a Redis without persistence has forgotten it.
        if (state === 'unknown')
          await this.#ask(() => this.#queue.add(name, data, { ...jobOptions, jobId }), signal);
        await changed;
        changed = bell.next();
        state = await this.#ask(() => this.#queue.getJobState(jobId), signal);
        if (state !== 'completed' && state !== 'failed') continue;
        const job = await this.#ask(() => this.#queue.getJob(jobId), signal);
        if (job && state === 'failed') throw decodeFailure(job.failedReason);
        if (job) return job.returnvalue;
      }
    } finally {
      clearInterval(timer);
      this.#watchers.delete(jobId);
      signal?.removeEventListener('abort', bell.ring);
      await briefly(this.#queue.remove(jobId));
    }
  }

  async close(): Promise<void> {
    await briefly(Promise.all([this.#events.close(), this.#queue.close()]));
    await briefly(Promise.all([this.#events.disconnect(), this.#queue.disconnect()]));
  }

  /** Commands wait while Redis is away, so this sets the limit on that. */
  async #ask<Result>(command: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    signal?.throwIfAborted();
    if (this.outage) throw this.outage;
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject((this.outage ??= this.#server.failure('has not answered for a minute')));
      }, outageMilliseconds);
    });
    const refused = (error: unknown): never => {
      throw this.#server.failure('refused a command', error);
    };
    try {
      return await unlessAborted(signal, () => Promise.race([command().catch(refused), silence]));
    } finally {
      clearTimeout(timer);
    }
  }
}

/** For tidying up, which must neither fail nor hang if Redis is away. */
export async function briefly(tidying: Promise<unknown>): Promise<void> {
  await Promise.race([tidying.catch(() => undefined), sleep(2000, undefined, { ref: false })]);
}
