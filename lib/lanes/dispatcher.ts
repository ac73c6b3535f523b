// Decides which lane runs which job, and when lanes start and end.
import { inBackground } from '../core/timers.js';
import { Lane, type LaneEvents, type LaneJob } from './lane.js';

// Starting a lane again costs less than a tenth of a second.
const idleMilliseconds = 60_000;
const watchMilliseconds = 25;

export class Dispatcher implements LaneEvents {
  #lanes: Lane[] = [];
  #waiting = new Set<LaneJob>();
  /** The jobs that have entered and not left, wherever they are. */
  #underWay = 0;
  /** Those that were sent back to the calling thread, since no lane was ready for them. */
  readonly #sentBack = new Set<LaneJob>();
  #threads = 1;
  /** Lowered when a lane fails to start. */
  #mostLanes = Infinity;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #watch: ReturnType<typeof setInterval> | undefined;

  /** False once it is known that no lane can start. */
  get isUsable(): boolean {
    return this.#mostLanes > 0;
  }

  /** `threads` is the limit now in force. Each job that enters must also leave. */
  enter(job: LaneJob, threads: number): void {
    clearTimeout(this.#idleTimer);
    this.#threads = threads;
    this.#underWay++;
    this.#waiting.add(job);
    this.#watch ??= inBackground(
      setInterval(() => {
        this.#relieve();
      }, watchMilliseconds),
    );
    this.#dispatch();
  }

  /** Returns true if the job will never start. If it is running in a lane, it soon answers. */
  stop(job: LaneJob): boolean {
    return this.#waiting.delete(job) || this.#lanes.some((lane) => lane.stop(job));
  }

  leave(job: LaneJob): void {
    this.#sentBack.delete(job);
    this.#underWay--;
    this.#dispatch();
    if (this.#underWay > 0) return;
    clearInterval(this.#watch);
    this.#watch = undefined;
    const endLanes = (): void => {
      for (const lane of this.#lanes.splice(0)) lane.end();
      this.#mostLanes = this.isUsable ? Infinity : 0;
    };
    this.#idleTimer = inBackground(setTimeout(endLanes, idleMilliseconds));
  }

  onRoom(): void {
    this.#dispatch();
  }

  onEnd(ended: Lane, unstarted: LaneJob[]): void {
    if (!this.#lanes.includes(ended)) return;
    this.#lanes = this.#lanes.filter((lane) => lane !== ended);
    if (!ended.isReady) this.#mostLanes = this.#lanes.length;
    this.#waiting = new Set([...unstarted, ...this.#waiting]);
    this.#dispatch();
  }

  #dispatch(): void {
    if (this.#lanes.length < Math.min(this.#threads, this.#underWay, this.#mostLanes)) {
      const lane = Lane.start(this);
      if (lane) this.#lanes.push(lane);
      else this.#mostLanes = this.#lanes.length;
    }
    for (const job of this.#waiting) {
      const lane = this.#leastBusy();
      if (!lane && !this.#mustSendBack()) return;
      this.#waiting.delete(job);
      if (lane) lane.post(job);
      else this.#sendBack(job);
    }
    this.#rebalance();
  }

  #sendBack(job: LaneJob): void {
    this.#sentBack.add(job);
    job.tell({ declined: true });
  }

  /**
   * A job's shape does not always show that it is long, and a lane runs it to its end. What waits
   * for it goes to another lane, or else to the calling thread, whose kernels take turns with it.
   */
  #relieve(): void {
    const stuck = this.#lanes.flatMap(
      (lane) => (lane.isSlow && lane.load > 1 && lane.takeBack()) || [],
    );
    if (stuck.length > 0) {
      this.#waiting = new Set([...stuck, ...this.#waiting]);
      this.#dispatch();
    }
    const blockedFor = Math.min(
      ...this.#lanes.slice(0, this.#threads).map((lane) => lane.runningFor),
    );
    // As in the pool, a new call goes first. A few at a time, since a lane may soon be free.
    const overdue = [...this.#waiting].filter((job) => job.patience < blockedFor);
    for (const job of overdue.slice(-this.#threads)) {
      this.#waiting.delete(job);
      this.#sendBack(job);
    }
  }

  /** Lanes beyond a limit that was lowered get no jobs, and end when the others do. */
  #leastBusy(): Lane | undefined {
    let best: Lane | undefined;
    for (const lane of this.#lanes.slice(0, this.#threads))
      if (lane.hasRoom && lane.load < (best?.load ?? Infinity)) best = lane;
    return best;
  }

  /** While the first lane starts, the calling thread takes a few jobs. Without lanes it takes all. */
  #mustSendBack(): boolean {
    if (this.#lanes.slice(0, this.#threads).some((lane) => lane.isReady)) return false;
    return this.#lanes.length === 0 || this.#sentBack.size < this.#threads;
  }

  /** A job must not wait behind a long one while a lane is idle. */
  #rebalance(): void {
    const idle = this.#leastBusy();
    if (idle?.load !== 0) return;
    const job = this.#lanes.find((lane) => lane.load > 1)?.takeBack();
    if (job) idle.post(job);
  }
}
