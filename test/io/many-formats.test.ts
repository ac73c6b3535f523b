import { symlinkSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { encode } from 'fast-png';
import { parquetWriteBuffer } from 'hyparquet-writer';
import jpeg from 'jpeg-js';
import { expect, test } from 'vitest';
import { Root } from '../../lib/batch/queue/root.js';
import { readFile } from '../../lib/files/read-file.js';
import { FisherSketchError, readDataset } from '../../lib/index.js';
import { run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { npy, npz } from '../support/npy.js';
import { mutations, scratch } from '../support/scratch.js';
import { caseFile, mat, rowsOf, trainOn, xlsx } from './reading.js';

const { file, path } = scratch();
const lines = (rows, delimiter = '\t') => rows.map((row) => `${row.join(delimiter)}\n`).join('');

/** One table in every layout and format: a name, the contents, and the options. */
function written(X: number[][]) {
  const y = X.map((_, i) => i % 2);
  const ids = X.map((_, i) => `GSM${i + 1}`);
  const names = X[0].map((_, j) => `g${j}`);
  const genes = names.map((name, j) => [name, ...X.map((row) => row[j])]);
  const cells = [['sample', ...names, 'class'], ...X.map((row, i) => [ids[i], ...row, y[i]])];
  const labels = file(
    'sheet.csv',
    lines([['id', 'arm'], ...ids.map((id, i) => [id, y[i]]).reverse()], ','),
  );
  const cls = file('y.cls', `${y.length} 2 1\n# 0 1\n${y.join(' ')}\n`);
  const described = lines([
    ['NAME', 'Description', ...ids],
    ...genes.map(([name, ...row]) => [name, 'about', ...row]),
  ]);
  const subset = (k) =>
    `^SUBSET = ${k}\n!subset_description = ${k}\n!subset_sample_id = ${ids.filter((_, i) => y[i] === k)}\n!subset_type = arm\n`;
  const entries = X.flatMap((row, i) => row.map((value, j) => [i + 1, j + 1, value]));
  const columnData = [
    { name: 'v', data: X },
    { name: 'label', data: y },
  ];
  const schema = [
    { name: 'root', num_children: 2 },
    { name: 'v', repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'OPTIONAL', type: 'DOUBLE' },
    { name: 'label', repetition_type: 'REQUIRED', type: 'INT32' },
  ];
  return [
    ['t.csv', lines(cells, ',')],
    ['de.csv', lines(cells, ';').replaceAll('.', ',')],
    ['turned.tsv', described, { labels }],
    ['classes.tsv', lines([['class', ...y], ...genes])],
    ['t.xlsx', xlsx(cells)],
    ['turned.xlsx', xlsx([['gene', ...ids], ...genes]), { labels }],
    ['t.parquet', new Uint8Array(parquetWriteBuffer({ columnData, schema }))],
    ['t.jsonl', lines(X.map((v, i) => [JSON.stringify({ id: ids[i], v, label: y[i] })]))],
    ['t.gct', `#1.2\n${names.length}\t${ids.length}\n${described}`, { labels: cls }],
    [
      't.soft',
      `^DATASET = GDS0\n${subset(0)}${subset(1)}!dataset_table_begin\n${described}!dataset_table_end\n`,
    ],
    [
      't.mtx',
      `%%MatrixMarket matrix coordinate real general\n${lines([[X.length, names.length, entries.length], ...entries], ' ')}`,
      { labels: cls },
    ],
    ['t.mat', mat({ X, Y: [y] })],
  ];
}

test('one table reads the same from every layout and format', () => {
  const value = fc.integer({ min: -1e5, max: 1e5 }).map((k) => (2 * k + 1) / 16);
  const matrix = fc.integer({ min: 2, max: 6 }).chain((cols) =>
    fc.array(fc.array(value, { minLength: cols, maxLength: cols }), {
      minLength: 7,
      maxLength: 12,
    }),
  );
  const property = fc.asyncProperty(matrix, async (X) => {
    for (const [name, contents, options] of written(X)) {
      const data = await trainOn(file(name, contents), options);
      expect([name, rowsOf(data.X), data.y]).toEqual([name, X, X.map((_, i) => i % 2)]);
      expect([name, rowsOf((await data.replay()).X)]).toEqual([name, X]);
    }
  });
  return fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});

const small = () =>
  written([
    [1.5, 2.5],
    [3.5, 4.5],
    [5.5, 0.5],
    [2.5, 7.5],
  ]);

test.each(['t.xlsx', 't.jsonl', 't.gct', 't.soft', 't.mtx', 't.mat'])(
  'a damaged %s gives a result or a coded error',
  async (name) => {
    const [, contents, options] = small().find(([each]) => each === name);
    const bytes = Buffer.from(contents);
    await expectFailure(readDataset(file(name, bytes.subarray(0, -21)), options), 'BAD_FILE', /./);
    const property = fc.asyncProperty(mutations(bytes), async (changed) => {
      const result = await readDataset(file(name, changed), options).catch((error) => error);
      if (result instanceof FisherSketchError) return;
      if (result instanceof Error) throw result;
      expect(result.X.data.every(Number.isFinite)).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 120, endOnFailure: true });
  },
);

test('a workbook cannot claim more cells than memory holds', async () => {
  const rows = Object.assign([['a']], { 2_000_000_000: Array(26).fill(1) });
  await expectFailure(readDataset(file('far.xlsx', xlsx(rows))), 'TOO_LARGE', /far.xlsx/);
});

test.each([
  ['RDX3\nX\n', /write.csv/],
  ['\xd0\xcf\x11\xe0', /xlsx or CSV/],
  ['GIF89a', /PNG/],
])('a format that is not read is named, with its remedy (%#)', (start, remedy) =>
  expectFailure(readDataset(file('other', Buffer.from(start, 'latin1'))), 'BAD_FILE', remedy),
);

test('a JPEG is read as grey', async () => {
  const { data } = jpeg.encode({ width: 16, height: 8, data: Buffer.alloc(512, 102) }, 100);
  const { X, image } = await readDataset(file('grey.jpg', data));
  expect(image).toEqual({ width: 16, height: 8 });
  for (const value of X.data) expect(value).toBeCloseTo(0.4, 1.5);
});

test("a PNG's colour profile is never unpacked", async () => {
  const png = Buffer.from(
    encode({ width: 2, height: 1, channels: 1, data: Uint8Array.of(0, 255) }),
  );
  // Unpacking would fail on this stream.
  const body = Buffer.concat([
    Buffer.from('iCCPp\0\0'),
    deflateSync(Buffer.alloc(1e4)).fill(0xff, 2),
  ]);
  const chunk = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  chunk.writeUInt32BE(body.length - 4);
  chunk.writeUInt32BE(crc32(body), chunk.length - 4);
  const { X } = await readDataset(
    file('p.png', Buffer.concat([png.subarray(0, 33), chunk, png.subarray(33)])),
  );
  expect([...X.data]).toEqual([0, 1]);
});

test('an unrelated pickled array does not block an NPZ file', async () => {
  const arrays = { info: npy('|O', [1], Buffer.alloc(8)), counts: npy('<f8', [1, 2], [3, 4]) };
  expect(rowsOf((await readDataset(file('p.npz', npz(arrays)))).X)).toEqual([[3, 4]]);
});

test('ARFF is read as Weka reads it', async () => {
  const words = await readDataset(caseFile('word-named-label.arff'));
  expect([words.featureNames, words.y.slice(0, 4)]).toEqual([
    ['buy', 'label', 'zoo'],
    [0, 1, 0, 1],
  ]);
  const spaces = await readDataset(caseFile('spaces.arff'));
  expect([[...spaces.X.data], spaces.y]).toEqual([[1, 2, 2, 1, 5, 6, 6, 7], [...'xxyy']]);
  const sparse =
    "@relation r\n@attribute a numeric\n@attribute c {'x\\\\n',y}\n@data\n{0 1}\n{0 2 1 y,}\n";
  expect((await readDataset(file('s.arff', sparse))).y).toEqual(['x\\n', 'y']);
});

const arff = '@relation r\n@attribute a numeric\n@attribute c {0,1}\n@data\n1,0\n2,0\n5,1\n6,1\n';

test("a Mulan file beside the data cannot lead out of a worker's root", async () => {
  const data = file('root/d.arff', arff);
  symlinkSync(file('outside.xml', '<labels><label name="c"/></labels>'), path('root/d.xml'));
  const { locate } = await Root.open(path('root'));
  await expectFailure(readFile(data, {}, { locate }), 'INVALID_ARGUMENT', /not below the root/);
});

test("a Mulan file beside the data is part of a job's fingerprint", async () => {
  file('job/d.arff', arff);
  const manifest = file(
    'job/jobs.jsonl',
    JSON.stringify({ id: 1, data: 'd.arff', out: 'd.model' }),
  );
  expect((await run('batch', manifest)).stdout).toMatch(/trained/);
  file('job/d.xml', '<labels/>');
  expect((await run('batch', manifest)).stdout).toMatch(/trained/);
});

test("a MatrixMarket file's triplets are no table", async () => {
  const { X } = await readDataset(caseFile('matrix.mtx'));
  expect([X.rows, X.cols, 'indptr' in X, X.data.reduce((a, b) => a + b)]).toEqual([
    4,
    6,
    true,
    933,
  ]);
  await expect(readDataset(caseFile('matrix.mtx'), { label: 1 })).rejects.toThrow(/Leave it out/);
});

test('a row of totals under the genes is pointed out', async () => {
  const genes = file('totals.csv', 'gene,s1,s2\ng1,1.5,2\ng2,3,1.5\nTotal,4.5,3.5\n');
  expect((await readDataset(genes, { transpose: true, label: false })).notes.join()).toMatch(
    /"Total" looks like a sum/,
  );
});
