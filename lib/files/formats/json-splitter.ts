// Finds where each record of a JSON text ends, so that the text is never held whole.
import { describe } from '../../core/errors.js';
import { badFile } from '../file-errors.js';

type Place =
  'start' | 'array opened' | 'after record' | 'after comma' | 'array closed' | 'no array';

/** Outside the records: what may come at each place, and where it leads. */
const moves: Record<Place, Partial<Record<string, Place>>> = {
  start: { '[': 'array opened', '{': 'no array' },
  'array opened': { '{': 'after record', '[': 'after record', ']': 'array closed' },
  'after record': { ',': 'after comma', ']': 'array closed' },
  'after comma': { '{': 'after record', '[': 'after record' },
  'array closed': {},
  'no array': { '{': 'no array' },
};

export class JsonSplitter {
  /** The start of a record that goes on in the next piece. */
  unfinished = '';
  readonly #file: string;
  #place: Place = 'start';
  /** Of the brackets within a record. */
  #depth = 0;
  #inString = false;
  #isEscaped = false;
  #line = 1;
  #recordLine = 1;

  constructor(file: string) {
    this.#file = file;
  }

  /** The records that end in this piece, each with the line where it starts. */
  push(piece: string): { line: number; text: string }[] {
    const records = [];
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === '\n') this.#line++;
      if (this.#depth === 0) {
        this.#moveOutside(character);
        start = at;
      } else if (this.#endsRecord(character)) {
        records.push({
          line: this.#recordLine,
          text: this.unfinished + piece.slice(start, at + 1),
        });
        this.unfinished = '';
      }
    }
    if (this.#depth > 0) this.unfinished += piece.slice(start);
    return records;
  }

  end(): void {
    if (this.#depth === 0 && ['start', 'array closed', 'no array'].includes(this.#place)) return;
    throw badFile(
      `${this.#file}, line ${this.#depth > 0 ? this.#recordLine : this.#line}`,
      'a bracket or a quote is never closed. Check that the file is not cut off.',
    );
  }

  #moveOutside(character: string): void {
    if (character.trim() === '') return;
    const next = moves[this.#place][character];
    if (!next)
      throw badFile(
        `${this.#file}, line ${this.#line}`,
        `${describe(character)} does not belong here. Write one array, with an object for each row.`,
      );
    this.#place = next;
    if (next !== 'after record' && next !== 'no array') return;
    this.#depth = 1;
    this.#recordLine = this.#line;
  }

  #endsRecord(character: string): boolean {
    if (this.#isEscaped) this.#isEscaped = false;
    else if (character === '"') this.#inString = !this.#inString;
    else if (this.#inString) this.#isEscaped = character === '\\';
    else if (character === '{' || character === '[') this.#depth++;
    else if (character === '}' || character === ']') this.#depth--;
    return this.#depth === 0;
  }
}
