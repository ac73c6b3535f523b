// MatrixMarket: a banner, the sizes, and then entries with their places, or all values by column.
import { describe, tooLarge } from '../../core/errors.js';
import type { FloatData, SparseMatrix } from '../../core/matrix.js';
import { maxDimension, sparseZeros, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, requireRoomToRead } from '../file-errors.js';
import { Growing } from '../growing.js';
import type { ReadJob } from '../read-job.js';
import { transposeSparse } from '../rearrange.js';
import type { Source } from '../source.js';
import { eachLine } from '../text/lines.js';
import { isGap, parseDecimal } from '../text/numbers.js';

const banner =
  /^%%MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|(?:unsigned-)?integer|pattern)\s+(general|symmetric|skew-symmetric)\s*$/i;
const mirrorSigns: Partial<Record<string, number>> = { symmetric: 1, 'skew-symmetric': -1 };

interface Entries {
  rows: Int32Array;
  cols: Int32Array;
  values: Float64Array;
}

class EntryParser {
  /** Rows and columns. */
  shape: number[] | undefined;
  isDense = false;
  #promised = 0;
  #count = 0;
  #wordsPerEntry = 0;
  /** What an entry is multiplied by across the diagonal, if only one triangle is stored. */
  #mirror: number | undefined;
  /** The side of the diagonal that such a file stores: 1 below, −1 above, 0 if not yet known. */
  #storedSide = 0;
  readonly #next = { row: 0, col: 0 };
  readonly #name: string;
  readonly #rows: Growing<Int32Array>;
  readonly #cols: Growing<Int32Array>;
  readonly #values: Growing<Float64Array>;

  constructor(source: Source) {
    this.#name = source.name;
    this.#rows = new Growing<Int32Array>(Int32Array, source);
    this.#cols = new Growing<Int32Array>(Int32Array, source);
    this.#values = new Growing<Float64Array>(Float64Array, source);
  }

  parse(whole: string, line: number): void {
    const text = whole.trim();
    if (line === 1) this.#readBanner(text);
    else if (text === '' || text.startsWith('%')) return;
    else if (this.shape) this.#readEntry(text, this.shape, line);
    else this.#readSizes(text, line);
  }

  finish(): Entries {
    if (!this.shape || this.#count !== this.#promised)
      throw badFile(
        this.#name,
        `it promises ${this.#promised} entries, and has ${this.#count}. Check that it is not cut off.`,
      );
    return { rows: this.#rows.finish(), cols: this.#cols.finish(), values: this.#values.finish() };
  }

  #readBanner(text: string): void {
    const kind = banner.exec(text.toLowerCase());
    if (!kind)
      throw badFile(
        `${this.#name}, line 1`,
        'this is not the banner of a real MatrixMarket matrix. Save it with scipy.io.mmwrite.',
      );
    this.isDense = kind[1] === 'array';
    this.#wordsPerEntry = this.isDense ? 1 : kind[2] === 'pattern' ? 2 : 3;
    this.#mirror = mirrorSigns[kind[3]];
    this.#next.row = Number(this.#mirror === -1);
  }

  #readSizes(text: string, line: number): void {
    const sizes = text.split(/\s+/).map((word) => (/^\d+$/.test(word) ? Number(word) : NaN));
    const [rows, cols] = sizes;
    if (
      sizes.length !== (this.isDense ? 2 : 3) ||
      sizes.includes(NaN) ||
      (this.#mirror && rows !== cols)
    )
      throw badFile(
        `${this.#name}, line ${line}`,
        `${describe(text)} is not the matrix's sizes. Correct it.`,
      );
    if (sizes.some((size) => size > maxDimension))
      throw tooLarge(
        `${this.#name} claims the sizes ${sizes.join(' ')}, and the limit is ${maxDimension}. Use less data.`,
      );
    const inFull = this.#mirror ? (rows * (rows + this.#mirror)) / 2 : rows * cols;
    this.#promised = this.isDense ? inFull : sizes[2];
    this.shape = [rows, cols];
  }

  #readEntry(text: string, [rows, cols]: number[], line: number): void {
    const words = text.split(/\s+/);
    const next = this.#next;
    const row = this.isDense ? next.row++ : parseDecimal(words[0]) - 1;
    const col = this.isDense ? next.col : parseDecimal(words.at(1) ?? '') - 1;
    if (next.row === rows) {
      next.col++;
      next.row = this.#mirror ? next.col + Number(this.#mirror === -1) : 0;
    }
    const written = this.#wordsPerEntry === 2 ? '1' : words[words.length - 1];
    const value = parseDecimal(written);
    const isInside = row >>> 0 === row && col >>> 0 === col && row < rows && col < cols;
    if (
      words.length !== this.#wordsPerEntry ||
      !isInside ||
      (Number.isNaN(value) && !isGap(written))
    )
      throw badFile(
        `${this.#name}, line ${line}`,
        `${describe(text)} is not a finite entry of a ${rows}×${cols} matrix. Correct it.`,
      );
    this.#count++;
    this.#add(row, col, value);
    if (!this.#mirror || row === col) return;
    const side = Math.sign(row - col);
    // A file with both triangles would have every value doubled.
    if (side !== (this.#storedSide ||= side))
      throw badFile(
        `${this.#name}, line ${line}`,
        'a symmetric matrix stores one triangle, and this has entries in both. If it is stored whole, write "general" in its first line.',
      );
    this.#add(col, row, this.#mirror * value);
  }

  #add(row: number, col: number, value: number): void {
    this.#rows.push(row);
    this.#cols.push(col);
    this.#values.push(value);
  }
}

/** Entries at one place are added up, as SciPy does. */
function* compressed(
  { rows, cols, values }: Entries,
  [height, width]: number[],
  name: string,
): Steps<SparseMatrix> {
  requireRoomToRead(name, 24 * values.length + 8 * (height + width));
  // Gathered by column and then transposed, each row comes out in order.
  const byColumn = sparseZeros(width, height, values.length);
  yield* eachIndex(values.length, 2, (k) => byColumn.indptr[cols[k] + 1]++);
  yield* eachIndex(width, 1, (j) => (byColumn.indptr[j + 1] += byColumn.indptr[j]));
  const next = byColumn.indptr.slice();
  yield* eachIndex(values.length, 4, (k) => {
    const at = next[cols[k]]++;
    byColumn.indices[at] = rows[k];
    byColumn.data[at] = values[k];
  });
  return yield* transposeSparse(byColumn);
}

export async function readMatrixMarket(
  source: Source,
  transpose: boolean,
  job: ReadJob,
): Promise<FloatData> {
  const parser = new EntryParser(source);
  await eachLine(source, { encoding: job.options.encoding }, (text, line) => {
    parser.parse(text, line);
  });
  const stored = parser.finish();
  const entries = transpose ? { ...stored, rows: stored.cols, cols: stored.rows } : stored;
  const shape = (transpose ? parser.shape?.toReversed() : parser.shape) ?? [0, 0];
  if (!parser.isDense) return job.backend.perform(compressed(entries, shape, source.name));
  requireRoomToRead(source.name, 8 * shape[0] * shape[1]);
  const X = zeros(shape[0], shape[1]);
  const { rows, cols, values } = entries;
  await job.backend.forEach(
    values.length,
    2,
    (k) => (X.data[rows[k] * X.cols + cols[k]] = values[k]),
  );
  return X;
}
