// Dates as people and spreadsheets write them.

/** Which comes first in a date such as 01/02/2024. */
export type DateOrder = 'day' | 'month';

const months = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const clock =
  /(?:T|,? +)(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)? ?([ap]m)? ?(Z|UTC|[-+]\d\d(?::?\d\d)?)?$/i;
const yearFirst = /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)$/;
// With two digits for the year, dots and dashes are as likely to be a version or a code.
const slashed = /^(\d\d?)\/(\d\d?)\/(\d{4}|\d\d)$/;
const dashed = /^(\d\d?)-(\d\d?)-(\d{4})$/;
const fixedForms = [
  yearFirst,
  /^(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4})$/,
  /^(?<day>\d\d?)[- ](?<month>[a-z]{3,9})\.?[- ](?<year>\d{4}|\d\d)$/i,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})$/i,
];
const longestDate = 48;
// As in spreadsheets, 29 is 2029 and 30 is 1930.
const firstShortYearOf1900s = 30;

const twoDigits = (value: number): string => String(value).padStart(2, '0');

function partsOf(date: string, order: DateOrder): Record<string, string> | undefined {
  const open = slashed.exec(date) ?? dashed.exec(date);
  if (!open) return fixedForms.map((form) => form.exec(date)?.groups).find(Boolean);
  const [, first, second, year] = open;
  return order === 'day'
    ? { day: first, month: second, year }
    : { month: first, day: second, year };
}

function isoDay(date: string, order: DateOrder): string | undefined {
  const parts = partsOf(date, order);
  if (!parts) return undefined;
  const month = Number(parts.month) || months.indexOf(parts.month.slice(0, 3).toLowerCase()) + 1;
  const [written, day] = [Number(parts.year), Number(parts.day)];
  const century = parts.year.length > 2 ? 0 : written < firstShortYearOf1900s ? 2000 : 1900;
  const iso = `${String(century + written).padStart(4, '0')}-${twoDigits(month)}-${twoDigits(day)}`;
  return new Date(iso).getUTCDate() === day ? iso : undefined;
}

function isoTime([, hours, minutes, ...rest]: RegExpExecArray): string {
  const [seconds = ':00', half, zone = '']: (string | undefined)[] = rest;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const offset = /\d/.test(zone)
    ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}`
    : zone && 'Z';
  return `T${twoDigits(hour)}:${minutes}${seconds}${offset}`;
}

/** The date in a cell, with its time if it has one, in the ISO form; or undefined. */
export function isoDate(cell: string, order: DateOrder): string | undefined {
  if (cell.length > longestDate) return undefined;
  const time = clock.exec(cell);
  const day = isoDay(cell.slice(0, time?.index), order);
  if (!day || !time) return day;
  const iso = day + isoTime(time);
  return Number.isNaN(Date.parse(iso)) ? undefined : iso;
}

export function isDate(cell: string): boolean {
  return (isoDate(cell, 'day') ?? isoDate(cell, 'month')) !== undefined;
}
