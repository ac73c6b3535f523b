import { whenAborted, withOwnSignal } from '../core/abort.js';
import { Bell } from '../core/bell.js';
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
  /** For jobs that listen only through `whenAborted`: it saves making a signal for each. */
  sharesSignal?: boolean;
}

/**
 * Runs jobs side by side, pulling each only when it can start, and yields results as they come.
 * Leaving the loop or aborting stops the running jobs, through their signal, and waits for them. If
 * the source throws, the running jobs are finished and yielded first.
 */
export async function* asCompleted<Job, Result>(
  jobs: Jobs<Job>,
  run: (job: Job, signal: AbortSignal) => Promise<Result>,
  { concurrency, signal, sharesSignal, hasRoom = () => true }: Pacing,
  bell = new Bell(),
): AsyncGenerator<Result, void> {
  const source =
    Symbol.asyncIterator in jobs ? jobs[Symbol.asyncIterator]() : jobs[Symbol.iterator]();
  const stopper = new AbortController();
  const results: Result[] = [];
  const failures: unknown[] = [];
  const state = { running: 0, pulling: false, exhausted: false, stopped: false };

  const fail = (error: unknown): void => {
    failures.push(error);
    state.exhausted = true;
  };
  const start = (job: Job): void => {
    state.running++;
    void (
      sharesSignal
        ? run(job, stopper.signal)
        : withOwnSignal([stopper.signal], (own) => run(job, own))
    )
      .then((result) => results.push(result), fail)
      .then(() => {
        state.running--;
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
    stopper.abort(signal?.reason);
    bell.ring();
  };

  const forget = whenAborted(signal, stop);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const free =
        state.running + results.length < concurrency && (state.running === 0 || hasRoom());
      const changed = bell.next();
      if (free && !state.pulling && !state.exhausted) void pull();
      if (results.length > 0) yield results.splice(0, 1)[0];
      else if (state.exhausted && state.running === 0) break;
      else await changed;
    }
    if (failures.length > 0) throw failures[0];
  } finally {
    forget();
    stop();
    while (state.running > 0) await bell.next();
    // A source that is waiting for its next job could wait for ever.
    const closing = Promise.resolve(state.exhausted ? undefined : source.return?.()).catch(
      () => undefined,
    );
    if (!state.pulling) await closing;
  }
}
