// What the values of one field look like, and the kind that this suggests.
import { argumentError } from '../../core/errors.js';
import type { FieldKind } from '../field-kinds.js';
import { asNumber, asTime, isDate, isGap, isNumeric, placeOfValue } from './values.js';

// So many strings tell a category from a text or an id.
const mostStrings = 20_000;
const fewestForIds = 10;
// Strings that are numbers or dates this often have slips among them, and are no categories.
const nearlyAll = 0.95;
const manyValues = 20;
// Scripts without spaces count by their letters.
const roughWord = /[\u3040-\u9fff]|[\u0e00-\u0eff]{1,4}|[^\s\u3040-\u9fff\u0e00-\u0eff]+/g;
const paddedCode = /^0\d+$/;
const nameOfId = /(?:^|[\W_])(?:id|ID|Id)$|[a-z]I[dD]$/;

export class FieldSurvey {
  /** How many records have the key, with a value other than undefined. */
  present = 0;
  /** Whether some value is neither a number nor a gap. */
  isRich = false;
  readonly #name: string;
  readonly #seen = { gaps: 0, numbers: 0, numerals: 0, dates: 0, lists: 0 };
  #least = Infinity;
  #most = -Infinity;
  #areWhole = true;
  #hasPaddedCode = false;
  #hasDateObject = false;
  #stranger: { row: number; value: unknown } | undefined;
  /** Of the first strings, or of the first numbers of a field that is named like an id. */
  #sample: { distinct: Set<unknown>; size: number; words: number } | undefined;
  readonly #isNamedId: boolean;

  constructor(name: string) {
    this.#name = name;
    this.#isNamedId = nameOfId.test(name);
  }

  add(value: unknown, row: number): void {
    if (value === undefined) return;
    this.present++;
    const seen = this.#seen;
    if (isGap(value)) seen.gaps++;
    else if (isNumeric(value)) this.#addNumber(Number(value));
    else this.#addRich(value, row);
  }

  /** Whether it is 1 or true wherever it stands. */
  get isAlwaysOne(): boolean {
    return this.isCount && this.#most === 1;
  }

  get isEmpty(): boolean {
    return this.present === this.#seen.gaps;
  }

  get isCount(): boolean {
    return this.#seen.numbers === this.present && this.#areWhole && this.#least === 1;
  }

  /** A value that does not suit the kind is refused when the records are read. */
  kind(amongRichFields: boolean): FieldKind {
    const { gaps, numbers, numerals, dates, lists } = this.#seen;
    if (this.#stranger) throw this.#refusal(this.#stranger);
    if (lists > 0) return 'category';
    if (this.#hasDateObject) return 'date';
    // It teaches nothing, and must not refuse whatever it holds later.
    if (this.isEmpty && amongRichFields) return 'ignored';
    const known = this.present - gaps;
    const { distinct, size = 0, words = 0 } = this.#sample ?? {};
    const values = distinct?.size ?? 0;
    const prevail = (count: number): boolean =>
      count === known || (count >= nearlyAll * known && values > manyValues);
    const areUnique = size >= fewestForIds && values >= 0.9 * size;
    if (numbers > 0 || (prevail(numerals) && !this.#hasPaddedCode))
      return amongRichFields && this.#isNamedId && areUnique ? 'ignored' : 'number';
    if (prevail(dates)) return 'date';
    const wordsEach = words / size;
    const varies = values > size / 2 || (wordsEach >= 4 && values > manyValues) || wordsEach >= 8;
    if (wordsEach >= 1.5 && varies) return 'text';
    return areUnique ? 'ignored' : 'category';
  }

  #addNumber(value: number): void {
    this.#seen.numbers++;
    this.#least = Math.min(this.#least, value);
    this.#most = Math.max(this.#most, value);
    this.#areWhole &&= Number.isInteger(value);
    if (this.#isNamedId) this.#addToSample(value);
  }

  #addRich(value: unknown, row: number): void {
    this.isRich = true;
    if (typeof value === 'string') {
      if (asNumber(value) !== undefined) this.#seen.numerals++;
      else if (asTime(value) !== undefined) this.#seen.dates++;
      this.#hasPaddedCode ||= paddedCode.test(value);
      this.#addToSample(value);
    } else if (isDate(value)) this.#hasDateObject = true;
    else if (Array.isArray(value) && !value.some(isNumeric)) this.#seen.lists++;
    else this.#stranger ??= { row, value };
  }

  #addToSample(value: string | number): void {
    const sample = (this.#sample ??= { distinct: new Set(), size: 0, words: 0 });
    if (sample.size === mostStrings) return;
    const start = String(value).slice(0, 200);
    sample.size++;
    sample.distinct.add(start);
    sample.words += start.match(roughWord)?.length ?? 0;
  }

  #refusal({ row, value }: { row: number; value: unknown }): Error {
    return argumentError(
      placeOfValue(row, this.#name),
      'a number, a boolean, a string, a date, an array of strings or null',
      value,
      "Give each of its parts a key of its own, or call the field 'ignored' in the option fields.",
    );
  }
}
