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

/** A MAT file of dense matrices. */
export function mat(variables: Record<string, number[][]>) {
  const bytesOf = (array) => Buffer.from(array.buffer);
  const element = (type, bytes) =>
    Buffer.concat([
      bytesOf(Int32Array.of(type, bytes.length)),
      bytes,
      Buffer.alloc(-bytes.length & 7),
    ]);
  const matrix = ([name, rows]) =>
    element(
      14,
      Buffer.concat([
        element(6, bytesOf(Int32Array.of(6, 0))),
        element(5, bytesOf(Int32Array.of(rows.length, rows[0].length))),
        element(1, Buffer.from(name)),
        element(
          9,
          bytesOf(Float64Array.from(rows[0].flatMap((_, j) => rows.map((row) => row[j])))),
        ),
      ]),
    );
  const header = Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\0\x01IM`, 'latin1');
  return Buffer.concat([header, ...Object.entries(variables).map(matrix)]);
}
