// V8 marks a small heap whole each time that 8 MB of buffers have arrived. In a batch that is every
// few dozen models, and a fifth of all the work. So their memory is announced to V8 ahead, in
// lumps, and each model is taken off the lump as it comes. V8 never counts less than there is, and
// dead models wait for at most one more lump.
import { platform } from '#platform';
import { loadAddon } from '../backend/native-engine.js';

// Just under the 64 MB at which V8 would collect any heap.
const lumpBytes = 60 * 2 ** 20;
// A few models need no lump, which itself starts a collection.
const leastReceivedBytes = 8 * 2 ** 20;
// A larger heap is marked seldom anyway, and a lump could only make that more often.
const mostHeapBytes = 200 * 2 ** 20;

export class AnnouncedMemory {
  #announced = 0;
  #received = 0;

  /** Buffers of this size have been moved to this thread. */
  receive(bytes: number): void {
    this.#received += bytes;
    if (bytes <= this.#announced) this.#announce(this.#announced - bytes);
    else if (this.#received < leastReceivedBytes) return;
    else if ((platform.heapBytes() ?? Infinity) < mostHeapBytes) this.#announce(lumpBytes);
    else this.withdraw();
  }

  withdraw(): void {
    this.#received = 0;
    this.#announce(0);
  }

  #announce(bytes: number): void {
    if (bytes !== this.#announced) loadAddon().adjustExternalMemory(bytes - this.#announced);
    this.#announced = bytes;
  }
}
