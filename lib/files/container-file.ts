import { open } from 'node:fs/promises';
import { requireMemory } from '../backend/memory.js';
import { allocate } from '../core/matrix.js';
import { damaged, requireOpening } from '../store/container.js';

/** A file's bytes, for `unpack`. Another kind of file is refused before it is read. */
export async function readContainerFile(path: string, signal?: AbortSignal): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (!stats.isFile()) return await file.readFile({ signal });
    const start = await file.read(Buffer.alloc(64), 0, 64, 0);
    requireOpening(start.buffer.subarray(0, start.bytesRead));
    requireMemory(2 * stats.size, `Loading ${path}`, 'Free some memory');
    const bytes = allocate(Uint8Array, stats.size);
    for (let at = 0; at < bytes.length;) {
      signal?.throwIfAborted();
      const { bytesRead } = await file.read(bytes, at, Math.min(2 ** 26, bytes.length - at), at);
      if (bytesRead === 0) throw damaged('it is cut off');
      at += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}
