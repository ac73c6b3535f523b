// What the formats allow, but common files do not show.
import { parquetWriteBuffer } from 'hyparquet-writer';
import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { scratch } from '../support/scratch.js';
import { mat, matElement, matVariable, rowsOf } from './reading.js';

const { file } = scratch();

// Its three channels hold 40, 128 and 128.
const darkJpeg = () =>
  jpeg.encode({ width: 8, height: 8, data: Buffer.alloc(256, 40) }, 100).data as Buffer;
const adobeMark = (transform: number) =>
  Buffer.from([0xff, 0xee, 0, 14, ...Buffer.from('Adobe'), 0, 100, 0, 0, 0, 0, transform]);

test.each([
  { hasJfif: false, transform: 0, grey: 0.299 * 40 + 0.701 * 128 },
  { hasJfif: false, transform: 1, grey: 40 },
  { hasJfif: true, transform: 0, grey: 40 },
])("a JPEG's marks say whether it holds RGB (%o)", async ({ hasJfif, transform, grey }) => {
  const bytes = darkJpeg();
  const jfifEnd = 4 + bytes.readUInt16BE(4);
  const marked = Buffer.concat([
    bytes.subarray(0, hasJfif ? jfifEnd : 2),
    adobeMark(transform),
    bytes.subarray(jfifEnd),
  ]);
  const { X } = await readDataset(file('marked.jpg', marked));
  expect(Math.abs(255 * X.data[0] - grey)).toBeLessThan(1.5);
});

test('a JPEG of 12 bits is refused', async () => {
  const bytes = darkJpeg();
  bytes[bytes.indexOf(Buffer.of(0xff, 0xc0)) + 4] = 12;
  await expectFailure(readDataset(file('deep.jpg', bytes)), 'BAD_FILE', /12 bits/);
});

test('Parquet columns that are named by numbers keep their order', async () => {
  const columnData = [
    { name: 'age', data: [30.5, 41.5, 52.5, 63.5] },
    { name: '7157', data: [1.5, 2.5, 0.5, 4.5] },
    { name: '672', data: [9.5, 7.5, 8.5, 5.5] },
    { name: '1', data: [0, 1, 0, 1] },
  ];
  const path = file('genes.parquet', new Uint8Array(parquetWriteBuffer({ columnData })));
  const { X, y, featureNames } = await readDataset(path, { label: -1 });
  expect([featureNames, rowsOf(X)[0], y]).toEqual([
    ['age', '7157', '672'],
    [30.5, 1.5, 9.5],
    [0, 1, 0, 1],
  ]);
});

test('a Parquet decimal is scaled, whichever annotation it has', async () => {
  const column = { type: 'INT32', repetition_type: 'REQUIRED' };
  const schema = [
    { name: 'root', num_children: 2 },
    { ...column, name: 'older', converted_type: 'DECIMAL', scale: 2, precision: 5 },
    { ...column, name: 'newer', logical_type: { type: 'DECIMAL', scale: 2, precision: 5 } },
  ];
  // The writer too scales only by the older one.
  const columnData = [
    { name: 'older', data: [1.25, -3.5] },
    { name: 'newer', data: [125, -350] },
  ];
  const path = file('decimal.parquet', new Uint8Array(parquetWriteBuffer({ columnData, schema })));
  expect([...(await readDataset(path, { label: false })).X.data]).toEqual([1.25, 1.25, -3.5, -3.5]);
});

test("a GEO sample's second channel does not replace its first", async () => {
  const path = file(
    'GSE0_series_matrix.txt',
    [
      '!Series_title\t"Two colours"',
      '!Sample_geo_accession\tGSM1\tGSM2\tGSM3\tGSM4',
      '!Sample_characteristics_ch1\ttissue: tumour\ttissue: tumour\ttissue: normal\ttissue: normal',
      '!Sample_characteristics_ch2\ttissue: pool A\ttissue: pool B\ttissue: pool A\ttissue: pool B',
      '!series_matrix_table_begin',
      'ID_REF\tGSM1\tGSM2\tGSM3\tGSM4',
      'g1\t1.5\t2.5\t3.5\t4.5',
      'g2\t0.5\t7.5\t1.5\t2.5',
      '!series_matrix_table_end\n',
    ].join('\n'),
  );
  const labels = async (label: string) => (await readDataset(path, { label })).y.join();
  expect(await labels('tissue')).toBe('tumour,tumour,normal,normal');
  expect(await labels('tissue 2')).toBe('pool A,pool B,pool A,pool B');
});

const matrixMarket = (kind: string, body: string) =>
  readDataset(file('m.mtx', `%%MatrixMarket matrix ${kind}\n${body.replaceAll(';', '\n')}\n`));

test.each([
  ['array real general', '2 3;1;2;3;4;5;6', '1,3,5;2,4,6'],
  ['array unsigned-integer symmetric', '3 3;1;2;3;4;5;6', '1,2,3;2,4,5;3,5,6'],
  ['array real skew-symmetric', '3 3;1;2;3', '0,-1,-2;1,0,-3;2,3,0'],
  ['coordinate real skew-symmetric', '2 2 1;2 1 7', '0,-7;7,0'],
  ['coordinate pattern symmetric', '2 2 2;1 1;1 2', '1,1;1,0'],
])('MatrixMarket: %s', async (kind, body, rows) => {
  expect(rowsOf((await matrixMarket(kind, body)).X).join(';')).toBe(rows);
});

test('a symmetric MatrixMarket file with both triangles is refused, not doubled', () =>
  expectFailure(
    matrixMarket('coordinate real symmetric', '2 2 2;2 1 7;1 2 7'),
    'BAD_FILE',
    /line 4.*general/,
  ));

const matName = (name: string) => matElement(1, Buffer.from(name));

test("a sparse logical MAT matrix has bytes, though MATLAB's tag says doubles", async () => {
  const [sparseLogical, doubles] = [0x205, 9];
  const X = matVariable(
    sparseLogical,
    matElement(5, Int32Array.of(2, 3)),
    matName('X'),
    matElement(5, Int32Array.of(1, 0, 1)),
    matElement(5, Int32Array.of(0, 1, 1, 3)),
    matElement(doubles, Uint8Array.of(1, 1, 1)),
  );
  expect(rowsOf((await readDataset(file('logical.mat', mat({}, X)))).X).join(';')).toBe(
    '0,0,1;1,0,1',
  );
});

test('MAT labels that are an object are found by name, and refused with a remedy', async () => {
  const labels = matVariable(17, ...['Y', 'MCOS', 'categorical'].map(matName));
  const path = file('object.mat', mat({ X: [[1.5, 2.5]] }, labels));
  await expectFailure(readDataset(path), 'BAD_FILE', /"Y".*cellstr/);
  expect([...(await readDataset(path, { label: false })).X.data]).toEqual([1.5, 2.5]);
});
