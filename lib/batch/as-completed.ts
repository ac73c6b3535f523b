import { argumentError } from '../core/errors.js';
import { isObject } from '../core/options.js';

export type Jobs<Job> = Iterable<Job> | AsyncIterable<Job>;

export function requireIterable(jobs: unknown): void {
  if (isObject(jobs) && (Symbol.iterator in jobs || Symbol.asyncIterator in jobs)) return;
  throw argumentError('jobs', 'an iterable or an async iterable', jobs);
}

export interface Pacing {
  /** The most jobs that are running, or whose results have not been taken. */
  concurrency: number;
  signal?: AbortSignal;
  /** Whether there is room for one more job beside those that are running. */
  hasRoom?: () => boolean;
}

/** Lets a loop sleep until something that it cares about has happened. */
export class Bell {
  #waiting: (() => void)[] = [];

  readonly ring = (): void => {
    for (const wake of this.#waiting.splice(0)) wake();
  };

  next(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }
}

/** Stops waiting for work that cannot itself be stopped. */
export async function unlessAborted<Result>(
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const bell = new Bell();
  const aborted = bell.next().then(() => Promise.reject(signal?.reason as Error));
  signal?.addEventListener('abort', bell.ring);
  try {
    return await Promise.race([work(), aborted]);
  } finally {
    signal?.removeEventListener('abort', bell.ring);
  }
}

/**
 * Runs jobs side by side, pulling each only when it can start, and yields results as they come.
 * Leaving the loop or aborting stops the running jobs, through their signal, and waits for them. If
 * the source throws, the running jobs are finished and yielded first.
 */
export async function* asCompleted<Job, Result>(
  jobs: Jobs<Job>,
  run: (job: Job, signal: AbortSignal) => Promise<Result>,
  { concurrency, signal, hasRoom = () => true }: Pacing,
  bell = new Bell(),
): AsyncGenerator<Result, void> {
  const source =
    Symbol.asyncIterator in jobs ? jobs[Symbol.asyncIterator]() : jobs[Symbol.iterator]();
  const running = new Set<AbortController>();
  const results: Result[] = [];
  const failures: unknown[] = [];
  const state = { pulling: false, exhausted: false, stopped: false };

  const fail = (error: unknown): void => {
    failures.push(error);
    state.exhausted = true;
  };
  const start = (job: Job): void => {
    const controller = new AbortController();
    running.add(controller);
    void run(job, controller.signal)
      .then((result) => results.push(result), fail)
      .then(() => {
        running.delete(controller);
        bell.ring();
      });
  };
  const pull = async (): Promise<void> => {
    state.pulling = true;
    try {
      const next = await source.next();
      if (next.done) state.exhausted = true;
      else if (!state.stopped) start(next.value);
    } catch (error) {
      fail(error);
    }
    state.pulling = false;
    bell.ring();
  };
  const stop = (): void => {
    state.stopped = true;
    for (const controller of running) controller.abort(signal?.reason);
    bell.ring();
  };

  signal?.addEventListener('abort', stop);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const free = running.size + results.length < concurrency && (running.size === 0 || hasRoom());
      const changed = bell.next();
      if (free && !state.pulling && !state.exhausted) void pull();
      if (results.length > 0) yield results.splice(0, 1)[0];
      else if (state.exhausted && running.size === 0) break;
      else await changed;
    }
    if (failures.length > 0) throw failures[0];
  } finally {
    signal?.removeEventListener('abort', stop);
    stop();
    while (running.size > 0) await bell.next();
    // A source that is waiting for its next job could wait for ever.
    const closing = Promise.resolve(state.exhausted ? undefined : source.return?.()).catch(
      () => undefined,
    );
    if (!state.pulling) await closing;
  }
}
