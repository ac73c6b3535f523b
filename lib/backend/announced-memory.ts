// V8 marks a small heap whole each time that 8 MB of buffers have been made. With many small fits
// that is a fifth of all the work. So memory is announced to V8 ahead, in lumps, and each new buffer
// is taken off the lump. V8 never counts less than there is, and dead buffers wait one lump longer.
import { platform } from '#platform';
import { inBackground } from '../core/timers.js';
import type { Addon } from './native-engine.js';

// Just under the 64 MB at which V8 would collect any heap.
const lumpBytes = 60 * 2 ** 20;
// A few buffers need no lump, which itself starts a collection.
const leastMadeBytes = 8 * 2 ** 20;
// A buffer so large is worth a collection, and its work takes far longer than one.
const mostBufferBytes = 8 * 2 ** 20;
// A larger heap is marked seldom anyway, and a lump could only make that more often.
const mostHeapBytes = 200 * 2 ** 20;
const lumpMilliseconds = 5000;

export class AnnouncedMemory {
  readonly #addon: Pick<Addon, 'adjustExternalMemory'>;
  #announced = 0;
  #made = 0;
  #expiry: ReturnType<typeof setTimeout> | undefined;

  constructor(addon: Pick<Addon, 'adjustExternalMemory'>) {
    this.#addon = addon;
  }

  /** This thread has a new buffer. */
  count(bytes: number): void {
    if (bytes > mostBufferBytes) return;
    this.#made += bytes;
    if (bytes <= this.#announced) this.#announce(this.#announced - bytes);
    else if (this.#made > leastMadeBytes) this.#renew();
  }

  #renew(): void {
    clearTimeout(this.#expiry);
    this.#made = 0;
    if ((platform.heapBytes() ?? Infinity) > mostHeapBytes) return;
    this.#announce(lumpBytes);
    const withdraw = (): void => {
      this.#made = 0;
      this.#announce(0);
    };
    this.#expiry = inBackground(setTimeout(withdraw, lumpMilliseconds));
  }

  #announce(bytes: number): void {
    this.#addon.adjustExternalMemory(bytes - this.#announced);
    this.#announced = bytes;
  }
}
