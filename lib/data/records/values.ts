// What a field's value can stand for. Database drivers give numbers and dates as strings, too.
import { argumentError, describe } from '../../core/errors.js';
import { isRecord } from '../../core/options.js';

const decimal = /^\s*[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?\s*$/i;
const gapWord = /^\s*(?:|\?|-|n\/?a|nan|null)\s*$/i;
const isoDate =
  /^(\d{4}-\d\d-(\d\d))(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[-+]\d\d(?::?\d\d)?)?)?$/;

export function recordAt(records: readonly unknown[], row: number): Record<string, unknown> {
  const record = records[row];
  if (isRecord(record)) return record;
  throw argumentError(`X[${row}]`, 'an object like the other rows', record);
}

/** How an error names a value. */
export function placeOfValue(row: number, field: string): string {
  return `X[${row}][${describe(field)}]`;
}

export function isNothing(value: unknown): boolean {
  return value === null || value === undefined || value === '' || Number.isNaN(value);
}

/** Among numbers and dates, a string such as 'NA' is a gap too. Among categories it is a category. */
export function isGap(value: unknown): boolean {
  return isNothing(value) || (typeof value === 'string' && gapWord.test(value));
}

export function isNumeric(value: unknown): value is number | boolean | bigint {
  return typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint';
}

export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}

/** NaN for a gap, and undefined for what is no number. */
export function asNumber(value: unknown): number | undefined {
  if (isNumeric(value) || (typeof value === 'string' && decimal.test(value))) return Number(value);
  return isGap(value) ? NaN : undefined;
}

/** A time without a zone is in UTC, so that a model does not depend on its server's clock. */
function parseIso(text: string): number {
  const parts: (string | undefined)[] = isoDate.exec(text) ?? [];
  const [, day, dayOfMonth, time = '00:00', zone = ''] = parts;
  if (!day || new Date(day).getUTCDate() !== Number(dayOfMonth)) return NaN;
  const minutes = zone.length > 3 ? zone.slice(-2) : '00';
  return Date.parse(`${day}T${time}${/\d/.test(zone) ? `${zone.slice(0, 3)}:${minutes}` : 'Z'}`);
}

/** Milliseconds since 1970. NaN for a gap, and undefined for what is no date. */
export function asTime(value: unknown): number | undefined {
  if (isGap(value)) return NaN;
  const time = isDate(value)
    ? value.getTime()
    : typeof value === 'string'
      ? parseIso(value)
      : typeof value === 'number'
        ? new Date(value).getTime()
        : NaN;
  return Number.isNaN(time) ? undefined : time;
}

/** Undefined for what is no single string, number or date. */
export function asString(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (isDate(value)) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  return isNumeric(value) ? String(value) : undefined;
}
