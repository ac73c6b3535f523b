// Reads a large NPY file of floats straight into its array, as fast as the system gives it.
import { open } from 'node:fs/promises';
import { Backend } from '../../backend/backend.js';
import { findNonFinite } from '../../backend/kernels/inspection.js';
import { allocate, type FloatArray } from '../../core/matrix.js';
import type { NpyHeader } from './npy-header.js';
import { readBytes } from './npy-panels.js';
import { floatArrayFor, storedArrayFor } from './npy-values.js';

// A smaller file is read sooner than the addon is loaded.
const leastBytes = 2 ** 23;
// A piece is checked while the cache still holds it.
const pieceBytes = 2 ** 24;

export function suitsDirectReading(header: NpyHeader): boolean {
  const { count, itemBytes, fortranOrder } = header;
  return (
    count * itemBytes >= leastBytes &&
    !fortranOrder &&
    storedArrayFor(header) === floatArrayFor(header)
  );
}

/** `reader` is the call's own backend, whose signal and progress this obeys. */
export async function readDirectly(
  reader: Backend,
  path: string,
  header: NpyHeader,
): Promise<{ data: FloatArray; hasGaps: boolean; infinityAt: number }> {
  const { count, itemBytes, dataOffset } = header;
  const backend = new Backend({ signal: reader.signal });
  const data = allocate<FloatArray>(floatArrayFor(header), count);
  const step = pieceBytes / itemBytes;
  let hasGaps = false;
  const file = await open(path);
  try {
    for (let first = 0; first < count; first += step) {
      const values = data.subarray(first, first + step);
      const length = values.byteLength;
      const range = { start: dataOffset + first * itemBytes, stride: length, length, count: 1 };
      // The kernel asks for huge pages within `out`, so that reaches over the page at the seam.
      const room = data.subarray(first, first + 2 * step);
      const out = new Uint32Array(room.buffer, room.byteOffset, room.byteLength / 4);
      await readBytes(backend, { fd: file.fd, path }, range, out);
      hasGaps ||= (await backend.run(findNonFinite, { values })) >= 0;
      const at = hasGaps ? await backend.run(findNonFinite, { values, allowsGaps: true }) : -1;
      if (at >= 0) return { data, hasGaps, infinityAt: first + at };
      reader.progress.advance((first + values.length) / count);
    }
    return { data, hasGaps, infinityAt: -1 };
  } finally {
    await file.close();
  }
}
