// A small job runs whole on a worker thread, so that the calling thread only posts it and takes its model.
import { type Backend, type CallOptions, isThreadDedicated } from '../backend/backend.js';
import { configuredMemoryLimit } from '../backend/memory.js';
import type { Progress } from '../backend/progress.js';
import { whenAborted } from '../core/abort.js';
import { Bell } from '../core/bell.js';
import { FisherSketchError } from '../core/errors.js';
import { countNewBuffers } from '../core/new-buffers.js';
import { merged } from '../core/merged.js';
import { Dispatcher } from './dispatcher.js';
import type { LaneJob } from './lane.js';
import { Loans } from './loans.js';
import type { Answer, Failure, Order } from './protocol.js';

const dispatcher = new Dispatcher();

/** Only the addon can lend memory to a thread. */
export function hasLanes(backend: Backend): boolean {
  return backend.name === 'native' && dispatcher.isUsable && !isThreadDedicated();
}

function errorOf({ code, message, stack }: Failure): Error {
  return Object.assign(code ? new FisherSketchError(code, message) : new Error(message), { stack });
}

// A stopped job answers sooner than this, unless it is in a call to LAPACK, which reads nothing lent.
const stopMilliseconds = 10;

class Job implements LaneJob {
  readonly order: Order;
  readonly patience: number;
  readonly #news: (Answer | { progress: Progress })[] = [];
  readonly #bell = new Bell();
  #isAnswered = false;
  #onAnswered: (() => void) | undefined;

  constructor(order: Order, patience: number) {
    this.order = order;
    this.patience = patience;
  }

  tell(news: Answer | { progress: Progress }): void {
    this.#news.push(news);
    this.#bell.ring();
    if ('progress' in news) return;
    this.#isAnswered = true;
    this.#onAnswered?.();
  }

  /** Calls back once no lane has the job, which may be at once. */
  whenAnswered(callback: () => void): void {
    if (this.#isAnswered) callback();
    // The lane that tells the answer has yet to free the job's slot.
    else
      this.#onAnswered = () => {
        queueMicrotask(callback);
      };
  }

  async answer({ signal, progress }: Backend): Promise<Answer> {
    const failures: unknown[] = [];
    let deadline: ReturnType<typeof setTimeout> | undefined;
    const giveUp = (): void => {
      this.#news.push({ declined: true });
      this.#bell.ring();
    };
    const stop = (reason: unknown): void => {
      failures.push(reason);
      if (dispatcher.stop(this)) this.tell({ declined: true });
      else deadline ??= setTimeout(giveUp, stopMilliseconds);
    };
    const forget = whenAborted(signal, () => {
      stop(signal?.reason);
    });
    for (;;) {
      const news = this.#news.shift();
      if (!news) await this.#bell.next();
      else if (!('progress' in news)) {
        forget();
        clearTimeout(deadline);
        if (failures.length > 0) throw failures[0];
        return news;
      } else if (failures.length === 0) {
        try {
          progress.relay(news.progress);
        } catch (error) {
          stop(error);
        }
      }
    }
  }
}

/** How long lanes may be blocked before a fit does without them. Somebody waits for a call. */
export const patienceOf = { call: 50, batchJob: 1000 };

/** Gives the trained state. `here` is the same fit on the calling thread, for when no lane takes it. */
export async function runInLane(
  backend: Backend,
  fit: { kind: string; set: object; settings: CallOptions; patience: number },
  here: () => Promise<unknown>,
): Promise<unknown> {
  backend.signal?.throwIfAborted();
  const loans = new Loans();
  const job = new Job(
    {
      kind: fit.kind,
      set: loans.lend(fit.set),
      settings: loans.lend(merged(fit.settings, { signal: undefined, onProgress: undefined })),
      memoryLimit: configuredMemoryLimit(),
      reportsProgress: backend.progress.watched,
    },
    fit.patience,
  );
  try {
    dispatcher.enter(job, backend.info().threads);
    const answer = await job.answer(backend);
    if ('failure' in answer) throw errorOf(answer.failure);
    if (!('state' in answer)) return await here();
    countNewBuffers(answer.movedBytes);
    return answer.state;
  } finally {
    job.whenAnswered(() => {
      loans.end();
      dispatcher.leave(job);
    });
  }
}
