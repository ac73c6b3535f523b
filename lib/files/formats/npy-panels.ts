// Rectangles of an NPY file's matrix.
import { getSystemErrorName } from 'node:util';
import type { Backend } from '../../backend/backend.js';
import { transpose } from '../../backend/kernels/elementwise.js';
import { type FileRanges, readRanges } from '../../backend/kernels/read-ranges.js';
import type { FisherSketchError } from '../../core/errors.js';
import { type DenseData, Reusable } from '../../core/matrix.js';
import { inChunks } from '../../core/steps.js';
import type { Panel, PanelReader } from '../../operator/panels.js';
import type { Extent } from '../../operator/pass.js';
import { badFile } from '../file-errors.js';
import type { NpyHeader } from './npy-header.js';
import { decodeNpyNumbers, storedArrayFor } from './npy-values.js';

export function changedFile(path: string): FisherSketchError {
  return badFile(
    path,
    'the file has changed since it was opened. Wait until it is written, and open it again.',
  );
}

interface OpenFile {
  fd: number;
  path: string;
}

/** The kernel `readRanges`, with its failures explained. */
export async function readBytes(
  backend: Backend,
  { fd, path }: OpenFile,
  ranges: Omit<FileRanges, 'fd' | 'out'>,
  out: Uint32Array,
): Promise<void> {
  const outcome = await backend.run(readRanges, { fd, ...ranges, out });
  if (outcome < 0) throw changedFile(path);
  if (outcome > 0)
    throw badFile(path, `reading failed with ${getSystemErrorName(-outcome)}. Check the disk.`);
}

export function npyPanelReader(
  backend: Backend,
  file: OpenFile,
  header: NpyHeader,
  whole: Extent,
  panelEntries: number,
): PanelReader {
  const { itemBytes, fortranOrder, dataOffset } = header;
  const StoredKind = fortranOrder ? undefined : storedArrayFor(header);
  const slots = [new Reusable(), new Reusable()];
  const [rawMemory, decodedMemory] = [new Reusable(), new Reusable()];

  async function read({ top, left, rows, cols }: Panel, slot: number): Promise<DenseData> {
    // A line is what the file stores in one piece: a row, or in Fortran's order a column.
    const [lines, first, length, offset, stride] = fortranOrder
      ? [cols, left, rows, top, whole.rows]
      : [rows, top, cols, left, whole.cols];
    const { buffer } = (StoredKind ? slots[slot] : rawMemory).shaped(
      1,
      Math.ceil((rows * cols * itemBytes) / 8),
    ).data;
    const ranges = {
      start: dataOffset + (first * stride + offset) * itemBytes,
      stride: stride * itemBytes,
      length: length * itemBytes,
      count: lines,
    };
    await readBytes(backend, file, ranges, new Uint32Array(buffer));
    if (StoredKind) return { rows, cols, data: new StoredKind(buffer, 0, rows * cols) };

    const m = (fortranOrder ? decodedMemory : slots[slot]).shaped(lines, length);
    await backend.perform(
      inChunks(rows * cols, 2, (begin, end) => {
        decodeNpyNumbers(
          header,
          new Uint8Array(buffer, begin * itemBytes, (end - begin) * itemBytes),
          m.data.subarray(begin, end),
        );
      }),
    );
    if (!fortranOrder) return m;
    const out = slots[slot].shaped(rows, cols);
    await backend.run(transpose, { m, out });
    return out;
  }

  return { rows: whole.rows, cols: whole.cols, panelEntries, read };
}
