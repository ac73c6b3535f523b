// The labels of GenePattern and GSEA: counts, then the classes' names, then a word for each sample.
import { listNames } from '../../core/printable.js';
import { badFile } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import type { Row } from '../table/records.js';
import { eachLine } from '../text/lines.js';

const countsLine = /^\s*(\d+)\s+(\d+)\s+1\s*$/;

export function isCls(path: string, lines: readonly string[]): boolean {
  const [first = '', second = ''] = lines;
  return /\.cls(\.gz)?$/i.test(path) || (countsLine.test(first) && second.startsWith('#'));
}

/** The labels as a sheet of one column, with its header. */
export async function readCls(source: Source, { options, notes }: ReadJob): Promise<Row[]> {
  const lines: string[] = [];
  await eachLine(source, { encoding: options.encoding }, (text) => text.trim() && lines.push(text));
  const [first = '', second = '', ...rest] = lines;
  const counts = countsLine.exec(first);
  if (!counts || !second.startsWith('#'))
    throw badFile(
      source.name,
      'a CLS file of classes starts with "samples classes 1", and then "#" and their names. Correct it.',
    );
  const wordsOf = (text: string): string[] => text.split(/\s+/).filter((word) => word !== '');
  const [names, words] = [wordsOf(second.slice(1)), wordsOf(rest.join(' '))];
  const used = [...new Set(words)];
  if (
    words.length !== Number(counts[1]) ||
    names.length !== Number(counts[2]) ||
    used.length > names.length
  ) {
    const problem = `it promises ${counts[1]} samples in ${counts[2]} classes, and has ${words.length} labels of ${used.length} kinds and ${names.length} names.`;
    throw badFile(source.name, `${problem} Check that it is not cut off.`);
  }
  const areNumbers = used.every((word) => /^\d+$/.test(word) && Number(word) < names.length);
  const areNames = used.every((word) => names.includes(word));
  const nameOf = new Map(
    used.map((word, k) => [word, areNames ? word : names[areNumbers ? Number(word) : k]]),
  );
  // GenePattern counts the names from 0, and GSEA gives them out in order of first use.
  if (!areNames && !used.every((word, k) => word === String(k)))
    notes.push(
      `In ${source.name}, ${listNames(used)} were taken for ${listNames([...nameOf.values()])}.`,
    );
  return ['class', ...words.map((word) => nameOf.get(word) ?? word)].map((cell) => ({
    line: 3,
    cells: [cell],
  }));
}
