import { DecimalScanner } from '../text/decimal.js';

const tab = 9;
const space = 32;
const quote = 34;

/**
 * Reads a line's numbers where they stand. Making a string of every cell takes most of the time
 * and memory of a large table, so the CSV parser gets only the lines that this turns down.
 */
export class PlainLineReader {
  readonly #delimiter: number;
  readonly #isFeature: Uint8Array;
  readonly #scanner = new DecimalScanner();
  readonly #applies: boolean;

  /** `features` are rising places among `width` columns. */
  constructor(delimiter: string, width: number, features: readonly number[]) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.#isFeature = new Uint8Array(width);
    for (const place of features) this.#isFeature[place] = 1;
    this.#applies = features.length > 0 && delimiter < '\xff' && !/[-+\deE]/.test(delimiter);
  }

  /**
   * Fills `out` with the features, and returns the other cells at their places. It gives undefined
   * unless the line has the right number of cells, a plain number for each feature, and no quotes
   * but those round a whole cell of text.
   */
  read(
    text: string,
    pieces: string[] | undefined,
    decimalMark: number,
    out: Float64Array,
  ): string[] | undefined {
    if (!this.#applies) return undefined;
    const isFeature = this.#isFeature;
    const delimiter = this.#delimiter;
    const mark = decimalMark === delimiter ? -1 : decimalMark;
    const scanner = this.#scanner;
    const codes = scanner.load(text, pieces);
    const { length } = text;
    const others: string[] = [];
    let at = 0;
    for (let place = 0, k = 0; place < isFeature.length; place++, at++) {
      if (at > length) return undefined;
      if (!isFeature[place]) at = this.#readText(codes, at, others, place);
      else {
        if (codes[at] === space && delimiter !== space) at++;
        at = scanner.scan(at, mark, out, k++);
      }
      if (at < 0 || (at < length && codes[at] !== delimiter)) return undefined;
    }
    return at > length ? others : undefined;
  }

  /** Returns where the cell ends, or -1 if it needs the parser. */
  #readText(codes: Uint8Array, start: number, cells: string[], place: number): number {
    const isQuoted = codes[start] === quote;
    const stop = isQuoted ? quote : this.#delimiter;
    const first = isQuoted ? start + 1 : start;
    let end = first;
    for (; codes[end] !== stop && codes[end] !== 0; end++)
      if (codes[end] === quote || (codes[end] === tab && stop === space)) return -1;
    cells[place] = this.#scanner.slice(first, end);
    if (isQuoted) return codes[end] === quote ? end + 1 : -1;
    // A run of blanks is one delimiter, not an empty cell.
    return end === first && stop === space ? -1 : end;
  }
}
