import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import h5wasm from 'h5wasm/node';
import { expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { projectRoot, runProgram } from '../support/child.js';
import { csv, run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { scratch } from '../support/scratch.js';
import { caseFile, rowsOf, tableOf, theTable, trainOn, writtenFile } from './reading.js';

const { file, path } = scratch();
const { X, y, ids } = theTable;
const geneIds = ['ENSG1', 'ENSG2', 'ENSG3', 'ENSG4'];
const layers = writtenFile('layers.h5ad');

/** The table as a folder of 10x Genomics, with these lists beside the barcodes. */
function folderOf(name: string, lists: Record<string, string>) {
  const entries = X.flatMap((row, i) => row.map((value, j) => `${j + 1} ${i + 1} ${value}\n`));
  const banner = '%%MatrixMarket matrix coordinate integer general\n4 6 24\n';
  const files = {
    'matrix.mtx': banner + entries.join(''),
    'barcodes.tsv': ids.join('\n'),
    ...lists,
  };
  for (const [list, text] of Object.entries(files)) file(`${name}/${list}`, text);
  return path(name);
}

const genesAs = (symbols) => symbols.map((symbol, j) => `${geneIds[j]}\t${symbol}\n`).join('');

test('an h5ad file gives the table, with its groups', async () => {
  const data = await trainOn(caseFile('cells.h5ad'), { label: 'cell_type', groups: 'donor' });
  expect([tableOf(data), data.groups.join('')]).toEqual([theTable, 'aabbcc']);
  expect(rowsOf((await data.replay()).X)).toEqual(X);
});

test.each(['dense', 'csc', 'anndata-0.7', 'anndata-0.6'])(
  '%s.h5ad is the table, with no options',
  async (name) => {
    expect(tableOf(await readDataset(writtenFile(`${name}.h5ad`)))).toEqual(theTable);
  },
);

test('lists and matrices that take several slices are whole', async () => {
  await h5wasm.ready;
  const [rows, cols] = [20_000, 60];
  const data = new Float32Array(rows * cols).map((_, k) => k);
  const names = (length) => Array.from({ length }, (_, k) => `name ${k}`);
  const written = new h5wasm.File(path('long.h5ad'), 'w');
  written.create_dataset({ name: 'X', data, shape: [rows, cols], chunks: [700, 7] });
  written.create_group('obs').create_dataset({ name: '_index', data: names(rows) });
  written.create_group('var').create_dataset({ name: '_index', data: names(cols) });
  written.close();
  const read = await readDataset(path('long.h5ad'));
  expect(Buffer.from(read.X.data.buffer).equals(Buffer.from(data.buffer))).toBe(true);
  expect(read.ids).toEqual(names(rows));
});

test('a gzipped h5ad file is read, and genes can be left out', async () => {
  const packed = file('c.h5ad.gz', gzipSync(readFileSync(layers)));
  const data = await readDataset(packed, { ignore: ['gA', 'ENSG3'] });
  expect([rowsOf(data.X), data.y]).toEqual([X.map((row) => [row[1]]), y]);
});

test.each([
  ['raw', X],
  ['halves', X.map((row) => row.slice(0, 3).map((value) => value / 2))],
  ['obsm/X_pca', X.map((row) => row.slice(0, 2))],
])('the array %s is read in place of X', async (array, expected) => {
  expect(rowsOf((await readDataset(layers, { array })).X)).toEqual(expected);
});

test('true gaps in obs are gaps, and the category NA is a class', async () => {
  const [regions, sick] = await Promise.all([
    readDataset(layers, { label: 'region', groups: 'dose', id: 'tube' }),
    readDataset(layers, { label: 'sick' }),
  ]);
  expect([regions.y, regions.groups, regions.ids, sick.y].map(String)).toEqual([
    'NA,EU,NA,EU,EU',
    '1,2,1,2,2',
    't1,t2,,t5,té',
    'false,false,true,true,true',
  ]);
});

test.each([
  ['cell-ranger-3.h5', {}, X, geneIds],
  ['cell-ranger-3.h5', { array: 'antibody capture' }, X.map(() => [1000]), ['gB']],
  ['cell-ranger-2.h5', { array: 'mm10' }, X.map((row) => row.map((value) => 2 * value)), geneIds],
])('%s is read with %j', async (name, options, X, featureNames) => {
  expect(tableOf(await readDataset(writtenFile(name), options))).toEqual({ X, ids, featureNames });
});

test('antibodies are no genes, except to a model that has them', async () => {
  const data = await trainOn(caseFile('antibodies'));
  expect(data.featureNames).toEqual(['ENSG0', 'ENSG1', 'ENSG2']);
  expect(data.notes.join()).toMatch(/left out "Antibody Capture" \(1\)/);
  expect(rowsOf((await data.replay()).X)).toEqual(rowsOf(data.X));
  const mixed = { cols: 2, featureNames: ['CD3', 'ENSG1'] };
  expect((await data.replay(undefined, {}, mixed)).featureNames).toEqual(mixed.featureNames);
});

test('cells are the samples beside a list of peaks, or beside barcodes alone', async () => {
  const bed = [1, 2, 3, 4].map((k) => `chr${k}\t10\t20\n`).join('');
  const featureNames = ['chr1:10-20', 'chr2:10-20', 'chr3:10-20', 'chr4:10-20'];
  const peaks = await readDataset(folderOf('atac', { 'peaks.bed': bed }));
  expect(tableOf(peaks)).toEqual({ X, ids, featureNames });
  expect(tableOf(await readDataset(folderOf('bare', {})))).toEqual({ X, ids });
});

test('a model of symbols finds them among ids, and a model of ids among symbols', async () => {
  const folder = folderOf('genes', { 'genes.tsv': genesAs(theTable.featureNames) });
  const ofSymbols = await trainOn(caseFile('the-table.csv'));
  const ofIds = await trainOn(folder);
  const replays = await Promise.all([
    ofSymbols.replay(folder),
    ofSymbols.replay(writtenFile('cell-ranger-3.h5')),
    ofIds.replay(layers, { array: 'raw' }),
    ofIds.replay(caseFile('cells.h5ad')),
    ofIds.replay(caseFile('the-table.csv')),
  ]);
  for (const data of replays) expect(rowsOf(data.X)).toEqual(X);
  await expectFailure(ofIds.replay(file('other.csv', 'a,b\n1,2\n')), 'BAD_FILE', /ENSG1/);
});

test.each(['gA-1', 'gA.1'])('a symbol that comes twice is found as %s', async (second) => {
  const model = await trainOn(
    file(
      'twice.csv',
      csv([
        [second, 'gA'],
        [1, 2],
      ]),
    ),
    { label: false },
  );
  const folder = folderOf('twice', { 'genes.tsv': genesAs(['gA', 'gB', 'gA', 'gD']) });
  expect(rowsOf((await model.replay(folder)).X)).toEqual(X.map((row) => [row[2], row[0]]));
});

test.each([
  ['other.h5', {}, /neither AnnData.*h5py/],
  ['outside.h5ad', {}, /another file/],
  ['cell-ranger-2.h5', {}, /"hg19", "mm10".*--array/],
  ['layers.h5ad', { array: 'counts' }, /"X", "raw", "halves", "X_pca"/],
  ['dense.h5ad', { label: 'celltype' }, /Did you mean "cell_type"/],
])('%s is refused with %j', (name, options, message) =>
  expectFailure(readDataset(writtenFile(name), options), 'BAD_FILE', message),
);

test('damage is one coded error, and HDF5 prints nothing', async () => {
  const whole = readFileSync(caseFile('cells.h5ad'));
  // These two bytes open each gzipped chunk.
  const spoilt = whole.toString('latin1').replaceAll('\x78\x5e', '\x78\x00');
  const paths = [
    file('cut.h5ad', whole.subarray(0, 9000)),
    file('spoilt.h5ad', Buffer.from(spoilt, 'latin1')),
  ];
  for (const { stdout, stderr } of await Promise.all(paths.map((each) => run('inspect', each))))
    expect(stdout + stderr).toMatch(/^fisher-sketch: .*cut off or damaged.*\[BAD_FILE\]\n$/);
});

test('a read obeys its signal', async () => {
  const reading = readDataset(layers, { signal: AbortSignal.timeout(30) });
  await expect(reading).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('without h5wasm, the CommonJS bundle says how to install it', async () => {
  const program = 'dist/files/formats/hdf5-program.js';
  for (const name of ['package.json', 'dist/bundle/library.cjs', program])
    cpSync(join(projectRoot, name), path(`alone/${name}`));
  const code = `require('./dist/bundle/library.cjs').index.readDataset(process.argv[1]).catch((error) => console.log(error.code, error.message))`;
  const { stdout } = await runProgram([process.execPath, '-e', code, layers], {
    cwd: path('alone'),
  });
  expect(stdout).toMatch(/^BAD_FILE .*npm install h5wasm\n$/);
});
