// Whether reading a workbook costs time and memory in proportion to its cells. Each read has a process of its own.
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Zip, ZipDeflate } from 'fflate';
import { addressOf } from '../../dist/files/formats/xlsx-cells.js';
import { readWithOurs } from '../measured-read.js';
import type { Row, Suite } from '../suite.js';
import { median } from '../timing.js';

// Pairs that differ tenfold in their rows, and then in their columns; and a sheet of both.
const shapes = [
  [10_000, 50],
  [100_000, 50],
  [200, 1600],
  [200, 16_000],
  [10_000, 200],
];
const relationship = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

const valueAt = (i: number, j: number): number =>
  Math.round((((i + 1) * (j + 1) * Math.SQRT2) % 1) * 1e6) / 1e6;

/** As Excel writes it: ids, features and a class, with the words in a list of their own. */
function* sheetXml(rows: number, cols: number): Generator<string> {
  const row = (line: number, cell: (j: number) => [type: string, value: number]): string => {
    const cells = Array.from({ length: cols + 2 }, (_, j) => {
      const [type, value] = cell(j);
      return `<c r="${addressOf(line, j)}"${type}><v>${value}</v></c>`;
    });
    return `<row r="${line}">${cells.join('')}</row>`;
  };
  const text = ' t="s"';
  yield `<worksheet><sheetData>${row(1, (j) => [text, 2 + j])}`;
  for (let i = 0; i < rows; i++)
    yield row(i + 2, (j) =>
      j === 0 ? [text, cols + 4 + i] : j > cols ? [text, i % 2] : ['', valueAt(i, j - 1)],
    );
  yield '</sheetData></worksheet>';
}

function writeWorkbook(path: string, rows: number, cols: number): void {
  const numbered = (prefix: string, length: number): string[] =>
    Array.from({ length }, (_, k) => `${prefix}${k}`);
  const words = ['a', 'b', 'id', ...numbered('g', cols), 'class', ...numbered('s', rows)];
  const parts = {
    'xl/workbook.xml': [
      `<workbook xmlns:r="${relationship}"><sheets><sheet name="Data" r:id="a"/></sheets></workbook>`,
    ],
    'xl/_rels/workbook.xml.rels': [
      `<Relationships><Relationship Id="a" Type="${relationship}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    ],
    'xl/sharedStrings.xml': [
      `<sst>${words.map((word) => `<si><t>${word}</t></si>`).join('')}</sst>`,
    ],
    'xl/worksheets/sheet1.xml': sheetXml(rows, cols),
  };
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    appendFileSync(path, bytes);
  });
  for (const [name, pieces] of Object.entries(parts)) {
    const entry = new ZipDeflate(name, { level: 1 });
    zip.add(entry);
    for (const piece of pieces) entry.push(Buffer.from(piece));
    entry.push(new Uint8Array(), true);
  }
  zip.end();
}

function measure(path: string, [rows, cols]: number[], rounds: number): Row {
  writeWorkbook(path, rows, cols);
  const reads = Array.from({ length: rounds }, () => readWithOurs(path));
  rmSync(path);
  let sum = 0;
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) sum += valueAt(i, j);
  if (reads.some((read) => read.sum !== sum)) throw new Error(`${rows}×${cols} was misread`);
  const seconds = median(reads.map((read) => read.seconds));
  const peak = Math.max(...reads.map((read) => read.peak));
  return {
    sheet: `${rows}×${cols}`,
    seconds,
    'µs a cell': (1e6 * seconds) / (rows * cols),
    'peak MB': peak / 1e6,
    'bytes a cell': peak / (rows * cols),
    'longest stall ms': 1000 * median(reads.map((read) => read.stall)),
  };
}

export const suite: Suite = {
  slow: true,
  run({ smoke }) {
    const folder = mkdtempSync(join(tmpdir(), 'fisher-workbooks-'));
    try {
      const rows = (smoke ? [[20, 30]] : shapes).map((shape) =>
        measure(join(folder, 'data.xlsx'), shape, smoke ? 1 : 3),
      );
      const title =
        'Reading workbooks: time and stalls (medians of three), and the growth of peak memory';
      return Promise.resolve([
        {
          title,
          rows,
          highlights: [
            {
              what: 'The longest stall in reading up to 100,000 rows',
              column: 'longest stall ms',
              unit: ' ms',
              atMost: 50,
            },
          ],
        },
      ]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};
