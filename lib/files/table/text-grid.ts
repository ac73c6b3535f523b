import { badFile } from '../file-errors.js';
import { raggedRow } from '../layout/header.js';
import type { Heading } from '../layout/table-shape.js';
import type { ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { eachLine } from '../text/lines.js';
import type { Grid } from './grid.js';
import { PlainLineReader } from './plain-line.js';
import { type Row, RowParser } from './records.js';
import { isAside } from './sample.js';

/** What a format promises about its table, so that a file that is cut off is found out. */
export interface Promised {
  rows?: number;
  /** The line after the last row, in any letter case. */
  closingLine?: string;
}

/** The grid of a delimited text. */
export function textGrid(
  source: Source,
  delimiter: string,
  heading: Heading,
  job: ReadJob,
  promised: Promised = {},
): Grid {
  const { width, body } = heading;
  const { closingLine } = promised;
  const isData = (row: Row, isOfTexts: boolean): boolean => {
    if (isAside(row, width, isOfTexts)) return false;
    if (row.cells.length >= width && row.cells.slice(width).every((cell) => cell.trim() === ''))
      return true;
    throw raggedRow(source.name, row, width);
  };
  const eachRow: Grid['eachRow'] = async (wanted, visit) => {
    const parser = new RowParser(source.name, delimiter, width);
    const plain = new PlainLineReader(delimiter, width, wanted.features);
    const seen = { rows: 0, closingLine: false, blankLine: 0, hasInnerBlank: false };
    const visitParsed = (rows: Row[]): void => {
      for (const row of rows.filter((each) => isData(each, wanted.features.length === 0))) {
        seen.rows++;
        seen.hasInnerBlank ||= seen.blankLine > 0;
        visit({ ...row, isParsed: false, whole: () => row });
      }
    };
    await eachLine(source, { ...job.options, notes: job.notes }, (text, line, pieces) => {
      if (line < body[0].line || seen.closingLine) return;
      seen.closingLine =
        closingLine !== undefined &&
        text.slice(0, closingLine.length).toLowerCase() === closingLine;
      if (seen.closingLine) return;
      if (width === 1 && !parser.isInsideQuotes && text.trim() === '') seen.blankLine ||= line;
      const cells = parser.isInsideQuotes
        ? undefined
        : plain.read(text, pieces, wanted.markCode(), wanted.numbers);
      if (cells) {
        seen.rows++;
        visit({ line, cells, isParsed: true, whole: () => parser.push(text, line)[0] });
      } else visitParsed(parser.push(text, line));
    });
    visitParsed(parser.end());
    // In a table of one column, it could have been meant as an empty cell.
    if (seen.hasInnerBlank)
      job.notes.push(
        `Blank lines, such as line ${seen.blankLine}, are no rows. Write "" for a row that is empty.`,
      );
    if (closingLine !== undefined && !seen.closingLine)
      throw badFile(
        source.name,
        `there is no line ${closingLine}, so the file is cut off. Copy it again.`,
      );
    if (seen.rows !== (promised.rows ?? seen.rows)) {
      const problem = `it promises ${promised.rows ?? 0} rows, and has ${seen.rows}. Check that it is not cut off, or correct the count.`;
      throw badFile(source.name, problem);
    }
  };
  return { source, heading, rowWord: 'line', usualDecimal: delimiter === ';' ? ',' : '.', eachRow };
}
