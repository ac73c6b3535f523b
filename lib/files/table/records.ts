import Papa from 'papaparse';
import { badFile } from '../file-errors.js';

/** One row of a table, and the line where it starts. Its cells are not trimmed. */
export interface Row {
  line: number;
  cells: string[];
}

const maxLinesInCell = 100;

/** In place, since a row can have a million cells. */
export function trimmed(row: Row): Row {
  const { cells } = row;
  for (let j = 0; j < cells.length; j++) cells[j] = cells[j].trim();
  return row;
}

export function isComment({ cells }: Row): boolean {
  return /^\s*[#!%]/.test(cells[0]) || cells[0].startsWith('//');
}

/** Turns lines into rows. A quoted cell can span lines, and a blank row is no row. */
export class RowParser {
  readonly #name: string;
  readonly #delimiter: string;
  readonly #parser: Papa.Parser;
  readonly #paddedQuote: RegExp;
  #open: { line: number; text: string } | undefined;

  /** The delimiter of a table with one column is a line break. */
  constructor(name: string, delimiter: string) {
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

  push(text: string, number: number): Row | undefined {
    const line = this.#open?.line ?? number;
    const whole = this.#open ? `${this.#open.text}\n${text}` : text;
    const cells = this.split(whole);
    this.#open = cells === 'MissingQuotes' ? { line, text: whole } : undefined;
    if (Array.isArray(cells))
      return cells.some((cell) => cell.trim() !== '') ? { line, cells } : undefined;
    if (this.#open && number - line < maxLinesInCell) return undefined;
    throw this.#badQuote(line);
  }

  end(): void {
    if (this.#open) throw this.#badQuote(this.#open.line);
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
