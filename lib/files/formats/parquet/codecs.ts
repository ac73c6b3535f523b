// Unpacks Parquet's pages. A page may hold 100 MB, so none is unpacked in one step.
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { Backend } from '../../../backend/backend.js';
import { requireMemory } from '../../../backend/memory.js';
import { finish, type Steps } from '../../../core/steps.js';
import { badFile } from '../../file-errors.js';
import { ThriftReader } from './thrift.js';

const codecNames = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'LZO', 'BROTLI', 'LZ4', 'ZSTD', 'LZ4_RAW'];
const bytesPerStep = 2 ** 18;

interface Limits {
  maxOutputLength: number;
  chunkSize: number;
}
type Unpack = (packed: Uint8Array, limits: Limits) => Uint8Array;
type UnpackLater = (
  packed: Uint8Array,
  limits: Limits,
  done: (error: Error | null, page: Uint8Array) => void,
) => void;

// Node.js has had Zstandard since 22.15.
const newer = zlib as { zstdDecompressSync?: Unpack; zstdDecompress?: UnpackLater };
const inZlib: Partial<Record<string, { now?: Unpack; later?: UnpackLater }>> = {
  GZIP: { now: zlib.gunzipSync, later: zlib.gunzip },
  BROTLI: { now: zlib.brotliDecompressSync, later: zlib.brotliDecompress },
  ZSTD: { now: newer.zstdDecompressSync, later: newer.zstdDecompress },
};

/** Snappy is a run of literals and of copies from earlier output. */
class Unsnapper {
  readonly #packed: Uint8Array;
  readonly #page: Uint8Array;
  #from: number;
  #to = 0;

  constructor(packed: Uint8Array, page: Uint8Array) {
    const reader = new ThriftReader(packed);
    if (reader.unsigned() !== page.length) throw new Error('a page has the wrong length');
    [this.#packed, this.#page, this.#from] = [packed, page, reader.at];
  }

  *steps(): Steps {
    for (;;) {
      this.#unpackTo(Math.min(this.#page.length, this.#to + bytesPerStep));
      if (this.#to === this.#page.length) return;
      yield;
    }
  }

  #unpackTo(stop: number): void {
    const [packed, page] = [this.#packed, this.#page];
    let [from, to] = [this.#from, this.#to];
    while (to < stop) {
      const tag = packed[from++];
      const kind = tag & 3;
      let length = kind === 1 ? ((tag >> 2) & 7) + 4 : (tag >> 2) + 1;
      // The bytes that follow give a copy's distance, or a long literal's length.
      const extraBytes = kind === 0 ? Math.max(0, length - 60) : kind === 3 ? 4 : kind;
      let extra = 0;
      for (let k = 0; k < extraBytes; k++) extra |= packed[from++] << (8 * k);
      if (kind === 0 && extraBytes > 0) length = (extra >>> 0) + 1;
      const distance = kind === 1 ? extra + ((tag >> 5) << 8) : extra;
      const isSound =
        kind === 0
          ? from + length <= packed.length
          : from <= packed.length && distance > 0 && distance <= to;
      if (!isSound || to + length > page.length) throw new Error('a page does not unpack');
      const end = to + length;
      if (kind !== 0) for (; to < end; to++) page[to] = page[to - distance];
      else if (length < 64) while (to < end) page[to++] = packed[from++];
      else {
        page.set(packed.subarray(from, (from += length)), to);
        to = end;
      }
    }
    [this.#from, this.#to] = [from, to];
  }
}

/** Refuses a codec that cannot be unpacked here. */
function zlibCodec(codec: string, file: string): { now: Unpack; later: UnpackLater } {
  const { now, later } = inZlib[codec] ?? {};
  if (now && later) return { now, later };
  const remedy = codec === 'ZSTD' ? 'Use Node.js 22.15 or later, or save' : 'Save';
  throw badFile(
    file,
    `it is packed with ${codec}, which is not read. ${remedy} it with compression="snappy".`,
  );
}

function ofLength(page: Uint8Array, length: number): Uint8Array {
  if (page.length !== length) throw new Error('a page has the wrong length');
  return new Uint8Array(page.buffer, page.byteOffset, length);
}

/** Unpacks to the stated length at most, if memory allows that. A small page comes at once. */
export function unpackPage(
  packed: Uint8Array,
  length: number,
  codecNumber: number,
  file: string,
  backend: Backend,
): Uint8Array | Promise<Uint8Array> {
  const codec = codecNames.at(codecNumber) ?? 'an unknown codec';
  if (length === 0) return new Uint8Array(0);
  if (codec === 'UNCOMPRESSED') return ofLength(packed, length);
  requireMemory(length, `Reading ${file}`, 'Save it with smaller pages');
  const isSmall = length <= bytesPerStep;
  if (codec === 'SNAPPY') {
    const page = ofLength(Buffer.allocUnsafe(length), length);
    const steps = new Unsnapper(packed, page).steps();
    if (!isSmall) return backend.perform(steps).then(() => page);
    finish(steps);
    return page;
  }
  const { now, later } = zlibCodec(codec, file);
  // With room for the whole page, zlib has no pieces to join.
  const limits = { maxOutputLength: length, chunkSize: length + 64 };
  if (isSmall) return ofLength(now(packed, limits), length);
  return promisify(later)(packed, limits).then((page) => ofLength(page, length));
}
