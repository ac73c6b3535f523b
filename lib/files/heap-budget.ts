import { getHeapStatistics } from 'node:v8';
import { formatBytes } from '../backend/memory.js';
import { tooLarge } from '../core/errors.js';

// A string's header, and its place in a list.
const bytesPerText = 40;

/** Counts the strings and objects that a read keeps. A full heap ends the process, with no error to catch. */
export class HeapBudget {
  readonly #limit = getHeapStatistics().heap_size_limit / 3;
  readonly #file: string;
  #claimed = 0;

  constructor(file: string) {
    this.#file = file;
  }

  /** `characters` is their length in all. */
  claimTexts(count: number, characters: number): void {
    this.#claimed += bytesPerText * count + 2 * characters;
    if (this.#claimed <= this.#limit) return;
    throw tooLarge(
      `The text in ${this.#file} needs more than ${formatBytes(this.#limit)}, which is a third of Node.js's heap. Use a smaller file, or raise --max-old-space-size.`,
    );
  }
}
