import type { BigIntStats } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Backend } from '../backend/backend.js';
import { memoryLimit } from '../backend/memory.js';
import { ExternalMatrix } from '../operator/external.js';
import { type PanelUse, runOnPanels } from '../operator/panels.js';
import type { Pass, PassResult } from '../operator/pass.js';
import { badFile, explainSystemError, filePath } from './file-errors.js';
import type { NpyHeader } from './formats/npy-header.js';
import { columnCount, readNpyHeader, transposedHeader } from './formats/npy-header.js';
import { changedFile, npyPanelReader } from './formats/npy-panels.js';
import { requireNumbers } from './formats/npy-values.js';

/** A power of two, so that the order of the sums, and so the bits, hold while free memory drifts. */
function panelEntries(): number {
  return 2 ** Math.min(22, Math.floor(Math.log2(memoryLimit() / 128)));
}

function signatureOf({ ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return [ino, size, mtimeNs, ctimeNs].join();
}

/** An NPY file that is read in pieces. It holds nothing open between passes, so it needs no closing. */
export class FileMatrix extends ExternalMatrix {
  readonly path: string;
  readonly rows: number;
  readonly cols: number;
  /** @internal */
  readonly itemBytes: number;
  readonly #header: NpyHeader;
  readonly #signature: string;

  /** @internal */
  constructor(path: string, header: NpyHeader, stats: BigIntStats) {
    super();
    this.path = path;
    this.rows = header.shape[0];
    this.cols = columnCount(header, path);
    this.itemBytes = header.itemBytes;
    this.#header = header;
    this.#signature = signatureOf(stats);
  }

  /** @internal Two panels, and room to convert them. */
  bufferBytes(): number {
    return 4 * 8 * Math.min(panelEntries(), this.rows * this.cols);
  }

  /** @internal */
  async requireUnchanged(): Promise<void> {
    const now = await stat(this.path, { bigint: true }).catch(() => undefined);
    if (!now || signatureOf(now) !== this.#signature) throw changedFile(this.path);
  }

  /** @internal */
  runPass(backend: Backend, pass: Pass): Promise<PassResult> {
    return this.withPanels(backend, (reader) => runOnPanels(backend, pass, reader));
  }

  /** @internal */
  async withPanels<Result>(backend: Backend, use: PanelUse<Result>): Promise<Result> {
    await this.requireUnchanged();
    try {
      const file = await open(this.path);
      const reader = npyPanelReader(
        backend,
        { fd: file.fd, path: this.path },
        this.#header,
        this,
        panelEntries(),
      );
      return await use(reader).finally(() => file.close());
    } catch (error) {
      throw explainSystemError(error, 'read', this.path);
    } finally {
      await this.requireUnchanged();
    }
  }
}

/** `openMatrix`, of the file's transpose if need be. */
export async function openNpy(path: string, transpose = false): Promise<FileMatrix> {
  try {
    if (!(await stat(path)).isFile())
      throw badFile(path, 'this is not a plain file. Save the array with numpy.save.');
    const file = await open(path);
    const [stats, stored] = await Promise.all([
      file.stat({ bigint: true }),
      readNpyHeader(file, path),
    ]).finally(() => file.close());
    const header = transpose ? transposedHeader(stored) : stored;
    requireNumbers(header, path);
    if (
      header.count === 0 ||
      header.shape.length < 2 ||
      (header.shape.length > 2 && header.fortranOrder)
    ) {
      throw badFile(
        path,
        `the array has the shape (${stored.shape.join(', ')}). Save it in two dimensions, with a sample a row.`,
      );
    }
    return new FileMatrix(resolve(path), header, stats);
  } catch (error) {
    throw explainSystemError(error, 'read', path);
  }
}

/**
 * Opens an NPY file that may be larger than memory, for `fitRfda`, a model's methods and the scores.
 * Only its header is read now. A call fails with `BAD_FILE` if the file has changed since.
 *
 * @example
 * const model = await fitRfda(await openMatrix('genotypes.npy'), y);
 * @throws `BAD_FILE` if the file is missing, cut off, or not a matrix of numbers.
 */
export async function openMatrix(path: string): Promise<FileMatrix> {
  return openNpy(filePath(path, 'path'));
}
