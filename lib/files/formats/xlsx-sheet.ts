// Reads a sheet's XML, once, into its cells and what it says about them.
import { formatBytes } from '../../backend/memory.js';
import { describe, tooLarge } from '../../core/errors.js';
import type { Source } from '../source.js';
import { cellKinds, columnAt, parseRange, type Range, SheetCells } from './xlsx-cells.js';
import { writtenDateText } from './xlsx-dates.js';
import { cellText, isStringText, type Workbook } from './xlsx-workbook.js';
import { type Attributes, damagedWorkbook, isTrue, XmlReader, xmlPiecesOf } from './xlsx-xml.js';

const maxSheetBytes = 2e9;

// Nearly all cells have this form, which a pattern reads several times faster than the XML parser.
const plainCell =
  /\s*<(?:\w+:)?c(?: r="([A-Z]+)(\d+)")?(?: s="(\d+)")?(?: t="(\w+)")?(?: s="(\d+)")? ?(?:\/>|>(?:<(?:\w+:)?v>([^<&]*)<\/(?:\w+:)?v>|<is><t>([^<&]*)<\/t><\/is>)?<\/(?:\w+:)?c>)/y;
const cellStart = /\s*<(?:\w+:)?c[ >/]/g;
// A formula over a stretch of one column, such as SUM(B2:B13).
const columnSummary =
  /^(?:_xlfn\.)?(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|STDEV[.A-Z]*|MIN|MAX|COUNTA?)\((?:\d+, ?)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)$/i;

interface OpenCell {
  style?: string;
  type?: string;
  value: string;
  formula?: string;
}

export class Sheet {
  readonly cells: SheetCells;
  readonly merges: Range[] = [];
  /** Rows in which every number is a formula, and one at least sums up its own column. */
  readonly summaryLines = new Set<number>();
  hasHiddenCells = false;
  /** Formulas whose result is not in the file. They are gaps. */
  uncalculated = 0;
  readonly #workbook: Workbook;
  readonly #part: Source;
  readonly #zerosAreUncalculated: boolean;
  readonly #results = { zero: 0, other: 0 };
  #line = 0;
  #column = -1;
  #lastLineWithConstant = 0;
  #open: OpenCell | undefined;

  private constructor(workbook: Workbook, part: Source, zerosAreUncalculated = false) {
    this.#workbook = workbook;
    this.#part = part;
    this.#zerosAreUncalculated = zerosAreUncalculated;
    this.cells = new SheetCells(part);
  }

  /** Only as much as it takes for `isEnough` to hold. */
  static async peek(
    workbook: Workbook,
    path: string,
    isEnough: (cells: SheetCells) => boolean,
  ): Promise<SheetCells> {
    const sheet = new Sheet(workbook, workbook.part(path));
    await sheet.#scan(isEnough);
    return sheet.cells;
  }

  static async read(workbook: Workbook, path: string): Promise<Sheet> {
    const part = workbook.part(path);
    if (part.size > maxSheetBytes)
      throw tooLarge(
        `${part.name} unpacks to ${formatBytes(part.size)}, and the limit is ${formatBytes(maxSheetBytes)}. Save the sheet as CSV.`,
      );
    const sheet = await new Sheet(workbook, part).#scan();
    // XlsxWriter stores 0 for every formula.
    const { zero, other } = sheet.#results;
    const hasPlaceholders = workbook.awaitsCalculation && zero > 0 && other === 0;
    return hasPlaceholders ? new Sheet(workbook, part, true).#scan() : sheet;
  }

  async #scan(isEnough?: (cells: SheetCells) => boolean): Promise<this> {
    const xml = new XmlReader(this.#part.name, {
      open: this.#openElement.bind(this),
      text: this.#takeText.bind(this),
      close: this.#closeElement.bind(this),
    });
    for await (const piece of xmlPiecesOf(this.#part)) {
      for (let at = 0; at < piece.length;) {
        if (xml.isDirectlyIn('row')) at = this.#takePlainCells(piece, at);
        cellStart.lastIndex = piece.indexOf('>', at) + 1 || piece.length;
        const next = cellStart.exec(piece)?.index ?? piece.length;
        xml.write(piece.slice(at, next));
        at = next;
      }
      if (isEnough?.(this.cells)) return this;
    }
    xml.end();
    return this;
  }

  /** Returns where they end. */
  #takePlainCells(piece: string, from: number): number {
    for (let at = (plainCell.lastIndex = from); ; at = plainCell.lastIndex) {
      const found: (string | undefined)[] | null = plainCell.exec(piece);
      if (!found) return at;
      this.#column = found[1] ? columnAt(found[1]) : this.#column + 1;
      if (found[2]) this.#line = Number(found[2]);
      const [style, type, value] = [found[3] ?? found[5], found[4], found[6] ?? found[7] ?? ''];
      this.#addCell({ style, type, value });
    }
  }

  #openElement(name: string, { r, s, t, ref, hidden }: Attributes, parent: string): void {
    if (name === 'row' && parent === 'sheetData') {
      this.#line = r === undefined ? this.#line + 1 : Number(r);
      this.#column = -1;
    } else if (name === 'c' && parent === 'row') {
      const place = r === undefined ? undefined : parseRange(r, this.#part.name);
      this.#line = place?.top ?? this.#line;
      this.#column = place?.left ?? this.#column + 1;
      this.#open = { style: s, type: t, value: '' };
    } else if (name === 'f' && this.#open) this.#open.formula = '';
    else if (name === 'mergeCell') {
      this.#workbook.budget.claimTexts(2, 0);
      this.merges.push(parseRange(ref ?? '', this.#part.name));
    }
    if (name === 'row' || name === 'col') this.hasHiddenCells ||= isTrue(hidden);
  }

  #takeText(text: string, within: readonly string[]): void {
    const cell = this.#open;
    if (!cell) return;
    if (within.at(-1) === 'f') cell.formula = text;
    else if (cell.type === 'inlineStr' ? isStringText(within) : within.at(-1) === 'v') {
      // A text in many parts is counted as it grows, since it may never end.
      if (cell.value !== '') this.#workbook.budget.claimTexts(1, text.length);
      cell.value += text;
    }
  }

  #closeElement(name: string): void {
    const cell = this.#open;
    if (name !== 'c' || !cell) return;
    this.#open = undefined;
    if (cell.formula === undefined || this.#hasResult(cell, cell.formula)) this.#addCell(cell);
    else this.uncalculated++;
  }

  #hasResult({ type, value }: OpenCell, formula: string): boolean {
    const summed = columnSummary.exec(formula)?.[1];
    if (summed && columnAt(summed) === this.#column && this.#lastLineWithConstant !== this.#line)
      this.summaryLines.add(this.#line);
    if (value === '') return type === 'str';
    this.#results[value === '0' ? 'zero' : 'other']++;
    return !this.#zerosAreUncalculated;
  }

  #addCell({ style, type = 'n', value, formula }: OpenCell): void {
    // An error, such as #DIV/0!, is a gap.
    if (value === '' || type === 'e') return;
    if (type === 'n') this.#addNumber(value, style, formula === undefined);
    else if (type === 's') this.#addSharedText(value);
    else if (type === 'b') this.#addText(String(isTrue(value.trim())));
    else if (type === 'd') this.#addText(writtenDateText(value.trim()));
    else if (type === 'str' || type === 'inlineStr') this.#addText(cellText(value));
    else throw this.#malformed(`the type ${describe(type)}`);
  }

  #addNumber(written: string, style: string | undefined, isConstant: boolean): void {
    const value = Number(written);
    if (value === 0 && written.trim() === '') return;
    // Some programs write NaN or INF here. The table's rules know those as words.
    if (!Number.isFinite(value)) {
      this.#addText(cellText(written));
      return;
    }
    if (isConstant && this.#lastLineWithConstant !== this.#line)
      this.summaryLines.delete((this.#lastLineWithConstant = this.#line));
    const isDate = style !== undefined && this.#workbook.dateStyles[Number(style)];
    this.cells.add(this.#line, this.#column, isDate ? cellKinds.date : cellKinds.number, value);
  }

  #addSharedText(written: string): void {
    const [texts, place] = [this.#workbook.sharedTexts, Number(written)];
    if (!(place in texts)) throw this.#malformed('a text that is not there');
    if (texts[place] !== '') this.cells.add(this.#line, this.#column, cellKinds.sharedText, place);
  }

  #addText(text: string): void {
    if (text === '') return;
    this.#workbook.budget.claimTexts(1, text.length);
    const place = this.cells.ownTexts.push(text) - 1;
    this.cells.add(this.#line, this.#column, cellKinds.ownText, place);
  }

  #malformed(what: string): Error {
    return damagedWorkbook(this.#part.name, `a cell in row ${this.#line} has ${what}`);
  }
}
