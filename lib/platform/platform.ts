/** Why the native addon, or the solver of linear programs, cannot be had. */
export class Unavailable extends Error {
  /** A sentence on how to get it. Undefined where nobody expects it, as in a browser. */
  readonly remedy: string | undefined;

  constructor(reason: string, remedy?: string) {
    super(reason);
    this.remedy = remedy;
  }
}

/** A running SHA-256. */
export interface Digest {
  update(bytes: Uint8Array): void;
  hex(): string;
}

/** The HiGHS solver of linear programs. One solve is one blocking call, so it needs a thread. */
export interface LinearSolver {
  /** The values of the variables at the optimum, or null if there is none. */
  solve(program: object): Promise<Float64Array | null>;
  close(): Promise<void>;
}

/** A thread that runs lib/batch/lane-program.ts. It starts without holding the process open. */
export interface LaneThread {
  post(message: unknown): void;
  holdProcess(holds: boolean): void;
  end(): void;
}

export interface LaneListener {
  onMessage(message: unknown): void;
  /** The thread has ended, with this error if it had one. */
  onEnd(cause: unknown): void;
  /** The process is about to exit, and will wait for any kernel that the thread is in. */
  onExit(): void;
}

/**
 * All that differs between Node.js and a browser. Import it from '#platform', which the conditions
 * in package.json resolve to node.ts or browser.ts.
 */
export interface Platform {
  /** Resolves after the event loop has had a turn. */
  nextTurn(): Promise<void>;
  /** The bytes that can be allocated now. */
  freeMemory(): number;
  /** The bytes that this thread's JavaScript objects take, where that is known. */
  heapBytes(): number | undefined;
  /** A variable of the environment. */
  setting(name: string): string | undefined;
  warn(message: string, about: { code: string; detail: string }): void;
  sha256(): Digest;
  /** The exports of the native addon. Throws `Unavailable` if there is no binary here, or it does not load. */
  loadAddon(): unknown;
  /** Reads from an open file into `bytes`, and returns how many came. */
  readAt(file: number, bytes: Uint8Array, position: number): number;
  /** An abort makes the solver's running `solve` reject. */
  startLinearSolver(signal: AbortSignal | undefined): Promise<LinearSolver>;
  /** Undefined where no thread can start. */
  startLane(listener: LaneListener): LaneThread | undefined;
}
