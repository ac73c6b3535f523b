// Which sheet of a workbook is read.
import { describe } from '../../core/errors.js';
import { listNames } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import { placesOf } from '../layout/choose-columns.js';
import type { ReadJob } from '../read-job.js';
import { cellKinds, type SheetCells } from './xlsx-cells.js';
import { Sheet } from './xlsx-sheet.js';
import type { Tab, Workbook } from './xlsx-workbook.js';

type Worksheet = Required<Tab>;

const rowsToTry = 100;

function hasNumbers(cells: SheetCells): boolean {
  let rows = 0;
  for (let i = 0; i < Math.min(rowsToTry, cells.rowCount) && rows < 2; i++)
    if (cells.countOfKind(i, cellKinds.number) > 0) rows++;
  return rows === 2;
}

function isWorksheet(tab: Tab): tab is Worksheet {
  return tab.path !== undefined;
}

function namedTab({ file, tabs }: Workbook, wanted: string | number): Worksheet {
  const names = tabs.map(({ name }) => name);
  const place =
    (typeof wanted === 'string' ? placesOf(wanted, names).at(0) : undefined) ?? Number(wanted) - 1;
  const tab = place in tabs ? tabs[place] : undefined;
  if (tab && isWorksheet(tab)) return tab;
  const problem = tab
    ? `the sheet ${describe(tab.name)} is a chart, with no cells`
    : `there is no sheet ${describe(wanted)}`;
  const others = tabs.filter(isWorksheet).map(({ name }) => name);
  throw badFile(file, `${problem} for ${option('sheet')}. It has ${listNames(others)}.`);
}

async function guessTab(workbook: Workbook, { training, notes }: ReadJob): Promise<Worksheet> {
  const worksheets = workbook.tabs.filter(isWorksheet);
  if (worksheets.length === 1) return worksheets[0];
  const filled: Worksheet[] = [];
  let withNumbers: Worksheet | undefined;
  for (const tab of worksheets) {
    const isCandidate = !withNumbers && !tab.isHidden;
    const cells = await Sheet.peek(workbook, tab.path, (seen) =>
      isCandidate ? seen.rowCount > rowsToTry || hasNumbers(seen) : seen.rowCount > 0,
    );
    if (cells.rowCount > 0) filled.push(tab);
    if (isCandidate && hasNumbers(cells)) withNumbers = tab;
  }
  const chosen =
    filled.find(({ name }) => name === training?.layout.sheetName) ??
    withNumbers ??
    filled.find(({ isHidden }) => !isHidden) ??
    filled.at(0);
  if (!chosen) throw emptyWorkbook(workbook.file);
  const [shown, hidden] = [false, true].map((isHidden) =>
    filled.filter((tab) => tab !== chosen && tab.isHidden === isHidden).map(({ name }) => name),
  );
  const others = [
    ...(shown.length > 0 ? [listNames(shown)] : []),
    ...(hidden.length > 0 ? [`the hidden ${listNames(hidden)}`] : []),
  ];
  if (others.length > 0)
    notes.push(
      `Read the sheet ${describe(chosen.name)}. For ${others.join(' or ')}, pass ${option('sheet')}.`,
    );
  return chosen;
}

export function emptyWorkbook(file: string): Error {
  return badFile(file, 'the workbook is empty. Check that it was saved whole.');
}

export async function chooseTab(workbook: Workbook, job: ReadJob): Promise<Worksheet> {
  const wanted = job.options.sheet;
  const tab = wanted === undefined ? await guessTab(workbook, job) : namedTab(workbook, wanted);
  if (tab.isHidden) job.notes.push(`The sheet ${describe(tab.name)}, which was read, is hidden.`);
  return tab;
}
