import readWorkbook from 'read-excel-file/node';
import { requireMemory } from '../../backend/memory.js';
import { describe, messageOf } from '../../core/errors.js';
import { listNames } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import { placesOf } from '../layout/choose-columns.js';
import { findHeading, raggedRow } from '../layout/header.js';
import { listed } from '../layout/label-values.js';
import type { Contents, ReadJob } from '../read-job.js';
import { type Source, wholeOf } from '../source.js';
import { type Grid, textRow, type TypedRow, typedValue, typedVisitor } from '../table/grid.js';
import { readGrid } from '../table/read-grid.js';
import { firstRowCount, isAside, sampleRows } from '../table/sample.js';
import { withZip } from './zip.js';

interface Worksheet {
  sheet: string;
  data: unknown[][];
}

// The library holds each part as bytes and as text, and then an array for each row.
const bytesPer = { xmlByte: 4, cell: 16, row: 64 };

/** The furthest row and column that a sheet's XML names. The library fills in all that lie before. */
async function extentOf(part: Source): Promise<{ rows: number; cols: number }> {
  const extent = { rows: 0, cols: 0 };
  let carried = '';
  for await (const chunk of part.chunks()) {
    const text = carried + chunk.toString('latin1');
    // Empty cells that only carry a style close themselves, and cost nothing.
    for (const [, letters, digits, closed] of text.matchAll(
      /\sr\s*=\s*["']([A-Z]*)(\d+)["'][^<>/]{0,200}(\/?)/g,
    )) {
      let column = 0;
      for (let k = 0; k < letters.length; k++) column = 26 * column + letters.charCodeAt(k) - 64;
      if (!closed) extent.cols = Math.max(extent.cols, column);
      if (!closed || letters === '') extent.rows = Math.max(extent.rows, Number(digits));
    }
    carried = text.slice(-32);
  }
  return extent;
}

/** Unpacks once under our own limits and checksums, since the library has neither. */
function requireModestWorkbook(source: Source, { backend }: ReadJob): Promise<void> {
  return withZip(source, backend, async (entries) => {
    if (!entries.has('xl/workbook.xml'))
      throw badFile(
        source.name,
        'this archive is not an xlsx workbook. Save the sheet as xlsx or CSV.',
      );
    let bytes = 0;
    const claim = (more: number): void => {
      requireMemory((bytes += more), `Reading ${source.name}`, 'Save the sheet as CSV');
    };
    for (const [name, part] of entries) {
      if (!/\.xml(\.rels)?$/.test(name)) continue;
      claim(bytesPer.xmlByte * part.size);
      const { rows, cols } = await extentOf(part);
      if (name.startsWith('xl/worksheets/')) claim(rows * (bytesPer.row + cols * bytesPer.cell));
    }
  });
}

function chooseSheet(
  sheets: Worksheet[],
  file: string,
  { options, training, notes }: ReadJob,
): Worksheet {
  const names = sheets.map(({ sheet }) => sheet);
  const wanted = options.sheet;
  if (wanted !== undefined) {
    const place =
      (typeof wanted === 'string' ? placesOf(wanted, names).at(0) : undefined) ??
      Number(wanted) - 1;
    if (place in sheets) return sheets[place];
    throw badFile(
      file,
      `there is no sheet ${describe(wanted)} for ${option('sheet')}. It has ${listNames(names)}.`,
    );
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  const hasNumbers = (row: unknown[]): boolean => row.some((value) => typeof value === 'number');
  const chosen =
    filled.find(({ sheet }) => sheet === training?.layout.sheetName) ??
    filled.find(({ data }) => data.slice(0, 100).filter(hasNumbers).length > 1) ??
    filled.at(0);
  if (!chosen) throw badFile(file, 'the workbook is empty. Check that it was saved whole.');
  const others = filled.filter((sheet) => sheet !== chosen).map(({ sheet }) => sheet);
  if (others.length > 0)
    notes.push(
      `Read the sheet ${describe(chosen.sheet)}. For ${listNames(others)}, pass ${option('sheet')}.`,
    );
  return chosen;
}

/** The rows of one sheet that are not blank. */
export async function readWorksheet(
  source: Source,
  job: ReadJob,
): Promise<{ name: string; rows: TypedRow[] }> {
  await requireModestWorkbook(source, job);
  const bytes = await wholeOf(source.chunks(), source.name);
  const sheets = await readWorkbook(bytes).catch((error: unknown) => {
    throw badFile(
      source.name,
      `the workbook is damaged (${messageOf(error)}). Save it again.`,
      error,
    );
  });
  const { sheet: name, data } = chooseSheet(sheets, source.name, job);
  const rows: TypedRow[] = [];
  await job.backend.forEach(data.length, 16 * (data.at(0)?.length ?? 0), (i) => {
    const values = data[i].map(typedValue);
    if (values.some((value) => value !== '')) rows.push({ line: i + 1, values });
  });
  return { name, rows };
}

export async function readXlsx(source: Source, job: ReadJob): Promise<Contents> {
  const { backend } = job;
  const { name, rows } = await readWorksheet(source, job);
  const count = Math.min(rows.length, firstRowCount(rows.at(0)?.values.length ?? 1));
  const first = await backend.perform(listed(count, (i) => textRow(rows[i])));
  const heading = findHeading(source.name, sampleRows(source.name, first, { holds: 'data' }), job);
  const { width, body } = heading;
  const eachRow: Grid['eachRow'] = (wanted, visit) => {
    const visitTyped = typedVisitor(width, wanted, visit);
    return backend.forEach(rows.length, 16 * width, (i) => {
      const { line, values } = rows[i];
      if (
        line < body[0].line ||
        (/^[#!%]/.test(String(values[0])) && isAside(textRow(rows[i]), width))
      )
        return;
      if (values.slice(width).some((value) => value !== ''))
        throw raggedRow(source.name, textRow(rows[i]), width);
      visitTyped(rows[i]);
    });
  };
  const contents = await readGrid(
    { source, heading, rowWord: 'row', usualDecimal: '.', eachRow },
    job,
  );
  return { ...contents, layout: { ...contents.layout, sheetName: name } };
}
