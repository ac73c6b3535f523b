// Which of a sheet's cells are its table: not the totals, nor a remark that lies apart.
import { parseRange, type Range, type SheetCells } from './xlsx-cells.js';
import type { Workbook } from './xlsx-workbook.js';
import { readXml } from './xlsx-xml.js';

// After so many empty columns, even a cell in the header's row names no column of the table.
const farAway = 16;
const rowsToTry = 100;
const mostFootnotes = 20;

/** The rows that the sheet's tables declare to be their totals. */
export async function readTotals(workbook: Workbook, sheetPath: string): Promise<Range[]> {
  const related = await workbook.relationshipsOf(sheetPath);
  const totals: Range[] = [];
  for (const path of new Set(related.flatMap(({ kind, path }) => (kind === 'table' ? path : [])))) {
    const part = workbook.part(path);
    await readXml(part, {
      open(name, { ref = '', totalsRowCount }, parent) {
        if (name !== 'table' || parent !== '' || !(Number(totalsRowCount) > 0)) return;
        const range = parseRange(ref, part.name);
        totals.push({ ...range, top: range.bottom });
      },
    });
  }
  return totals;
}

/** The columns of the first row that is well filled, and so is likely to be the header. */
function headedColumns(cells: SheetCells): Set<number> {
  const counts = Array.from({ length: Math.min(rowsToTry, cells.rowCount) }, (_, i) =>
    cells.countIn(i),
  );
  const most = Math.max(...counts);
  const columns = new Set<number>();
  cells.eachIn(
    counts.findIndex((count) => count > most / 2),
    (column) => columns.add(column),
  );
  return columns;
}

/** The table ends at an empty column, if all beyond it are nearly empty and have no name. */
function tableWidth(cells: SheetCells): number {
  const { filledIn, rowCount } = cells;
  const used = [...filledIn.keys()].filter((j) => filledIn[j] > 0);
  const headed = headedColumns(cells);
  const lastFull = used.findLast((j) => filledIn[j] > rowCount / 2) ?? Infinity;
  const lastHeaded = used.findLast((j) => headed.has(j)) ?? 0;
  const isEnd = (column: number, k: number): boolean => {
    const gap = (used.at(k + 1) ?? Infinity) - column - 1;
    return gap === Infinity || (column >= lastFull && gap > (column < lastHeaded ? farAway : 0));
  };
  return (used.find(isEnd) ?? 0) + 1;
}

/** The table ends at an empty row, if each of the few rows below it has a single cell. */
function tableRowCount(cells: SheetCells, width: number): number {
  const countWithin = (row: number): number => {
    let count = 0;
    cells.eachIn(row, (column) => (count += Number(column < width)));
    return count;
  };
  let end = cells.rowCount;
  for (let i = end - 1; i > Math.max(0, cells.rowCount - mostFootnotes); i--) {
    if (countWithin(i) > 1) break;
    const followsGap = cells.lineOf(i) > cells.lineOf(i - 1) + 1;
    if (followsGap) end = i;
  }
  return end;
}

export interface Extent {
  /** How many of the filled rows belong to the table, and how many of the columns. */
  rowCount: number;
  width: number;
}

export function findExtent(cells: SheetCells): Extent {
  const width = tableWidth(cells);
  // In a narrow table, such as a list of texts, one cell can be a whole row.
  const isNarrow = cells.filledIn.subarray(0, width).filter((count) => count > 1).length <= 2;
  return { width, rowCount: isNarrow ? cells.rowCount : tableRowCount(cells, width) };
}
