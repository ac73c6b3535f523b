import { loadAddon } from '../backend/native-engine.js';

const lumpBytes = Number(process.env.LUMP ?? 60) * 2 ** 20;

export class AnnouncedMemory {
  #bytes = 0;

  receive(bytes: number): void {
    const left = this.#bytes >= bytes ? this.#bytes - bytes : lumpBytes;
    loadAddon().adjustExternalMemory(left - this.#bytes);
    this.#bytes = left;
  }
}
