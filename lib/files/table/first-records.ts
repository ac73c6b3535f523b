// The start of a table, taken before its delimiter is known.
import type { Source } from '../source.js';
import { linesOf } from '../text/lines.js';
import { maxCellLength, mayCloseQuote, mayHaveStrayQuotes } from './records.js';

interface FirstRecords {
  lines: string[];
  /** The same text, with the lines of each quoted cell joined. */
  records: string[];
}

const enough = { records: 1000, longRecords: 12, characters: 2 ** 19, lines: 2 ** 17 };

const mostPadding = 4;

/** Whether a line ends inside a quoted cell. Undefined if its quotes are not those of cells. */
function endsInQuotes(line: string, startsInside: boolean): boolean | undefined {
  if (!mayCloseQuote(line)) return startsInside;
  const bare = line.replaceAll('""', '');
  let isInside = startsInside;
  for (let at = bare.indexOf('"'); at >= 0; at = bare.indexOf('"', at + 1)) {
    const isAtEdge = isInside
      ? /^ *(?:[,;|\t]|$)/.test(bare.slice(at + 1, at + 1 + mostPadding))
      : /(?:^|[,;|\t]) *$/.test(bare.slice(Math.max(0, at - mostPadding), at));
    if (!isAtEdge) return undefined;
    isInside = !isInside;
  }
  return isInside;
}

/** Enough to tell a table's form, however many lines its cells have. */
export async function firstRecords(source: Source, encoding?: string): Promise<FirstRecords> {
  const [lines, records]: string[][] = [[], []];
  let open: string[] = [];
  let [length, filled] = [0, 0];
  const isEnough = (): boolean =>
    filled >= enough.records ||
    (filled >= enough.longRecords && length > enough.characters) ||
    records.length > enough.lines ||
    (open.length > 0 && length > maxCellLength);
  const add = (record: string): void => {
    records.push(record);
    if (/^\s*[^\s#!%]/.test(record)) filled++;
  };
  const tabsIn = (line: string): number => line.split('\t').length - 1;
  for await (const some of linesOf(source, { encoding })) {
    for (const line of some.lines) {
      lines.push(line);
      length += line.length;
      // Between tabs a quote may be only a character. Then the next line is a row like its own.
      const isNextRow =
        open.length === 1 && line.includes('\t') && tabsIn(line) === tabsIn(open[0]);
      if (isNextRow) add(open.pop() ?? '');
      const isComment = open.length === 0 && mayHaveStrayQuotes(line);
      const isInside = isComment ? false : endsInQuotes(line, open.length > 0);
      open.push(line);
      if (!isInside) {
        for (const record of isInside === undefined ? open : [open.join(' ')]) add(record);
        open = [];
      }
      if (isEnough()) return { lines, records };
    }
  }
  for (const line of open.slice(0, enough.records)) add(line);
  return { lines, records };
}
