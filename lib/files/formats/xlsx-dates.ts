// A workbook stores a date as a number of days. Only the cell's style says that it is one.
import type { Source } from '../source.js';
import { typedValue } from '../table/grid.js';
import { readXml } from './xlsx-xml.js';

// The formats that need no code in the file: Western, then East Asian and Thai ones among them.
const builtInDateRanges = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
// Excel allows 65,490 styles.
const mostStyles = 2 ** 20;
const daysBefore1970 = { from1900: 25_569, from1904: 24_107 };
const millisecondsPerDay = 86_400_000;

/** Whether a format's code has the letters of dates and times, and no place for a plain digit. */
function isDateCode(code: string): boolean {
  const bare = code
    .slice(0, 1000)
    .toLowerCase()
    .replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/g, '')
    .replace(/(s\]?)[.,]0+/g, '$1');
  return bare
    .split(';')
    .some((section) => /[a-z]/.test(section) && !/[^\Wdmyhsapeg]|[#?%]/.test(section));
}

/** For each style, by its number, whether it shows a date or a time. */
export async function readDateStyles(part: Source): Promise<boolean[]> {
  const coded = new Map<number, boolean>();
  const formatIds: number[] = [];
  await readXml(part, {
    open(name, { numFmtId, formatCode = '' }, parent) {
      if (coded.size + formatIds.length > mostStyles) return;
      if (name === 'numFmt' && parent === 'numFmts')
        coded.set(Number(numFmtId), isDateCode(formatCode));
      if (name === 'xf' && parent === 'cellXfs') formatIds.push(Number(numFmtId));
    },
  });
  return formatIds.map(
    (id) => coded.get(id) ?? builtInDateRanges.some(([from, to]) => id >= from && id <= to),
  );
}

export function dateText(days: number, countsFrom1904: boolean): string {
  const since1970 = days - daysBefore1970[countsFrom1904 ? 'from1904' : 'from1900'];
  return String(typedValue(new Date(Math.floor(since1970 * millisecondsPerDay))));
}

/** Strict workbooks write a date out. It has no time zone. */
export function writtenDateText(written: string): string {
  const date = new Date(/T[\d:.]+$/.test(written) ? `${written}Z` : written);
  return String(typedValue(date)) || written;
}
