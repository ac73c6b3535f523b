import { formatBytes } from '../backend/memory.js';
import { Bell } from '../core/bell.js';
import { tooLarge } from '../core/errors.js';
import type { JobSize } from '../lanes/job-size.js';

// Until one job has shown its size, a load that takes this long lets another start. The wait doubles each time.
const patienceMs = 100;

/** Decides when the jobs of one batch may load and fit, so that together they keep to a limit. */
export class Admission {
  readonly bell = new Bell();
  readonly #limit: number;
  #unmeasured = 0;
  #overdue = 0;
  #held = 0;
  #fitting = 0;
  #largest: number | undefined;
  #largeIsFitting = false;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** A job's size shows only once it is loaded, so each is expected to be like the largest so far. */
  hasRoom(): boolean {
    if (this.#largest === undefined) return this.#unmeasured === this.#overdue;
    return this.#held + (this.#unmeasured + 1) * this.#largest <= this.#limit;
  }

  async run<Loaded extends { size: JobSize }, Result>(
    load: () => Promise<Loaded>,
    fit: (loaded: Loaded) => Promise<Result>,
  ): Promise<Result> {
    const loaded = await this.#measure(load);
    const { bytes, large } = loaded.size;
    if (bytes > this.#limit) {
      throw tooLarge(
        `This job needs about ${formatBytes(bytes)} with its data, and the batch's memoryLimit is ${formatBytes(this.#limit)}. Raise that, or pass the data through openMatrix.`,
      );
    }
    this.#largest = Math.max(this.#largest ?? 0, bytes);
    this.#held += bytes;
    this.bell.ring();
    // Two large fits at once would only share the threads, and each take twice as long.
    while (this.#fitting + bytes > this.#limit || (large && this.#largeIsFitting))
      await this.bell.next();
    this.#fitting += bytes;
    if (large) this.#largeIsFitting = true;
    try {
      return await fit(loaded);
    } finally {
      this.#fitting -= bytes;
      this.#held -= bytes;
      if (large) this.#largeIsFitting = false;
      this.bell.ring();
    }
  }

  async #measure<Loaded>(load: () => Promise<Loaded>): Promise<Loaded> {
    const own = { isOverdue: false };
    const giveWay = (): void => {
      own.isOverdue = true;
      this.#overdue++;
      this.bell.ring();
    };
    const timer =
      this.#largest === undefined
        ? setTimeout(giveWay, patienceMs * 2 ** this.#overdue)
        : undefined;
    this.#unmeasured++;
    try {
      return await load();
    } finally {
      clearTimeout(timer);
      this.#unmeasured--;
      if (own.isOverdue) this.#overdue--;
    }
  }
}
