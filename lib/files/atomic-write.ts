import { randomBytes } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { explainSystemError } from './file-errors.js';

export type Chunks = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

/** Makes a rename last. Some systems cannot flush a folder, and the file is whole either way. */
async function flushFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

async function replace(path: string, chunks: Chunks, signal?: AbortSignal): Promise<void> {
  const old = await stat(path).catch(() => undefined);
  // A rename would replace a pipe or a device instead of writing to it.
  if (old && !old.isFile()) return writeFile(path, chunks, { signal });
  const target = old ? await realpath(path) : path;
  const temporary = join(dirname(target), `.fisher-sketch-${randomBytes(8).toString('hex')}.tmp`);
  const file = await open(temporary, 'wx');
  try {
    try {
      if (old) await file.chmod(old.mode & 0o777).catch(() => undefined);
      await writeFile(file, chunks, { signal });
      await file.sync();
    } finally {
      await file.close();
    }
    signal?.throwIfAborted();
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  await flushFolder(dirname(target));
}

/** Writes a file so that, whatever happens, `path` holds either its old contents or all the new. */
export async function writeAtomically(
  path: string,
  chunks: Chunks,
  signal?: AbortSignal,
): Promise<void> {
  try {
    await replace(path, chunks, signal);
  } catch (error) {
    signal?.throwIfAborted();
    throw explainSystemError(error, 'write', path);
  }
}
