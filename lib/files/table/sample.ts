// What the first lines say about a table: its delimiter, and where it starts.
import { describe } from '../../core/errors.js';
import { labelName, textName } from '../layout/names.js';
import type { Heading } from '../layout/table-shape.js';
import { type ReadJob, wantsRecords } from '../read-job.js';
import { badFile } from '../file-errors.js';
import type { Source } from '../source.js';
import { firstLines } from '../text/lines.js';
import { withoutVectors } from '../text/lists.js';
import { isProse } from '../text/prose.js';
import { isNumber } from '../text/numbers.js';
import { firstRecords } from './first-records.js';
import { isComment, mayHaveStrayQuotes, type Row, RowParser, trimmed } from './records.js';

export interface Sample {
  delimiter: string;
  /** The number of cells that most rows have. */
  width: number;
  /** Titles and comments above the table. */
  above: Row[];
  /** The table's first rows, with trimmed cells. */
  rows: Row[];
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  // A tie goes to the later rows, since titles come first.
  return [...counts].reduce((best, entry) => (entry[1] >= best[1] ? entry : best), [0, 0])[0];
}

export function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => cell !== '');
}

function countFilled({ cells }: Row): number {
  return cells.reduce((count, cell) => count + Number(cell !== ''), 0);
}

const glancedCells = 200;

function hasNumber({ cells }: Row): boolean {
  return cells.slice(0, glancedCells).some((cell) => isNumber(cell.trim()));
}

function numberShare(cells: string[]): number {
  const first = cells.slice(0, glancedCells).map((cell) => cell.trim());
  return first.filter(isNumber).length / Math.max(1, first.filter((cell) => cell !== '').length);
}

/** The delimiter that splits most lines, and leaves the most numbers. */
function findDelimiter(lines: string[], allowSpace: boolean): string {
  const filled = lines.filter((line) => /[^\s,;]/.test(line));
  const plain = filled.filter((line) => !/^\s*[#!%]/.test(line));
  const last = (plain.length > 1 ? plain : filled).slice(-10);
  const scoreOf = (delimiter: string): number => {
    const parser = new RowParser('', delimiter);
    const rows = last
      .map((line) => parser.split(line.slice(0, 4000)))
      .map((cells, k) => (Array.isArray(cells) ? cells : last[k].slice(0, 4000).split(delimiter)))
      .filter((cells) => cells.length > 1);
    if (rows.length < last.length * (allowSpace ? 0.3 : 0.7)) return 0;
    return rows.reduce((sum, cells) => sum + 0.01 + numberShare(cells), 0);
  };
  const candidates = ['\t', ';', ',', '|'];
  const scores = candidates.map(scoreOf);
  const best = Math.max(...scores);
  if (allowSpace && best <= 0.1 && scoreOf(' ') > 0.11) return ' ';
  return best > 0 ? candidates[scores.indexOf(best)] : '\n';
}

/** Whether a row above the first one of the table is a title or a comment. */
function isTitle(row: Row, next: Row, width: number, usuallyFilled: number): boolean {
  const filled = filledCells(row);
  if (isComment(row)) return row.cells.length !== width || numberShare(filled.slice(1)) < 0.5;
  if (numberShare(filled) > 0.5 || (width === 1 && filled.length === 1)) return false;
  const beforeText = numberShare(next.cells) === 0 || isComment(next);
  if (filled.length === 1 && usuallyFilled > 2) return true;
  if (row.cells.length === width) return filled.length < usuallyFilled - 1 && beforeText;
  return beforeText || filled.length <= usuallyFilled / 2 - Number(row.cells.length === width - 1);
}

const mostTitleRows = 5;

/** A title looks like a text, so it shows only by a header below it, such as `label,text`. */
function titlesAboveTexts(rows: Row[]): number {
  const isHeader = ({ cells }: Row): boolean => {
    const names = cells.map((cell) => cell.trim()).filter((cell) => cell !== '');
    return names.length > 1 && names.some((name) => textName.test(name) || labelName.test(name));
  };
  const header = rows.slice(0, mostTitleRows + 1).findIndex(isHeader);
  const isShorter = (row: Row): boolean => countFilled(row) < countFilled(rows[header]);
  return header > 0 && rows.slice(0, header).every(isShorter) ? header : 0;
}

/** In prose, commas and spaces abound. The delimiter is the one that gives each row as many cells. */
function findProseDelimiter(
  file: string,
  lines: string[],
  { training }: Pick<ReadJob, 'training'>,
): string | undefined {
  const splitsEvenly = (delimiter: string): boolean => {
    const parser = new RowParser('', delimiter);
    let widths: number[];
    try {
      const rows = lines.flatMap((text, k) => parser.push(text, k + 1));
      widths = rows.slice(titlesAboveTexts(rows)).map(({ cells }) => cells.length);
    } catch {
      return false;
    }
    const width = commonest(widths);
    // Tabs hardly ever stand in a sentence, so they need not be as regular.
    const isEven =
      widths.filter((each) => each === width).length >=
      (delimiter === '\t' ? 0.6 : 0.9) * widths.length;
    return width > 1 && isEven && (delimiter === '\t' || widths[0] > 1 || widths.length > 20);
  };
  const isPlainList =
    training?.texts === true &&
    !/\.csv(\.gz)?$/i.test(file) &&
    !lines[0].includes(training.layout.textName ?? '\0');
  return (
    (isPlainList ? ['\t'] : ['\t', ';', ',', '|']).find(splitsEvenly) ??
    (training?.texts ? '\n' : undefined)
  );
}

/** The rows in the first lines. */
async function parseLines(
  file: string,
  lines: string[],
  delimiter: string,
  { backend }: Pick<ReadJob, 'backend'>,
): Promise<Row[]> {
  const parser = new RowParser(file, delimiter);
  const all: Row[] = [];
  for (const [k, text] of lines.entries()) {
    const isComment =
      mayHaveStrayQuotes(text) && !parser.isInsideQuotes && !Array.isArray(parser.split(text));
    all.push(
      ...(isComment ? [{ line: k + 1, cells: [text] }] : parser.push(text, k + 1)).map(trimmed),
    );
    await backend.breathe();
  }
  return all.length > 0 ? all : parser.end();
}

/** What a table holds: `'data'` is mostly numbers, and `'labels'` and `'texts'` need have none. */
interface Expectation {
  holds: 'data' | 'labels' | 'texts';
}

/** Finds where the table starts among a file's first rows. */
export function sampleRows(
  file: string,
  all: Row[],
  { holds }: Expectation,
  delimiter = '\t',
): Sample {
  if (all.length === 0) throw badFile(file, 'the file is empty. Check that it was saved whole.');
  const withNumbers = all.filter((row) => !isComment(row) && hasNumber(row));
  const typical = holds === 'data' && withNumbers.length > 0 ? withNumbers : all;
  const width = commonest(typical.map(({ cells }) => cells.length));
  const usuallyFilled = commonest(typical.map(countFilled));
  // A text may well start with a #.
  const isText = (row: Row): boolean =>
    holds === 'texts' && row.cells.length === width && countFilled(row) >= usuallyFilled;
  let start = holds === 'texts' ? titlesAboveTexts(all) : 0;
  while (
    start + 1 < all.length &&
    !isText(all[start]) &&
    isTitle(all[start], all[start + 1], width, usuallyFilled)
  )
    start++;
  const rows = all
    .slice(start)
    .filter((row, k) => k === 0 || !isAside(row, width, holds === 'texts'));
  return { delimiter, width, above: all.slice(0, start), rows };
}

export async function sampleTable(
  source: Source,
  job: ReadJob,
  { holds }: Expectation,
): Promise<Sample> {
  const { options, notes, training } = job;
  const { lines, records } = await firstRecords(source, options.encoding);
  const hint = /^"?sep=([^"])"?[\s,;]*$/i.exec(lines.at(0) ?? '');
  if (hint) lines[0] = records[0] = '';
  const outlines = records.map(withoutVectors);
  const filled = outlines.filter((line) => /^\s*[^\s#!%]/.test(line) && /[^\s,;|]/.test(line));
  const mayBeTexts =
    holds === 'data' &&
    filled.length > 0 &&
    (wantsRecords(job) ||
      (training ? training.texts === true : options.text !== undefined || isProse(filled)));
  const inProse = mayBeTexts ? findProseDelimiter(source.name, lines, job) : undefined;
  const delimiter =
    options.delimiter ??
    hint?.[1] ??
    inProse ??
    findDelimiter(outlines, holds === 'data' && options.text === undefined);
  if (options.delimiter === undefined && !',\n'.includes(delimiter)) {
    const name = { '\t': 'tabs', ' ': 'spaces', ';': 'semicolons' }[delimiter];
    notes.push(`Cells are separated by ${name ?? describe(delimiter)}.`);
  }
  const all = await parseLines(source.name, lines, delimiter, job);
  const hasNumbers = all.filter(hasNumber).length > all.length / 2;
  const holdsTexts =
    mayBeTexts && (!hasNumbers || options.text !== undefined || training?.texts === true);
  return sampleRows(source.name, all, { holds: holdsTexts ? 'texts' : holds }, delimiter);
}

/** For a format whose table has tabs, and its header at a known line. */
export async function tabbedHeading(source: Source, line: number, job: ReadJob): Promise<Heading> {
  const lines = await firstLines(source, job.options.encoding, line);
  const rows = await parseLines(source.name, lines, '\t', job);
  const names = rows.at(0)?.cells ?? [];
  const width = names.findLastIndex((name) => name !== '') + 1;
  const body = rows.slice(1).filter((row) => !isAside(row, width));
  if (body.length > 0) return { names: names.slice(0, width), line, width, body };
  throw badFile(
    source.name,
    'its table has no rows. Check that it is not cut off, and that the values are not in a supplementary file.',
  );
}

/** How many rows of this width are enough to tell a table's layout. */
export function firstRowCount(width: number): number {
  return Math.min(1000, Math.max(12, Math.ceil(2 ** 17 / width)));
}

/** A comment between or after the rows. A row whose id or text starts with # has all its cells. */
export function isAside(row: Row, width: number, isOfTexts = false): boolean {
  if (isOfTexts && row.cells.length === width) return false;
  return (
    isComment(row) && width > 1 && numberShare(row.cells.slice(1)) < 0.5 && !isFull(row, width)
  );
}

function isFull(row: Row, width: number): boolean {
  return row.cells.length === width && filledCells(row).length > 1;
}
