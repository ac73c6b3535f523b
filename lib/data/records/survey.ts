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
// In scripts without spaces, a Chinese or Japanese character counts as a word, and so do four letters of the others.
const [ideographs, unspaced] = ['\\u3040-\\u9fff', '\\u0e00-\\u0eff\\u1000-\\u109f\\u1780-\\u17ff'];
const roughWord = new RegExp(
  `[${ideographs}]|[${unspaced}]{1,4}|[^\\s${ideographs}${unspaced}]+`,
  'gu',
);
// Such as $1,200.50, 12 % or 09:30.
const dressedNumber = /^[^\p{L}\d]{0,3}\d[\d.,: ]*[^\p{L}\d]{0,3}$/u;
const paddedCode = /^0\d+$/;
const nameOfId = /(?:^|[\W_])(?:id|ID|Id)$|[a-z]I[dD]$/;

export class FieldSurvey {
  /** How many records have a value for it that is no gap. */
  known = 0;
  /** Whether some value is neither a number nor a gap. */
  hasNonNumbers = false;
  readonly #name: string;
  readonly #seen = { numbers: 0, numerals: 0, dates: 0, lists: 0 };
  #least = Infinity;
  #most = -Infinity;
  #areWhole = true;
  #hasPaddedCode = false;
  #hasDateObject = false;
  #unusable: { row: number; value: unknown } | undefined;
  /** Of the first strings, or of the first numbers of a field that is named like an id. */
  #sample: { distinct: Set<unknown>; size: number; words: number; dressed: number } | undefined;
  readonly #isNamedId: boolean;

  constructor(name: string) {
    this.#name = name;
    this.#isNamedId = nameOfId.test(name);
  }

  add(value: unknown, row: number): void {
    if (isGap(value)) return;
    this.known++;
    if (!isNumeric(value)) {
      this.#addNonNumber(value, row);
      return;
    }
    this.#seen.numbers++;
    this.#widenRange(Number(value));
    if (this.#isNamedId) this.#addToSample(Number(value));
  }

  /** The least and the largest value, if all are whole numbers from 1 on. */
  get counts(): { least: number; most: number } | undefined {
    const areCounts = this.known > 0 && this.#areWhole && this.#least >= 1;
    return areCounts ? { least: this.#least, most: this.#most } : undefined;
  }

  /** Whether most of its many values are numbers in a form that is not read. */
  get hasDressedNumbers(): boolean {
    const { distinct, size = 0, dressed = 0 } = this.#sample ?? {};
    return (
      (distinct?.size ?? 0) > manyValues &&
      dressed >= 0.8 * size &&
      !this.#hasPaddedCode &&
      !this.#isNamedId
    );
  }

  get #areUnique(): boolean {
    const { distinct, size = 0 } = this.#sample ?? {};
    return size >= fewestForIds && (distinct?.size ?? 0) >= 0.9 * size;
  }

  /** For a field of numbers: whether it is named like an id, and hardly ever repeats. */
  get isNumberedId(): boolean {
    return this.#isNamedId && this.#areUnique;
  }

  /** A value that does not suit the kind is refused when the records are read. */
  kind(isAmongNonNumbers: boolean): FieldKind {
    const { known } = this;
    const { numbers, numerals, dates, lists } = this.#seen;
    if (this.#unusable) throw this.#refusal(this.#unusable);
    if (lists > 0) return 'category';
    if (this.#hasDateObject) return 'date';
    // It teaches nothing, and must not refuse whatever it holds later.
    if (known === 0 && isAmongNonNumbers) return 'ignored';
    const { distinct, size = 0, words = 0 } = this.#sample ?? {};
    const values = distinct?.size ?? 0;
    const prevail = (count: number): boolean =>
      count === known || (count >= nearlyAll * known && values > manyValues);
    if (numbers > 0 || (prevail(numerals) && !this.#hasPaddedCode))
      return isAmongNonNumbers && this.isNumberedId ? 'ignored' : 'number';
    if (prevail(dates)) return 'date';
    const wordsEach = words / size;
    const varies = values > size / 2 || (wordsEach >= 4 && values > manyValues) || wordsEach >= 8;
    if (wordsEach >= 1.5 && varies) return 'text';
    return this.#areUnique ? 'ignored' : 'category';
  }

  #widenRange(value: number): void {
    this.#least = Math.min(this.#least, value);
    this.#most = Math.max(this.#most, value);
    this.#areWhole &&= Number.isInteger(value);
  }

  #addNonNumber(value: unknown, row: number): void {
    this.hasNonNumbers = true;
    if (typeof value === 'string') {
      const number = asNumber(value);
      if (number !== undefined) {
        this.#seen.numerals++;
        this.#widenRange(number);
      } else if (asTime(value) !== undefined) this.#seen.dates++;
      this.#hasPaddedCode ||= paddedCode.test(value);
      this.#addToSample(value);
    } else if (isDate(value)) this.#hasDateObject = true;
    else if (Array.isArray(value) && !value.some(isNumeric)) this.#seen.lists++;
    else this.#unusable ??= { row, value };
  }

  #addToSample(value: string | number): void {
    const sample = (this.#sample ??= { distinct: new Set(), size: 0, words: 0, dressed: 0 });
    if (sample.size === mostStrings) return;
    const start = String(value).slice(0, 200);
    sample.size++;
    sample.distinct.add(start);
    sample.dressed += Number(dressedNumber.test(start));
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
