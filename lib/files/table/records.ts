import Papa from 'papaparse';
import { badFile } from '../file-errors.js';
import { detached } from '../text/detached.js';

/** One row of a table, and the line where it starts. Its cells are not trimmed. */
export interface Row {
  line: number;
  cells: string[];
  /** Its cells are no pieces of a longer text. */
  ownsCells?: boolean;
}

/** A cell to keep. It is copied only if it must be, since a workbook's rows may all share one long text. */
export function keptCell({ cells, ownsCells }: Row, place: number): string {
  const cell = cells[place].trim();
  return ownsCells ? cell : detached(cell);
}

export const maxCellLength = 2 ** 27;

/** In place, since a row can have a million cells. */
export function trimmed(row: Row): Row {
  const { cells } = row;
  for (let j = 0; j < cells.length; j++) cells[j] = cells[j].trim();
  return row;
}

export function isComment({ cells }: Row): boolean {
  return /^\s*[#!%]/.test(cells[0]) || cells[0].startsWith('//');
}

/** Quotes mean nothing in a comment. A row may start with an id such as #1001, and they do there. */
export function mayHaveStrayQuotes(line: string): boolean {
  return /^#(?!\d+[,;|\t])/.test(line);
}

/** Whether a line inside a quoted cell has a quote that is not doubled. */
export function mayCloseQuote(text: string): boolean {
  return text.replaceAll('""', '').includes('"');
}

/** Turns lines into rows. A quoted cell can span lines, and a blank row is no row. */
export class RowParser {
  readonly #name: string;
  readonly #delimiter: string;
  readonly #parser: Papa.Parser;
  readonly #paddedQuote: RegExp;
  /** The cells that a row should have: as given, or else as many as the last had. */
  #width: number | undefined;
  readonly #isWidthGiven: boolean;
  #hasPlainQuotes = false;
  #open: { line: number; text: string } | undefined;

  /** The delimiter of a table with one column is a line break. */
  constructor(name: string, delimiter: string, width?: number) {
    this.#width = width;
    this.#isWidthGiven = width !== undefined;
    this.#name = name;
    this.#delimiter = delimiter;
    this.#parser = new Papa.Parser({ delimiter: delimiter.replace('\n', '\0'), newline: '\r' });
    const escaped = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.#paddedQuote = new RegExp(`(^|${escaped}) *("[^"]*(?:""[^"]*)*"?)`, 'g');
  }

  get isInsideQuotes(): boolean {
    return this.#open !== undefined;
  }

  /** The cells of a whole row, or the fault in its quotes. */
  split(text: string): string[] | Papa.ParseError['code'] {
    const { data, errors } = this.#parser.parse(this.#tidy(text), 0, false) as Papa.ParseResult<
      string[]
    >;
    return errors.at(0)?.code ?? data.at(0) ?? [''];
  }

  /** The rows that this line completes. */
  push(text: string, number: number): Row[] {
    const open = this.#open;
    // A cell that runs on cannot leave a full row of tabs on both of its lines.
    if (open?.line === number - 1 && this.#isFullRow(open.text) && this.#isFullRow(text)) {
      this.#open = undefined;
      return [...this.#withPlainQuotes(open.text, open.line), ...this.push(text, number)];
    }
    const line = open?.line ?? number;
    const whole = open ? `${open.text}\n${text}` : text;
    // Parsing a long cell again at each of its lines would take quadratic time.
    const cells = open && !mayCloseQuote(text) ? 'MissingQuotes' : this.split(whole);
    this.#open = cells === 'MissingQuotes' ? { line, text: whole } : undefined;
    // Two stray quotes can also enclose tabs.
    const isShort = Array.isArray(cells) && cells.length < (this.#width ?? 0);
    if (!open && !this.#open && (isShort || !Array.isArray(cells)) && this.#isFullRow(text))
      return this.#withPlainQuotes(text, line);
    // In a table of one column, "" is how an empty cell differs from a blank line.
    if (
      Array.isArray(cells) &&
      cells.length === 1 &&
      (this.#width ?? 1) === 1 &&
      text.includes('"')
    )
      return [{ line, cells }];
    if (Array.isArray(cells)) return this.#rowOf(cells, line);
    if (this.#open && whole.length < maxCellLength) return [];
    throw this.#badQuote(line);
  }

  /** The last row, if it was still in doubt. */
  end(): Row[] {
    const open = this.#open;
    if (!open) return [];
    if (this.#hasPlainQuotes && !open.text.includes('\n') && this.#isFullRow(open.text))
      return this.#withPlainQuotes(open.text, open.line);
    throw this.#badQuote(open.line);
  }

  #rowOf(cells: string[], line: number): Row[] {
    if (!cells.some((cell) => cell.trim() !== '')) return [];
    if (!this.#isWidthGiven) this.#width = cells.length;
    return [{ line, cells }];
  }

  /** Many programs write tabs and never quote, so a quote there may be only a character. */
  #isFullRow(text: string): boolean {
    if (this.#delimiter === '\n') return !this.#open;
    if (this.#delimiter !== '\t') return false;
    const count = text.split('\t').length;
    return count > 1 && count === (this.#width ?? count);
  }

  #withPlainQuotes(text: string, line: number): Row[] {
    this.#hasPlainQuotes = true;
    return this.#rowOf(
      text.split(this.#delimiter).map((cell) => cell.replace(/^"([^"]*)"$/, '$1')),
      line,
    );
  }

  #tidy(text: string): string {
    if (this.#delimiter === ' ') {
      const inner = text.trim();
      return / {2}|\t/.test(inner) ? inner.replace(/("[^"]*")|[ \t]+/g, keepQuoted) : inner;
    }
    if (!text.includes(' "') && !text.includes('" ')) return text;
    const tidy = text.replace(this.#paddedQuote, '$1$2');
    return tidy.endsWith(' ') && tidy.trimEnd().endsWith('"') && this.#delimiter !== '\t'
      ? tidy.trimEnd()
      : tidy;
  }

  #badQuote(line: number): Error {
    return badFile(
      `${this.#name}, line ${line}`,
      'a quote is not closed where its cell ends, or the file is cut off. Write a quote inside a cell as "".',
    );
  }
}

function keepQuoted(_: string, quoted?: string): string {
  return quoted ?? ' ';
}
