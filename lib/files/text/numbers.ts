import { describe } from '../../core/errors.js';
import { option } from '../file-errors.js';
import { comma, DecimalScanner, point } from './decimal.js';

const scanner = new DecimalScanner();
const scanned = new Float64Array(1);
// The longest exact expansion of a double has under 1,100 digits.
const maxNumberLength = 2 ** 12;

const gapWords =
  /^(?:n\.?[ad]\.?|n\/[ad]|nan|null|none|nil|missing|filtered|[-–—.]|--|<\s*(?:l?lo[dq]|m?dl|[\d.,]+(?:e-?\d+)?)|b(?:dl|lq|lo[dq])|#(?:div\/0!|value!|num!|null!|ref!|name\?|nv))$/i;

/** The decimal number that fills `text`, correctly rounded; or NaN. */
export function parseDecimal(text: string, mark = point): number {
  if (text.length > maxNumberLength) return NaN;
  scanner.load(text);
  return scanner.scan(0, mark, scanned, 0) === text.length ? scanned[0] : NaN;
}

/** The number in a cell with either decimal mark, or NaN. */
export function eitherDecimal(cell: string): number {
  const isComma = cell.includes(',') && !cell.endsWith(',');
  return parseDecimal(cell, isComma ? comma : point);
}

const groupedForms = {
  '.': /^[-+]?[1-9]\d{0,2}([,'’ \u00a0\u2009\u202f])\d{3}(?:\1\d{3})*(?:\.\d+)?$/,
  ',': /^[-+]?[1-9]\d{0,2}([.'’ \u00a0\u2009\u202f])\d{3}(?:\1\d{3})*(?:,\d+)?$/,
};

/** A number whose thousands are grouped, if it can have this decimal mark; or NaN. */
export function groupedNumber(cell: string, mark: '.' | ','): number {
  const separator = cell.length > maxNumberLength ? undefined : groupedForms[mark].exec(cell)?.[1];
  return separator === undefined ? NaN : eitherDecimal(cell.replaceAll(separator, ''));
}

export function isNumber(written: string): boolean {
  if (!Number.isNaN(eitherDecimal(written))) return true;
  const cell = written.replace('−', '-');
  return ![eitherDecimal(cell), groupedNumber(cell, '.'), groupedNumber(cell, ',')].every(
    Number.isNaN,
  );
}

/** A number in a form that is not read, such as 5%, $3, (4.5), 2.5 mg or Inf. */
export function isQuantity(cell: string): boolean {
  return /^(?:[-+]?inf(?:inity)?|[-+(]?(?:[$€£¥] ?-?\d[\d.,]*|\d[\d.,]*(?:\)|-| ?[%€$£¥]| [a-zµ°/]{1,5})))\)?$/i.test(
    cell,
  );
}

export function isMissing(cell: string): boolean {
  return /^(?:|\?|NA|#?[nN]\/[aA]|-?[nN]a[nN]|NULL|null|<NA>)$/.test(cell);
}

/** A missing measurement. It has more spellings than a missing label, since "none" can be a class. */
export function isGap(cell: string): boolean {
  return isMissing(cell) || gapWords.test(cell);
}

/** Why a cell cannot be a feature's value, and what to do. */
export function valueProblem(cell: string): string {
  const leaveOut = `leave the column out with ${option('ignore')}`;
  if (/^[-+]?(?:inf(?:inity)?|[\d.]+e\+?\d+)$/i.test(cell))
    return `${describe(cell)} is not a finite number. Correct it, or ${leaveOut}.`;
  if (isQuantity(cell) || /^\D?[-+]?\d[\d.,'’\s]*[%€$£]?$/.test(cell))
    return `${describe(cell)} is not a plain number. Save numbers with one decimal mark and no units, or ${leaveOut}.`;
  return `${describe(cell)} is text, and features must be numbers. Correct it, name the column as ${option('label')} or ${option('id')}, or ${leaveOut}.`;
}
