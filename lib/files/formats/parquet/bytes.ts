// A Parquet file is read out of order, a window at a time.
import { open } from 'node:fs/promises';
import { requireRoomToRead } from '../../file-errors.js';
import { type Source, wholeOf } from '../../source.js';

const windowBytes = 2 ** 20;

export class FileBytes {
  readonly name: string;
  readonly size: number;
  /** Undefined if the window is the whole of a pipe, or of gzipped data. */
  readonly #path: string | undefined;
  #window: Uint8Array;
  #start = 0;

  private constructor({ name, path, size }: Source, whole?: Uint8Array) {
    this.name = name;
    this.size = whole?.length ?? size;
    this.#path = path;
    this.#window = whole ?? new Uint8Array(0);
  }

  static async of(source: Source): Promise<FileBytes> {
    if (source.path !== undefined) return new FileBytes(source);
    const { buffer, byteOffset, length } = await wholeOf(source.chunks(), source.name);
    return new FileBytes(source, new Uint8Array(buffer, byteOffset, length));
  }

  /** The bytes, if they are at hand. Most pages of a wide file are. */
  held(start: number, length: number): Uint8Array | undefined {
    if (start < 0 || start + length > this.size) throw new Error('a part lies beyond its end');
    const at = start - this.#start;
    if (at < 0 || at + length > this.#window.length) return undefined;
    return this.#window.subarray(at, at + length);
  }

  async read(start: number, length: number): Promise<Uint8Array> {
    const held = this.held(start, length);
    if (held) return held;
    requireRoomToRead(this.name, length);
    const window = new Uint8Array(Math.min(Math.max(length, windowBytes), this.size - start));
    const file = await open(this.#path ?? '');
    try {
      for (let done = 0; done < window.length;) {
        const most = Math.min(window.length - done, 2 ** 30);
        const { bytesRead } = await file.read(window, done, most, start + done);
        if (bytesRead === 0) throw new Error('it ends too soon');
        done += bytesRead;
      }
    } finally {
      await file.close();
    }
    [this.#window, this.#start] = [window, start];
    return window.subarray(0, length);
  }

  /** Frees the window, since a folder may have thousands of parts. */
  release(): void {
    if (this.#path !== undefined) this.#window = new Uint8Array(0);
  }
}
