// A sheet's rows as a person sees them: merged cells filled in, and dates written out.
import { counted, listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { ReadJob } from '../read-job.js';
import type { TypedRow } from '../table/grid.js';
import { addressOf, cellKinds, type Range, sheetLimits } from './xlsx-cells.js';
import { dateText } from './xlsx-dates.js';
import { type Extent, findExtent } from './xlsx-extent.js';
import type { Sheet } from './xlsx-sheet.js';
import type { Workbook } from './xlsx-workbook.js';
import { damagedWorkbook } from './xlsx-xml.js';

export interface SheetRow extends TypedRow {
  /** A cell that starts here is merged with those to its right, or with those below. */
  mergesAcross: boolean;
  mergesDown: boolean;
  /** The columns that have a text only because it is merged in from their left. */
  borrowed: number[];
}

/** Cells of one kind, counted for a note. */
class Tally {
  count = 0;
  first = '';

  add(line: number, column: number): void {
    if (this.count++ === 0) this.first = addressOf(line, column);
  }
}

export class SheetRows {
  readonly extent: Extent;
  readonly #workbook: Workbook;
  readonly #sheet: Sheet;
  readonly #totals: Map<number, Range>;
  readonly #trainedNames: Set<unknown>;
  readonly #mergesByTop = new Map<number, Range[]>();
  readonly #firstColumn: number;
  #seen = { strays: new Tally(), styledAsDates: new Tally(), totals: [] as number[] };

  constructor(workbook: Workbook, sheet: Sheet, totals: Range[], { training }: ReadJob) {
    this.#workbook = workbook;
    this.#sheet = sheet;
    this.#totals = new Map(totals.map((range) => [range.top, range]));
    this.#trainedNames = new Set(training?.layout.transpose ? training.featureNames : []);
    this.#firstColumn = sheet.cells.filledIn.findIndex((count) => count > 0);
    this.extent = findExtent(sheet.cells);
  }

  /** Call once, before any row is asked for. */
  *indexMerges(): Steps {
    const { merges } = this.#sheet;
    yield* eachIndex(merges.length, 32, (k) => {
      const others = this.#mergesByTop.get(merges[k].top);
      if (others) others.push(merges[k]);
      else this.#mergesByTop.set(merges[k].top, [merges[k]]);
    });
  }

  /** Visits the rows that are not blank, up to `most` of them. */
  *each(visit: (row: SheetRow) => void, most = Infinity): Steps {
    const { cells } = this.#sheet;
    const fillMerges = this.#mergeFiller();
    this.#seen = { strays: new Tally(), styledAsDates: new Tally(), totals: [] };
    let visited = 0;
    yield* eachIndex(cells.rowCount, 64 * (this.extent.width + 4), (i) => {
      if (visited === most) return;
      const row = { line: cells.lineOf(i), values: this.#valuesIn(i) };
      this.#clearTotals(row);
      if (row.values.every((value) => value === '')) return;
      visited++;
      visit(fillMerges(row));
    });
  }

  /** What the last pass over the rows met. */
  notes(): string[] {
    const { strays, styledAsDates, totals } = this.#seen;
    const { merges, hasHiddenCells, uncalculated } = this.#sheet;
    return [
      strays.count > 0 &&
        `Passed over ${counted(strays.count, 'cell')} apart from the table, the first at ${strays.first}.`,
      styledAsDates.count > 0 &&
        `Read ${counted(styledAsDates.count, 'cell')} with a date's style as the number in it, since numbers surround it. The first is ${styledAsDates.first}.`,
      this.#hasBlankInList() &&
        'Blank rows are passed over, so the rows below them move up. In a list, fill them in.',
      totals.length > 0 && `Left out the totals in row ${listNames(totals)}.`,
      merges.length > 0 && 'A merged cell gives its value to each row and column that it covers.',
      hasHiddenCells && 'The sheet hides some rows or columns. They were read like the others.',
      uncalculated > 0 &&
        `The file has no result for ${counted(uncalculated, 'formula')}. To store the results, open and save it in a spreadsheet program.`,
    ].filter((note) => note !== false);
  }

  /** In a table of one column, a blank row could have been meant as an empty cell. */
  #hasBlankInList(): boolean {
    const { cells } = this.#sheet;
    const { width, rowCount } = this.extent;
    const span = cells.lineOf(rowCount - 1) - cells.lineOf(0) + 1;
    return width === this.#firstColumn + 1 && span > rowCount;
  }

  #valuesIn(row: number): TypedRow['values'] {
    const { cells } = this.#sheet;
    const { width, rowCount } = this.extent;
    const values = new Array<string | number>(width).fill('');
    let isAmongNumbers: boolean | undefined;
    cells.eachIn(row, (column, kind, value) => {
      if (column >= width || row >= rowCount) this.#seen.strays.add(cells.lineOf(row), column);
      else if (kind === cellKinds.number) values[column] = value;
      else if (kind === cellKinds.sharedText) values[column] = this.#workbook.sharedTexts[value];
      else if (kind === cellKinds.ownText) values[column] = cells.ownTexts[value];
      else {
        // True dates fill a column; or a row, such as the header of a time series.
        isAmongNumbers ??=
          cells.countOfKind(row, cellKinds.number) >= cells.countOfKind(row, cellKinds.date);
        const isNumber = isAmongNumbers && cells.numbersIn[column] >= cells.datesIn[column];
        if (isNumber) this.#seen.styledAsDates.add(cells.lineOf(row), column);
        values[column] = isNumber ? value : dateText(value, this.#workbook.countsFrom1904);
      }
    });
    return values;
  }

  #clearTotals({ line, values }: TypedRow): void {
    const range = this.#totals.get(line);
    if (!range && !this.#sheet.summaryLines.has(line)) return;
    // A model that has the totals as a feature needs them.
    if (values.some((value) => value !== '' && this.#trainedNames.has(value))) return;
    values.fill('', range?.left, range && range.right + 1);
    this.#seen.totals.push(line);
  }

  /** A merged cell's value is stored at its top left alone. The filler takes the rows in order. */
  #mergeFiller(): (row: TypedRow) => SheetRow {
    const { filledIn } = this.#sheet.cells;
    let covering: (Range & { value: string | number })[] = [];
    return ({ line, values }) => {
      const starting = (this.#mergesByTop.get(line) ?? []).flatMap((range) => {
        const value = values.at(range.left) ?? '';
        // One that starts in the first column is a title or a caption, and no value of the others.
        const right = range.left === this.#firstColumn ? range.left : range.right;
        return value === '' ? [] : { ...range, value, right: Math.min(right, values.length - 1) };
      });
      covering = covering.filter(({ bottom }) => bottom >= line).concat(starting);
      let covered = 0;
      const borrowed: number[] = [];
      for (const { left, right, value } of covering) {
        if ((covered += Math.max(1, right - left + 1)) > sheetLimits.columns)
          throw damagedWorkbook(this.#workbook.file, `merged cells overlap in row ${line}`);
        // A column with no cell of its own only widens its neighbour.
        for (let j = left; j <= right; j++) {
          if (values[j] !== '' || filledIn[j] === 0) continue;
          values[j] = value;
          if (j > left && typeof value === 'string') borrowed.push(j);
        }
      }
      return {
        line,
        values,
        borrowed,
        mergesAcross: starting.some(({ left, right }) => right > left && filledIn[right] > 0),
        mergesDown: starting.some(({ bottom }) => bottom > line),
      };
    };
  }
}
