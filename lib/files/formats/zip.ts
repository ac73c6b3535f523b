import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type Options, type ZipFile } from 'yauzl';
import type { Backend } from '../../backend/backend.js';
import { FisherSketchError, messageOf } from '../../core/errors.js';
import { badFile } from '../file-errors.js';
import { maxInflation, type Source, wholeOf } from '../source.js';

const maxEntries = 10_000;

function damagedZip(name: string, error: unknown): unknown {
  if (error instanceof FisherSketchError) return error;
  return badFile(name, `the archive is cut off or damaged (${messageOf(error)}). Copy it again.`);
}

function entrySource(zip: ZipFile, entry: Entry, archive: Source, backend: Backend): Source {
  const name = `${archive.name} (${entry.fileName})`;
  const size = entry.uncompressedSize;
  if (entry.compressedSize > archive.size || size > maxInflation * entry.compressedSize)
    throw damagedZip(name, `it claims ${size} bytes, more than it can hold`);
  async function* unpacked(): AsyncGenerator<Buffer> {
    try {
      const open = promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));
      for await (const chunk of await open(entry)) yield chunk as Buffer;
    } catch (error) {
      throw damagedZip(name, error);
    }
  }
  const source: Source = {
    name,
    size,
    packed: false,
    share: 0,
    async *chunks() {
      let [checksum, read] = [0, 0];
      for await (const chunk of unpacked()) {
        checksum = crc32(chunk, checksum);
        source.share = (read += chunk.length) / size;
        yield chunk;
        backend.progress.advance(read / Math.max(size, archive.size));
        await backend.breathe();
      }
      if (checksum !== entry.crc32) throw damagedZip(name, 'its checksum does not match');
    },
  };
  return source;
}

function listEntries(zip: ZipFile): Promise<Entry[]> {
  return new Promise((resolve, reject) => {
    const entries: Entry[] = [];
    zip.on('error', reject).on('end', () => {
      resolve(entries);
    });
    zip.on('entry', (entry: Entry) => {
      if (entries.push(entry) > maxEntries) reject(new Error(`it has over ${maxEntries} entries`));
      else zip.readEntry();
    });
    zip.readEntry();
  });
}

/** Lends the entries of a ZIP archive, by name. */
export async function withZip<Result>(
  source: Source,
  backend: Backend,
  use: (entries: Map<string, Source>) => Promise<Result>,
): Promise<Result> {
  const fail = (error: unknown): never => {
    throw damagedZip(source.name, error);
  };
  const options = { lazyEntries: true, autoClose: false };
  const zip = await (
    source.path === undefined
      ? promisify<Buffer, Options, ZipFile>(yauzl.fromBuffer)(
          await wholeOf(source.chunks(), source.name),
          options,
        )
      : promisify<string, Options, ZipFile>(yauzl.open)(source.path, options)
  ).catch(fail);
  try {
    const entries = await listEntries(zip).catch(fail);
    return await use(
      new Map(entries.map((entry) => [entry.fileName, entrySource(zip, entry, source, backend)])),
    );
  } finally {
    zip.close();
  }
}
