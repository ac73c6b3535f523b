// The parts of a workbook that its sheets depend on.
import { posix } from 'node:path';
import { badFile } from '../file-errors.js';
import { HeapBudget } from '../heap-budget.js';
import type { Source } from '../source.js';
import { detached } from '../text/detached.js';
import { readDateStyles } from './xlsx-dates.js';
import { damagedWorkbook, isTrue, readXml } from './xlsx-xml.js';

export interface Tab {
  name: string;
  isHidden: boolean;
  /** Where its cells are. A chart has none. */
  path?: string;
}

interface Relationship {
  id: string;
  /** The last word of its type, which strict workbooks share with the usual ones. */
  kind: string;
  path: string;
}

/** Whether text at this place belongs to a string. Phonetic guides stand beside it, and do not. */
export function isStringText(within: readonly string[]): boolean {
  return within.at(-1) === 't' && within.at(-2) !== 'rPh';
}

/** A string as a cell shows it. Characters that XML lacks are written like _x000D_. */
export function cellText(written: string): string {
  const character = (_: string, code: string): string => String.fromCharCode(parseInt(code, 16));
  return detached(written.replace(/_x([\dA-Fa-f]{4})_/g, character).trim());
}

export class Workbook {
  readonly file: string;
  readonly budget: HeapBudget;
  readonly tabs: Tab[] = [];
  readonly sharedTexts: string[] = [];
  dateStyles: boolean[] = [];
  countsFrom1904 = false;
  /** Its writer asks Excel to work the formulas out, so the results that it stored may be mere zeros. */
  awaitsCalculation = false;
  readonly #parts: Map<string, Source>;

  private constructor(file: string, parts: Map<string, Source>) {
    this.file = file;
    this.budget = new HeapBudget(file);
    this.#parts = new Map([...parts].map(([name, part]) => [name.toLowerCase(), part]));
  }

  static async open(file: string, parts: Map<string, Source>): Promise<Workbook> {
    const workbook = new Workbook(file, parts);
    await workbook.#read();
    return workbook;
  }

  part(path: string): Source {
    const part = this.#parts.get(path);
    if (!part) throw damagedWorkbook(this.file, `it lacks ${path}`);
    return part;
  }

  /** What the part at `path` refers to. */
  async relationshipsOf(path: string): Promise<Relationship[]> {
    const folder = posix.dirname(path);
    const list = this.#parts.get(posix.join(folder, '_rels', `${posix.basename(path)}.rels`));
    const found: Relationship[] = [];
    if (!list) return found;
    await readXml(list, {
      open: (name, { Id: id = '', Type: type = '', Target: target = '' }) => {
        const kind = posix.basename(type);
        if (name !== 'Relationship' || kind === 'hyperlink') return;
        this.budget.claimTexts(4, id.length + type.length + target.length);
        const resolved = posix.resolve('/', folder, target.replaceAll('\\', '/'));
        found.push({ id, kind, path: resolved.slice(1).toLowerCase() });
      },
    });
    return found;
  }

  async #read(): Promise<void> {
    const pathOf = (among: Relationship[], wanted: string, usual: string): string | undefined =>
      [among.find(({ kind }) => kind === wanted)?.path, usual].find(
        (path) => path?.endsWith('.xml') && this.#parts.has(path),
      );
    const main = pathOf(await this.relationshipsOf(''), 'officeDocument', 'xl/workbook.xml');
    const related = main ? await this.relationshipsOf(main) : [];
    if (main) await this.#readTabs(this.part(main), related);
    if (this.tabs.length === 0)
      throw badFile(
        this.file,
        'this archive is not an xlsx workbook. Save the sheet as xlsx or CSV.',
      );
    const styles = pathOf(related, 'styles', 'xl/styles.xml');
    if (styles) this.dateStyles = await readDateStyles(this.part(styles));
    const texts = pathOf(related, 'sharedStrings', 'xl/sharedstrings.xml');
    if (texts) await this.#readSharedTexts(this.part(texts));
  }

  #readTabs(part: Source, related: Relationship[]): Promise<void> {
    const byId = new Map(related.map((each) => [each.id, each]));
    return readXml(part, {
      open: (element, { name = '', id = '', state = 'visible', ...settings }, parent) => {
        if (element === 'workbookPr') this.countsFrom1904 ||= isTrue(settings.date1904);
        if (element === 'calcPr') this.awaitsCalculation = isTrue(settings.fullCalcOnLoad);
        if (element !== 'sheet' || parent !== 'sheets') return;
        const target = byId.get(id);
        if (!target) throw damagedWorkbook(this.file, 'a sheet is listed, and is not there');
        this.budget.claimTexts(2, name.length);
        const path = target.kind === 'worksheet' ? target.path : undefined;
        this.tabs.push({ name, isHidden: state !== 'visible', path });
      },
    });
  }

  #readSharedTexts(part: Source): Promise<void> {
    let written = '';
    return readXml(part, {
      text: (text, within) => {
        if (!isStringText(within)) return;
        this.budget.claimTexts(written === '' ? 0 : 1, text.length);
        written += text;
      },
      close: (name) => {
        if (name !== 'si') return;
        this.budget.claimTexts(1, 0);
        this.sharedTexts.push(cellText(written));
        written = '';
      },
    });
  }
}
