// The table in a workbook.
import { tooLarge } from '../../core/errors.js';
import { grouped } from '../../core/printable.js';
import { requireRoomToRead } from '../file-errors.js';
import { findHeading, raggedRow } from '../layout/header.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { type Grid, textRow, type TypedRow, typedVisitor } from '../table/grid.js';
import { readGrid } from '../table/read-grid.js';
import type { Row } from '../table/records.js';
import { firstRowCount, isAside, sampleRows } from '../table/sample.js';
import { readTotals } from './xlsx-extent.js';
import { withOneHeader } from './xlsx-header.js';
import { type SheetRow, SheetRows } from './xlsx-rows.js';
import { Sheet } from './xlsx-sheet.js';
import { chooseTab, emptyWorkbook } from './xlsx-tabs.js';
import { Workbook } from './xlsx-workbook.js';
import { withZip } from './zip.js';

// Gaps count, so that a few cells that lie far apart cannot ask for hours.
const maxTableCells = 2 ** 27;

interface Worksheet {
  name: string;
  workbook: Workbook;
  rows: SheetRows;
  hasUncalculated: boolean;
}

function openWorksheet(source: Source, job: ReadJob): Promise<Worksheet> {
  return withZip(source, job.backend, async (parts) => {
    const workbook = await Workbook.open(source.name, parts);
    const { name, path } = await chooseTab(workbook, job);
    const sheet = await Sheet.read(workbook, path);
    if (sheet.cells.rowCount === 0) throw emptyWorkbook(source.name);
    const rows = new SheetRows(workbook, sheet, await readTotals(workbook, path), job);
    const { rowCount, width } = rows.extent;
    if (rowCount * width > maxTableCells)
      throw tooLarge(
        `The table in ${source.name} has ${grouped(rowCount)} rows and ${grouped(width)} columns, and the limit is ${grouped(maxTableCells)} cells. Remove any cells that lie apart from it, or save it as CSV.`,
      );
    requireRoomToRead(source.name, 8 * rowCount * width);
    await job.backend.perform(rows.indexMerges());
    return { name, workbook, rows, hasUncalculated: sheet.uncalculated > 0 };
  });
}

/** The rows from the header on, as far as they tell the layout; and the line of the last. */
async function firstRowsOf(
  rows: SheetRows,
  job: ReadJob,
): Promise<{ first: TypedRow[]; sampleFacts: number; lastLine: number }> {
  const first: SheetRow[] = [];
  await job.backend.perform(rows.each((row) => first.push(row), firstRowCount(rows.extent.width)));
  return { ...withOneHeader(first, job), lastLine: first.at(-1)?.line ?? 0 };
}

/** The rows of one sheet that are not blank, as text. */
export async function readWorksheetRows(source: Source, job: ReadJob): Promise<Row[]> {
  const { workbook, rows } = await openWorksheet(source, job);
  const { rowCount, width } = rows.extent;
  workbook.budget.claimTexts(rowCount * (width + 2), 0);
  const { first, lastLine } = await firstRowsOf(rows, {
    ...job,
    options: { transpose: false },
    notes: [],
  });
  const all = first.map(textRow);
  await job.backend.perform(rows.each((row) => row.line > lastLine && all.push(textRow(row))));
  job.notes.push(...rows.notes().map((note) => `${source.name}: ${note}`));
  return all;
}

export async function readXlsx(source: Source, job: ReadJob): Promise<Contents> {
  const { backend } = job;
  const { name, rows, hasUncalculated } = await openWorksheet(source, job);
  const { first, sampleFacts, lastLine } = await firstRowsOf(rows, job);
  const written: Row[] = [];
  await backend.forEach(first.length, 256 * rows.extent.width, (i) =>
    written.push(textRow(first[i])),
  );
  const sample = sampleRows(source.name, written, { holds: 'data' });
  await backend.breathe();
  const found = findHeading(source.name, sample, job);
  const heading =
    sampleFacts > 0 ? { ...found, declared: { transposed: true, sampleFacts } } : found;
  const { width, body } = heading;
  // The file has been read by now, so the rows show how far the matrix has grown.
  const rowSource = { ...source, share: 0 };
  const eachRow: Grid['eachRow'] = async (wanted, visit) => {
    const visitTyped = typedVisitor(width, wanted, visit);
    const isOfTexts = wanted.features.length === 0;
    let visited = 0;
    const visitBody = (row: TypedRow): void => {
      const { values } = row;
      rowSource.share = ++visited / rows.extent.rowCount;
      if (/^[#!%]/.test(String(values[0])) && isAside(textRow(row), width, isOfTexts)) return;
      if (values.slice(width).some((value) => value !== ''))
        throw raggedRow(source.name, textRow(row), width);
      visitTyped(row);
    };
    const firstOfBody = first.slice(first.findIndex(({ line }) => line === body[0].line));
    await backend.forEach(firstOfBody.length, 64 * width, (i) => {
      visitBody(firstOfBody[i]);
    });
    await backend.perform(
      rows.each((row) => {
        if (row.line > lastLine) visitBody(row);
      }),
    );
  };
  const grid = { source: rowSource, heading, rowWord: 'row', usualDecimal: '.', eachRow } as const;
  const { firstGap, layout, ...contents } = await readGrid(grid, job);
  job.notes.push(...rows.notes());
  const cause = 'the file has formulas without results: open and save it in a spreadsheet program';
  return {
    ...contents,
    firstGap: hasUncalculated && firstGap?.cell === '' ? { ...firstGap, cell: cause } : firstGap,
    layout: { ...layout, sheetName: name },
  };
}
