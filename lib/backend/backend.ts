import { platform } from '#platform';
import { whenAborted } from '../core/abort.js';
import * as is from '../core/checks.js';
import { check } from '../core/options.js';
import { eachIndex } from '../core/steps.js';
import type { Engine, EngineInfo, EngineName, Supervisor } from './engine.js';
import type { Kernel, Plan } from './kernel.js';
import { type Progress, ProgressMeter } from './progress.js';
import { type BackendName, backendName, chooseEngine } from './settings.js';

// Declared as a method, so that the options of a batch can promise their listener more.
type ProgressListener = { listen(progress: Progress): void }['listen'];

/** The options of every call that does real work. */
export interface CallOptions {
  /** Default `'auto'`, or the environment's `FISHER_SKETCH_BACKEND`. */
  backend?: BackendName;
  /** Stops the call, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called as the work goes on. If it throws, the call rejects with that exception. */
  onProgress?: ProgressListener;
}

export const callChecks = {
  backend: backendName,
  signal: check('an AbortSignal', (value) => value instanceof AbortSignal),
  onProgress: is.aFunction<(progress: Progress) => void>(),
};

// The longest that one call keeps the event loop to itself, and how often it looks at a kernel.
const sliceMilliseconds = 2;
const pollMilliseconds = 50;

const mostStaggered = 16;
let pausedCalls = 0;

/** Calls that pause together resume in different turns, or six would hold the loop for six slices. */
async function staggeredTurn(): Promise<void> {
  for (let turns = 1 + (pausedCalls++ % mostStaggered); turns > 0; turns--)
    await platform.nextTurn();
  pausedCalls--;
}

let throwIfLaneStopped: (() => void) | undefined;

/** For a lane, which has no event loop to serve: calls never pause, and run `check` where they would. */
export function dedicateThread(check: () => void): void {
  throwIfLaneStopped = check;
}

export function isThreadDedicated(): boolean {
  return throwIfLaneStopped !== undefined;
}

/** An engine in the service of one call: it runs kernels, obeys the signal and reports progress. */
export class Backend implements Supervisor {
  readonly progress: ProgressMeter;
  readonly signal: AbortSignal | undefined;
  readonly #engine: Engine;
  readonly #started = performance.now();
  #control: Int32Array | undefined;
  #sliceStart = performance.now();

  constructor({ backend, signal, onProgress }: CallOptions = {}) {
    this.#engine = chooseEngine(backend);
    this.signal = signal;
    this.progress = new ProgressMeter(onProgress);
  }

  get name(): EngineName {
    return this.#engine.name;
  }

  /** What every report says: the engine, and the time that the call has taken. */
  get usage(): { backend: EngineName; seconds: number } {
    return { backend: this.name, seconds: (performance.now() - this.#started) / 1000 };
  }

  get control(): Int32Array {
    return (this.#control ??= new Int32Array(2));
  }

  info(): EngineInfo {
    return this.#engine.info();
  }

  /** The options for a public call that is one step of this one, and fills the rest of its task. */
  get nestedCall(): CallOptions {
    const { progress, signal, name } = this;
    const onProgress = ({ stage, fraction }: Progress): void => {
      if (stage !== 'done') progress.reach(fraction);
    };
    return { backend: name, signal, onProgress: progress.watched ? onProgress : undefined };
  }

  breathe(): Promise<void> | undefined {
    if (throwIfLaneStopped) {
      throwIfLaneStopped();
      return undefined;
    }
    this.signal?.throwIfAborted();
    if (performance.now() - this.#sliceStart < sliceMilliseconds) return undefined;
    return staggeredTurn().then(() => {
      this.#sliceStart = performance.now();
      this.signal?.throwIfAborted();
    });
  }

  async run<Arguments>(kernel: Kernel<Arguments>, input: Arguments): Promise<number> {
    const pause = this.breathe();
    if (pause) await pause;
    const running = this.#engine.run(kernel, input, this);
    if (typeof running === 'number') return running;
    const watched = this.signal !== undefined || this.progress.watched;
    const result = await (watched ? this.#supervise(running, kernel.interruptible) : running);
    if (this.#engine.leavesThreadFree) this.#sliceStart = performance.now();
    return result;
  }

  async perform<Result>(plan: Plan<Result>): Promise<Result> {
    let step = plan.next(0);
    while (!step.done) {
      if (step.value === undefined) await this.breathe();
      step = plan.next(step.value ? await this.run(step.value.kernel, step.value.input) : 0);
    }
    return step.value;
  }

  /** A loop that pauses for the event loop. One call of `body` costs about `work` operations. */
  forEach(count: number, work: number, body: (index: number) => void): Promise<void> {
    return this.perform(eachIndex(count, work, body));
  }

  performSync<Result>(plan: Plan<Result>): Result {
    let step = plan.next(0);
    while (!step.done) {
      step = plan.next(step.value ? this.#engine.runSync(step.value.kernel, step.value.input) : 0);
    }
    return step.value;
  }

  /** Waits for a kernel. One that can stop is always awaited, so that it borrows nothing after. */
  async #supervise(running: Promise<number>, interruptible: boolean): Promise<number> {
    const failures: unknown[] = [];
    let giveUp = (): void => undefined;
    const givenUp = new Promise<number>(
      (resolve) =>
        (giveUp = () => {
          resolve(0);
        }),
    );
    const stop = (reason: unknown): void => {
      failures.push(reason);
      Atomics.store(this.control, 0, 1);
      if (!interruptible) giveUp();
    };
    const onAbort = (): void => {
      stop(this.signal?.reason);
    };
    const poll = (): void => {
      try {
        if (failures.length === 0) this.progress.advance(Atomics.load(this.control, 1) / 1e6);
      } catch (error) {
        stop(error);
      }
    };
    const timer = this.progress.watched ? setInterval(poll, pollMilliseconds) : undefined;
    const forget = whenAborted(this.signal, onAbort);
    try {
      const result = await Promise.race([running, givenUp]);
      if (failures.length === 0) return result;
    } catch (error) {
      failures.push(error);
    } finally {
      clearInterval(timer);
      forget();
      Atomics.store(this.control, 1, 0);
    }
    throw failures[0];
  }
}

/** Runs the body of a public call, whose options have been checked. */
export async function withBackend<Result>(
  options: CallOptions,
  body: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  options.signal?.throwIfAborted();
  const backend = new Backend(options);
  const result = await body(backend);
  options.signal?.throwIfAborted();
  backend.progress.finish();
  return result;
}
