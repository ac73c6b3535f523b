/** How far a call has come. `fraction` covers the whole call: it never falls, and ends at 1. */
export interface Progress {
  stage: string;
  fraction: number;
}

/** Turns the stages of nested tasks into one rising fraction. */
export class ProgressMeter {
  readonly #listener: ((progress: Progress) => void) | undefined;
  #stage = '';
  #fraction = 0;
  #muted = 0;
  #task = { from: 0, to: 1 };
  #span = { from: 0, to: 0 };

  constructor(listener?: (progress: Progress) => void) {
    this.#listener = listener;
  }

  get watched(): boolean {
    return this.#listener !== undefined;
  }

  /** Ends the last stage, and starts one that will bring the current task to the share `until`. */
  enter(stage: string, until: number): void {
    const from = this.#span.to;
    this.#span = { from, to: Math.max(from, this.#placeOf(until)) };
    this.#stage = stage;
    this.#report(from);
  }

  /** Says that the share `done` of the current stage is behind. */
  advance(done: number): void {
    const { from, to } = this.#span;
    const fraction = from + (to - from) * Math.min(1, done);
    if (fraction > this.#fraction && this.#muted === 0) this.#report(fraction);
  }

  /** Says that the share `done` of the current task is behind, whatever its stages. */
  reach(done: number): void {
    const fraction = this.#placeOf(done);
    if (fraction > this.#fraction) this.#report(fraction);
  }

  /** Runs a subtask, whose own stages from 0 to 1 bring the current task to the share `until`. */
  async within<Result>(until: number, subtask: () => Promise<Result>): Promise<Result> {
    const outer = this.#task;
    const from = this.#span.to;
    const to = Math.max(from, this.#placeOf(until));
    this.#task = { from, to };
    try {
      return await subtask();
    } finally {
      this.#task = outer;
      this.#span = { from: to, to };
    }
  }

  /** Runs one of many pieces of a stage, whose kernels' own progress would overstate the stage's. */
  async quietly<Result>(piece: () => Promise<Result>): Promise<Result> {
    this.#muted++;
    try {
      return await piece();
    } finally {
      this.#muted--;
    }
  }

  /** Passes on what the meter of another thread has reported for the same call. */
  relay({ stage, fraction }: Progress): void {
    this.#stage = stage;
    this.#report(fraction);
  }

  finish(): void {
    this.#stage = 'done';
    this.#report(1);
  }

  #placeOf(share: number): number {
    return this.#task.from + (this.#task.to - this.#task.from) * Math.min(1, share);
  }

  #report(fraction: number): void {
    this.#fraction = Math.min(1, Math.max(this.#fraction, fraction));
    this.#listener?.({ stage: this.#stage, fraction: this.#fraction });
  }
}
