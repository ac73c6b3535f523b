import type { Progress } from '../backend/progress.js';
import type { Jobs } from './as-completed.js';

/** How far a batch has come. `fraction` needs an array of jobs, and is otherwise 0 until the end. */
export interface BatchProgress extends Progress {
  /** The jobs that have ended, with a model or without. */
  done: number;
  /** Those of them that gave an error. */
  failed: number;
}

/** Counts a batch's results, and tells its listener after each. */
export class Tally {
  #progress: BatchProgress = { stage: 'training', fraction: 0, done: 0, failed: 0 };
  readonly #total: number;
  readonly #listener: ((progress: BatchProgress) => void) | undefined;

  constructor(jobs: Jobs<unknown>, listener?: (progress: BatchProgress) => void) {
    this.#total = Array.isArray(jobs) ? jobs.length : Infinity;
    this.#listener = listener;
  }

  get progress(): Readonly<BatchProgress> {
    return this.#progress;
  }

  /** `partlyDone` is the summed progress of the jobs that are still under way. */
  count(result: { error?: Error }, partlyDone = 0): void {
    const last = this.#progress;
    const done = last.done + 1;
    const fraction = Math.max(last.fraction, Math.min(1, (done + partlyDone) / this.#total));
    const failed = last.failed + (result.error ? 1 : 0);
    this.#progress = { stage: 'training', fraction, done, failed };
    this.#listener?.({ ...this.#progress });
  }

  end(): void {
    this.#listener?.({ ...this.#progress, stage: 'done', fraction: 1 });
  }
}
