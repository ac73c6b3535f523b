// One worker thread, as its owner sees it.
import { platform } from '#platform';
import type { Progress } from '../backend/progress.js';
import { type ErrorCode, FisherSketchError, messageOf } from '../core/errors.js';
import { merged } from '../core/merged.js';
import type { LaneListener, LaneThread } from '../platform/platform.js';
import { type Answer, type Order, type Reply, Slots, slotsPerLane } from './protocol.js';

export interface LaneJob {
  readonly order: Order;
  /** The milliseconds that every lane must have spent on one job before this one does without them. */
  readonly patience: number;
  tell(news: Answer | { progress: Progress }): void;
}

export interface LaneEvents {
  /** The lane has started, or has room again. */
  onRoom(): void;
  /** `unstarted` are the jobs that it had been given, and never began. */
  onEnd(lane: Lane, unstarted: LaneJob[]): void;
}

const mostTicket = 2 ** 30;
// No job is put behind one that has run for so long.
const longMilliseconds = 50;

function deathOf(cause: unknown): Answer {
  const isFull = (cause as { code?: string } | undefined)?.code === 'ERR_WORKER_OUT_OF_MEMORY';
  const code: ErrorCode = isFull ? 'TOO_LARGE' : 'NATIVE_UNAVAILABLE';
  const { message, stack } = new FisherSketchError(
    code,
    isFull
      ? "This job filled its thread's heap. Use less data, or raise --max-old-space-size."
      : `The thread that ran this job ended (${cause ? messageOf(cause) : 'it was stopped from outside'}). Run the job again.`,
  );
  return { failure: { code, message, stack } };
}

export class Lane implements LaneListener {
  readonly #events: LaneEvents;
  readonly #posted = new Map<number, { job: LaneJob; ticket: number }>();
  #thread: LaneThread | undefined;
  #slots: Slots | undefined;
  #lastTicket = 0;
  #runningSince = 0;

  private constructor(events: LaneEvents) {
    this.#events = events;
  }

  /** Undefined where no thread can start. */
  static start(events: LaneEvents): Lane | undefined {
    const lane = new Lane(events);
    lane.#thread = platform.startLane(lane);
    return lane.#thread && lane;
  }

  get isReady(): boolean {
    return this.#slots !== undefined;
  }

  /** How many jobs it has. */
  get load(): number {
    return this.#posted.size;
  }

  get hasRoom(): boolean {
    return this.isReady && this.load < slotsPerLane && !this.isSlow;
  }

  /** The milliseconds that its running job has taken so far. */
  get runningFor(): number {
    return this.load === 0 ? 0 : performance.now() - this.#runningSince;
  }

  get isSlow(): boolean {
    return this.runningFor > longMilliseconds;
  }

  post(job: LaneJob): void {
    let slot = 0;
    while (this.#posted.has(slot)) slot++;
    const ticket = (this.#lastTicket = (this.#lastTicket % mostTicket) + 1);
    this.#slots?.offer(slot, ticket);
    try {
      this.#thread?.post(merged(job.order, { slot, ticket }));
    } catch {
      // The job holds something that no message can.
      job.tell({ declined: true });
      return;
    }
    if (this.load === 0) {
      this.#thread?.holdProcess(true);
      this.#runningSince = performance.now();
    }
    this.#posted.set(slot, { job, ticket });
  }

  /** Takes back the last job that it was given, unless that has started. */
  takeBack(): LaneJob | undefined {
    const [slot, { job, ticket }] = [...this.#posted][this.load - 1];
    if (!this.#slots?.claim(slot, ticket)) return undefined;
    this.#free(slot);
    return job;
  }

  /** Returns true if the job will never start here. If it is running, it soon answers. */
  stop(stopped: LaneJob): boolean {
    for (const [slot, { job, ticket }] of this.#posted) {
      if (job !== stopped) continue;
      this.#slots?.stop(slot);
      if (!this.#slots?.claim(slot, ticket)) return false;
      this.#free(slot);
      return true;
    }
    return false;
  }

  end(): void {
    this.#thread?.end();
  }

  onMessage(message: unknown): void {
    const reply = message as Reply;
    if (ArrayBuffer.isView(reply)) this.#slots = new Slots(reply);
    else {
      this.#posted.get(reply.slot)?.job.tell(reply);
      if ('progress' in reply) return;
      this.#free(reply.slot);
      this.#runningSince = performance.now();
    }
    this.#events.onRoom();
  }

  onEnd(cause: unknown): void {
    const unstarted: LaneJob[] = [];
    for (const [slot, { job, ticket }] of this.#posted) {
      if (this.#slots?.claim(slot, ticket)) unstarted.push(job);
      else job.tell(deathOf(cause));
    }
    this.#posted.clear();
    this.#events.onEnd(this, unstarted);
  }

  onExit(): void {
    for (const slot of this.#posted.keys()) this.#slots?.stop(slot);
  }

  #free(slot: number): void {
    this.#posted.delete(slot);
    if (this.load === 0) this.#thread?.holdProcess(false);
  }
}
