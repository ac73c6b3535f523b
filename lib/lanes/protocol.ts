// What a lane and the thread that owns it say to each other.
import type { Progress } from '../backend/progress.js';
import type { ErrorCode } from '../core/errors.js';

/** One fit, whose data and options have been checked. Large arrays in it stand for loans. */
export interface Order {
  /** Of the model, which names the task. */
  kind: string;
  set: object;
  settings: object;
  memoryLimit: number | undefined;
  reportsProgress: boolean;
}

export type Posting = Order & { slot: number; ticket: number };

export interface Failure {
  code: ErrorCode | undefined;
  message: string;
  stack: string | undefined;
}

/** `declined` is for a job that only its owner's thread can run. */
export type Answer =
  { state: unknown; movedBytes: number } | { failure: Failure } | { declined: true };

/** A lane's first message is its slots. */
export type Reply = Int32Array | ({ slot: number } & (Answer | { progress: Progress }));

/** The second job is there when the first ends, so that the lane never waits for its owner. */
export const slotsPerLane = 2;

// A slot's shared words: the two that control a kernel, and the ticket of a job that has not started.
const [stopWord, ticketWord, wordsPerSlot] = [0, 2, 4];

/** Memory that both threads see, even while the lane is busy. */
export class Slots {
  readonly words: Int32Array;

  constructor(
    words: Int32Array = new Int32Array(new SharedArrayBuffer(4 * wordsPerSlot * slotsPerLane)),
  ) {
    this.words = words;
  }

  control(slot: number): Int32Array {
    return this.words.subarray(slot * wordsPerSlot, slot * wordsPerSlot + ticketWord);
  }

  offer(slot: number, ticket: number): void {
    Atomics.store(this.words, slot * wordsPerSlot + stopWord, 0);
    Atomics.store(this.words, slot * wordsPerSlot + ticketWord, ticket);
  }

  /** The lane claims a job to start it, and the owner to take it back. Only one of them succeeds. */
  claim(slot: number, ticket: number): boolean {
    return (
      Atomics.compareExchange(this.words, slot * wordsPerSlot + ticketWord, ticket, 0) === ticket
    );
  }

  stop(slot: number): void {
    Atomics.store(this.words, slot * wordsPerSlot + stopWord, 1);
  }

  isStopped(slot: number): boolean {
    return Atomics.load(this.words, slot * wordsPerSlot + stopWord) !== 0;
  }
}
