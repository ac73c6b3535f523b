import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { requireMemory } from '../backend/memory.js';
import { badFile, explainSystemError } from './file-errors.js';
import type { ReadJob } from './read-job.js';

/** Deflate cannot pack more tightly, so a larger claim is false. */
export const maxInflation = 1040;
const chunkBytes = 2 ** 18;

/** Bytes that can be read from the start any number of times. */
export interface Source {
  name: string;
  /** The length; or, for packed bytes, the most that it can be. */
  size: number;
  packed: boolean;
  /** Set if the bytes lie in a file as they are. */
  path?: string;
  /** The share that the current pass has read. */
  share: number;
  chunks(): AsyncGenerator<Buffer, void>;
}

function isZlibError(error: unknown): error is Error {
  return error instanceof Error && 'code' in error && String(error.code).startsWith('Z_');
}

export async function wholeOf(chunks: AsyncIterable<Buffer>, name: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    requireMemory(2 * (size += chunk.length), `Reading ${name}`, 'Save it as a plain file');
    if (size >= 2 ** 31) throw badFile(name, 'it is over 2 GB. Save it as a plain file first.');
  }
  return Buffer.concat(parts);
}

/** At least `bytes` bytes from the start, if there are as many. */
export async function startOf(source: Source, bytes: number): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of source.chunks()) {
    start = Buffer.concat([start, chunk]);
    if (start.length >= bytes) break;
  }
  return start;
}

function* slices(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
}

/** Opens a file or a pipe, and sees through gzip. Its chunks obey the signal and show progress. */
export async function openSource(
  path: string,
  { backend, locate }: Pick<ReadJob, 'backend' | 'locate'>,
  quiet = false,
): Promise<Source> {
  const fail = (error: unknown): never => {
    backend.signal?.throwIfAborted();
    if (!isZlibError(error)) throw explainSystemError(error, 'read', path);
    throw badFile(path, `the gzip data is cut off or damaged (${error.message}). Copy it again.`);
  };
  const located = await locate(path);
  const stats = await stat(located).catch(fail);
  const fromDisk = (): Readable =>
    createReadStream(located, { highWaterMark: chunkBytes, signal: backend.signal });
  // A pipe can be read only once.
  const held = stats.isFile() ? undefined : await wholeOf(fromDisk(), path).catch(fail);
  const size = held?.length ?? stats.size;
  const source: Source = {
    name: path,
    size,
    packed: false,
    path: held ? undefined : located,
    share: 0,
    async *chunks() {
      const raw = held ? Readable.from(slices(held)) : fromDisk();
      const gunzip = source.packed ? createGunzip({ chunkSize: chunkBytes }) : undefined;
      let read = 0;
      try {
        for await (const chunk of gunzip ? pipeline(raw, gunzip, () => undefined) : raw) {
          read = gunzip?.bytesWritten ?? read + (chunk as Buffer).length;
          source.share = read / size;
          yield chunk as Buffer;
          if (!quiet) backend.progress.advance(source.share);
          await backend.breathe();
        }
      } catch (error) {
        fail(error);
      }
    },
  };
  const start = await startOf(source, 2);
  if (start[0] !== 0x1f || start[1] !== 0x8b) return source;
  return Object.assign(source, { packed: true, path: undefined, size: maxInflation * size });
}
