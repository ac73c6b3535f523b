// Shared by the tests of layouts and formats. The writers follow each format's description.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { zipSync } from 'fflate';
import { checkLayout } from '../../lib/files/layout/layout.js';
import { readFile } from '../../lib/files/read-file.js';

export const caseFile = (name: string) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));
export const writtenFile = (name: string) =>
  fileURLToPath(new URL(`written/${name}`, import.meta.url));

/** Reads a file for training. `replay` then reads another as `predict` would. */
export async function trainOn(path: string, options = {}) {
  const { dataset, layout } = await readFile(path, options);
  const { X, featureNames, texts } = dataset;
  const stored = checkLayout(JSON.parse(JSON.stringify(layout)));
  const inputs = { cols: X.cols, featureNames, texts: texts && true, layout: stored };
  const replay = async (other = path, given = {}, more = {}) =>
    (await readFile(other, given, { labelUse: 'unused', training: { ...inputs, ...more } }))
      .dataset;
  return { ...dataset, replay };
}

export function rowsOf({ rows, cols, data, indices = undefined, indptr = undefined }) {
  return Array.from({ length: rows }, (_, i) => {
    if (!indptr) return [...data.subarray(i * cols, (i + 1) * cols)];
    const row = Array(cols).fill(0);
    for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] += data[k];
    return row;
  });
}

const [header, ...body] = readFileSync(caseFile('the-table.csv'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split(','));

/** What cases/the-table.csv holds. */
export const theTable = {
  X: body.map((cells) => cells.slice(1, -1).map(Number)),
  y: body.map((cells) => cells.at(-1)),
  ids: body.map((cells) => cells[0]),
  featureNames: header.slice(1, -1),
};

/** A dataset in the form of `theTable`. */
export const tableOf = ({ X, y = undefined, ids = undefined, featureNames = undefined }) => ({
  X: rowsOf(X),
  y,
  ids,
  featureNames,
});

/** The XML of a sheet's rows, of at most 26 columns. A cell `{ xml }` gives all that follows its address. */
export function sheetData(rows: unknown[][]) {
  const rest = (value) =>
    value.xml ??
    (typeof value === 'number'
      ? `><v>${value}</v></c>`
      : ` t="inlineStr"><is><t>${value}</t></is></c>`);
  const cell = (value, i, j) =>
    value === null ? '' : `<c r="${String.fromCharCode(65 + j)}${i + 1}"${rest(value)}`;
  const row = (values, i) =>
    `<row r="${i + 1}">${values.map((value, j) => cell(value, i, j)).join('')}</row>`;
  return `<sheetData>${Object.entries(rows)
    .map(([i, values]) => row(values, Number(i)))
    .join('')}</sheetData>`;
}

/** A workbook of one sheet. `more` adds parts, or replaces them. */
export function workbook(sheet: string, more: Record<string, string | Uint8Array> = {}) {
  const schemas = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${schemas}"><sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="rId1" Type="${schemas}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    'xl/worksheets/sheet1.xml': `<worksheet>${sheet}</worksheet>`,
    ...more,
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])),
    { level: 1 },
  );
}

export const xlsx = (rows: unknown[][]) => workbook(sheetData(rows));

export const matElement = (type: number, { buffer, byteOffset, byteLength }: ArrayBufferView) =>
  Buffer.concat([
    Buffer.from(Int32Array.of(type, byteLength).buffer),
    Buffer.from(buffer, byteOffset, byteLength),
    Buffer.alloc(-byteLength & 7),
  ]);

/** `flags` holds the variable's class in its lowest byte. */
export const matVariable = (flags: number, ...elements: Buffer[]) =>
  matElement(14, Buffer.concat([matElement(6, Int32Array.of(flags, 0)), ...elements]));

/** A MAT file of dense matrices, and then of `others`. */
export function mat(variables: Record<string, number[][]>, ...others: Buffer[]) {
  const matrix = ([name, rows]) =>
    matVariable(
      6,
      matElement(5, Int32Array.of(rows.length, rows[0].length)),
      matElement(1, Buffer.from(name)),
      matElement(9, Float64Array.from(rows[0].flatMap((_, j) => rows.map((row) => row[j])))),
    );
  const header = Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\0\x01IM`, 'latin1');
  return Buffer.concat([header, ...Object.entries(variables).map(matrix), ...others]);
}
