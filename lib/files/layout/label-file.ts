// Labels that come in a file of their own.
import { describe } from '../../core/errors.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import { isCls, readCls } from '../formats/cls.js';
import { detectFormat } from '../formats/detect.js';
import { readNpyLabels } from '../formats/npy.js';
import type { Contents, ReadJob } from '../read-job.js';
import { openSource, type Source } from '../source.js';
import { isComment, type Row, RowParser, trimmed } from '../table/records.js';
import { firstRowCount, type Sample, sampleRows, sampleTable } from '../table/sample.js';
import { eachLine, firstLines } from '../text/lines.js';
import { isGap } from '../text/numbers.js';
import { isRowCounter } from './columns.js';
import { commentedHeader, raggedRow } from './header.js';
import { isTellingName } from './names.js';
import { requireLabelForEachRow, SampleSheet } from './sample-sheet.js';

export interface LabelFile {
  sheet?: SampleSheet;
  /** Adds the labels to the data that was read from `file`. */
  join(contents: Contents, file: string): Promise<Contents>;
}

function* dropEmptyColumns(path: string, rows: Row[], width: number): Steps {
  const isUsed = new Uint8Array(width);
  yield* eachIndex(rows.length, 16 * width, (i) => {
    if (rows[i].cells.length !== width) throw raggedRow(path, rows[i], width);
    rows[i].cells.forEach((cell, j) => (isUsed[j] |= Number(cell !== '')));
  });
  if (!isUsed.includes(0)) return;
  yield* eachIndex(rows.length, 16 * width, (i) => {
    rows[i].cells = rows[i].cells.filter((_, j) => isUsed[j]);
  });
}

/** A line such as `20,49` may be an id and a whole target, or one target with a decimal comma. */
function hasDecimalCommas(file: string, lines: string[], { options }: ReadJob): boolean {
  if (!options.measurement || options.decimal === '.') return false;
  const isValue = (line: string): boolean => /^[-+]?\d+(?:,\d+(?:e[-+]?\d+)?)?$/i.test(line);
  const filled = lines.map((line) => line.trim()).filter((line) => !isGap(line));
  const hasHeader = filled.length > 0 && !isValue(filled[0]);
  if (hasHeader && /,\S/.test(filled[0])) return false;
  const values = filled.slice(Number(hasHeader));
  const split = values.find((line) => line.includes(','));
  if (!split || !values.every(isValue)) return false;
  if (isRowCounter(values.map((line) => line.split(',')[0]))) return false;
  if (options.decimal === ',') return true;
  throw badFile(
    file,
    `${describe(split)} may be one target with a decimal comma, or an id and a target. For the first, set ${option('decimal')} to a comma. For the second, add a header such as id,y.`,
  );
}

async function readTextRows(
  source: Source,
  job: ReadJob,
): Promise<{ sample: Sample; rows: Row[] }> {
  const { encoding } = job.options;
  const isOneColumn = hasDecimalCommas(source.name, await firstLines(source, encoding), job);
  const options = { encoding, ...(isOneColumn && { delimiter: '\n' }) };
  const sample = await sampleTable(source, { ...job, options, notes: [] }, { holds: 'labels' });
  const parser = new RowParser(source.name, sample.delimiter, sample.width);
  const rows: Row[] = [];
  await eachLine(source, options, (text, line) => {
    if (line >= sample.rows[0].line) rows.push(...parser.push(text, line).map(trimmed));
  });
  rows.push(...parser.end().map(trimmed));
  return { sample, rows };
}

async function readWorkbookRows(
  source: Source,
  job: ReadJob,
): Promise<{ sample: Sample; rows: Row[] }> {
  const { readWorksheetRows } = await import('../formats/xlsx.js');
  const all = await readWorksheetRows(source, job);
  const first = all.slice(0, firstRowCount(all.at(0)?.cells.length ?? 1));
  const sample = sampleRows(source.name, first, { holds: 'labels' });
  return { sample, rows: all.filter(({ line }) => line >= sample.rows[0].line) };
}

async function readSheet(source: Source, isWorkbook: boolean, job: ReadJob): Promise<SampleSheet> {
  const { sample, rows: all } = await (isWorkbook ? readWorkbookRows : readTextRows)(source, job);
  // QIIME writes its header as a comment, and the columns' types in another.
  const isTypes = (row: Row): boolean => row.cells[0].startsWith('#q2:');
  const rows = all.filter((row) => !isTypes(row));
  const above = sample.above.filter((row) => !isTypes(row));
  const commented = rows.at(0)?.cells.some(isTellingName)
    ? undefined
    : commentedHeader({ ...sample, above });
  const header =
    commented && (/^#\S/.test(above.at(-1)?.cells[0] ?? '') || commented.cells.some(isTellingName))
      ? commented
      : undefined;
  if (header) rows.unshift(header);
  if (rows.length === 0 || rows.every(isComment))
    throw badFile(source.name, 'it has no labels. Check that it was saved whole.');
  // R leaves the column of row names out of the header.
  if (rows.length > 1 && rows[0].cells.length === sample.width - 1) rows[0].cells.unshift('');
  await job.backend.perform(dropEmptyColumns(source.name, rows, sample.width));
  return new SampleSheet(source.name, rows, job, header !== undefined);
}

export async function readLabelFile(path: string, job: ReadJob): Promise<LabelFile> {
  const source = await openSource(path, job, true);
  const format = await detectFormat(source, job.options.encoding);
  if (format === 'npy') {
    const labels = await readNpyLabels(source, job);
    return {
      join(contents) {
        requireLabelForEachRow(labels.count, contents.X.rows, path);
        return labels.addTo(contents);
      },
    };
  }
  const lines = format === 'xlsx' ? [] : await firstLines(source, job.options.encoding);
  const sheet = isCls(path, lines)
    ? new SampleSheet(path, await readCls(source, job), job, true)
    : await readSheet(source, format === 'xlsx', job);
  return { sheet, join: (contents, file) => job.backend.perform(sheet.join(contents, file)) };
}
