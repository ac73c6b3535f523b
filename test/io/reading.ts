// Shared by the tests of layouts and formats. The writers follow each format's description.
import { fileURLToPath } from 'node:url';
import { zipSync } from 'fflate';
import { checkLayout } from '../../lib/files/layout/layout.js';
import { readFile } from '../../lib/files/read-file.js';

export const caseFile = (name: string) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));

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

/** At most 26 columns. */
export function xlsx(rows: unknown[][]) {
  const cell = (value, at) =>
    typeof value === 'number'
      ? `<c r="${at}"><v>${value}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (values, i) =>
    `<row r="${i + 1}">${values.map((value, j) => cell(value, String.fromCharCode(65 + j) + (i + 1))).join('')}</row>`;
  const schemas = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${schemas}"><sheets><sheet name="Data" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="rId1" Type="${schemas}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    'xl/worksheets/sheet1.xml': `<worksheet><sheetData>${Object.entries(rows)
      .map(([i, values]) => row(values, Number(i)))
      .join('')}</sheetData></worksheet>`,
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])),
  );
}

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
