// Forms that instruments and other programs write: spectra, fastText, JSON, GCT, JPEG and Windows-1252.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { scratch } from '../support/scratch.js';
import { caseFile, rowsOf, tableOf, theTable, trainOn, writtenFile } from './reading.js';

const { file, path } = scratch();

test("cmapPy's null is a gap among the facts, and a number among the values", async () => {
  const gct = readFileSync(caseFile('nulls.gct'), 'utf8').replace('-0.82', '-666');
  const data = await trainOn(file('nulls.gct', gct), { groups: 'patient' });
  expect([data.y.join(''), data.X.data[0]]).toEqual(['aaabbb', -666]);
  expect(data.groups).toEqual(['p1', 'p1', '(no group 1)', 'p2', 'p2', 'p3']);
  expect((await data.replay()).X.rows).toBe(8);
});

test('a GCT file has as many samples as it counts, whatever their names', async () => {
  const data = await trainOn(caseFile('sample-names.gct'));
  expect(data.ids).toEqual(['RT', 's1', 's2', 's3', 's4', 's5', 's6', 'End']);
  expect((await data.replay()).ids).toEqual(data.ids);
});

test.each([{}, { encoding: 'windows-1252' }])(
  'Windows-1252 keeps its letters with %j',
  async (options) => {
    const { texts } = await readDataset(caseFile('western'), options);
    expect(texts.join('')).toBe('Škoda je tady\nžádná škoda\nun cœur très léger\nla sœur est là\n');
    const table = file('w.csv', Buffer.from('c\x9cur,\x8a\x80\n1,2\n', 'latin1'));
    const { featureNames } = await readDataset(table, { ...options, label: false });
    expect(featureNames).toEqual(['cœur', 'Š€']);
  },
);

const axis = Array.from({ length: 20 }, (_, k) => 400.5 + 2 * k);
const spectra = [1, 2, 3, 4].map((i) => axis.map((_, k) => i + k / 8));
const points = (line, i) => axis.map((x, k) => line(x, spectra[i][k]));
const tabbed = (i) => points((x, value) => `${x}\t${value}`, i);

function scans(folder: string, linesOf, extension = 'txt') {
  for (const i of spectra.keys())
    file(`${folder}/${'aabb'[i]}/${i}.${extension}`, linesOf(i).join('\r\n'));
  return path(folder);
}

test('a folder of spectra is named by their first column, and one file is one sample', async () => {
  const data = await trainOn(caseFile('scans'));
  expect(data.featureNames).toEqual(axis.map((x) => String(x - 0.5)));
  expect(data.y).toEqual(['case', 'case', 'case', 'ctl', 'ctl', 'ctl']);
  expect(rowsOf((await data.replay()).X)).toEqual(rowsOf(data.X));
  const one = await data.replay(caseFile('scans/ctl/s1.txt'));
  expect([one.ids, one.X.cols, one.X.data[0], one.X.data[1]]).toEqual([
    ['s1.txt'],
    20,
    0.0192,
    0.0645,
  ]);
});

test.each([
  ['a header', 'csv', (i) => ['nm,A', ...points((x, value) => `${x},${value},`, i)]],
  ['quotes', 'CSV', (i) => points((x, value) => `"${x}", "${value}"`, i)],
  ['decimal commas', 'csv', (i) => points((x, value) => `${x};${value}`.replaceAll('.', ','), i)],
  ['tabs and decimal commas', 'asc', (i) => tabbed(i).map((line) => line.replaceAll('.', ','))],
  ['blanks', 'dat', (i) => points((x, value) => `  ${x.toExponential(5)}   ${value}`, i)],
  ['comments', 'txt', (i) => ['##NAMES=x', '#Wave\t#Intensity', ...tabbed(i), '##END=']],
  [
    'long settings',
    'txt',
    (i) => [...Array(30).fill('GAIN\t2'), '1 20', 'XYDATA', ...tabbed(i), '', '[Comments]', '7'],
  ],
  ['either direction', 'dpt', (i) => (i === 2 ? tabbed(i).toReversed() : tabbed(i))],
  ['rounded points', 'xy', (i) => points((x, value) => `${x + i / 50} ${value}`, i)],
])('spectra with %s are read', async (name, extension, linesOf) => {
  file(`${name}/README.txt`, 'Four scans.');
  const data = await trainOn(scans(name, linesOf, extension));
  expect([rowsOf(data.X), data.y.join(''), data.featureNames]).toEqual([
    spectra,
    'aabb',
    axis.map(String),
  ]);
  expect(rowsOf((await data.replay(path(`${name}/b/2.${extension}`))).X)).toEqual([spectra[2]]);
});

test.each([
  ['cut off', (lines) => lines.slice(0, -1), /2.txt: its 19 points from 400.5 to 436.5/],
  ['shifted', (lines) => lines.map((line) => `1${line}`), /resample/],
  ['interrupted', (lines) => lines.with(9, '418.5\tover'), /2.txt, line 10: .*interrupted/],
  ['doubled', (lines) => [...lines, ...lines], /only rise or only fall/],
  ['wider', (lines) => lines.map((line) => `${line}\t1`), /3 columns/],
  ['with a gap', (lines) => lines.with(9, '418.5\tNaN'), /"b\/2.txt", feature "418.5".*missing/],
])('a spectrum that is %s is refused', (name, spoil, message) => {
  const folder = scans(name, (i) => (i === 2 ? spoil(tabbed(i)) : tabbed(i)));
  return expectFailure(readDataset(folder), 'BAD_FILE', message);
});

test('texts with a few numbers stay texts, and any files can be asked for as texts', async () => {
  const letters = scans('letters', () => ['Dear all,', 'the scores:', '1 2', '3 4', 'Yours']);
  expect((await readDataset(letters)).texts).toHaveLength(4);
  expect((await readDataset(caseFile('scans'), { format: 'texts' })).texts).toHaveLength(6);
});

test("fastText's labels are no part of the texts", async () => {
  const data = await trainOn(caseFile('prefixed.txt'));
  expect([data.y.join(), data.texts[1]]).toEqual([
    'good,bad,good,bad,good,bad',
    'broken when it came',
  ]);
  expect((await data.replay()).texts).toEqual(data.texts);
});

test("fastText's lines may have several labels, at either end", async () => {
  const lines =
    '__label__tea __label__cake both, please\nonly tea __label__tea\n\n__label__cake cake\n';
  const { Y, labelNames, texts } = await readDataset(file('cooking.train', lines));
  expect([labelNames, rowsOf(Y).join(' '), texts]).toEqual([
    ['cake', 'tea'],
    '1,1 0,1 1,0',
    ['both, please', 'only tea', 'cake'],
  ]);
});

const records = theTable.X.map((row, i) => ({
  id: theTable.ids[i],
  ...Object.fromEntries(row.map((value, j) => [theTable.featureNames[j], value])),
  label: theTable.y[i],
}));

test('records.json is the table', async () => {
  const data = await trainOn(caseFile('records.json'));
  expect(tableOf(data)).toEqual({ ...theTable, ids: undefined });
  expect(rowsOf((await data.replay()).X)).toEqual(theTable.X);
});

test.each([
  ['one line', JSON.stringify(records)],
  ['UTF-16', Buffer.from(`\ufeff${JSON.stringify(records, null, 4)}`, 'utf16le')],
  ['lines', records.map((record) => JSON.stringify(record)).join('\n')],
  ["jq's objects", records.map((record) => JSON.stringify(record, null, 2)).join('\n')],
])('JSON records in %s are the table', async (_, contents) => {
  expect(tableOf(await readDataset(file('t.json', contents)))).toEqual(theTable);
});

test('brackets, quotes and backslashes in JSON strings end no record', async () => {
  const ids = Array.from({ length: 5000 }, (_, i) => `${i}${'"}],\\'.repeat(i % 4)}`);
  const contents = JSON.stringify(ids.map((id, i) => ({ id, v: [i, 0.5] })));
  expect((await readDataset(file('long.json', contents), { label: false })).ids).toEqual(ids);
});

test.each([
  [JSON.stringify(records).slice(0, -1), /cut off/],
  [JSON.stringify(records, null, 1).slice(0, -20), /line 42: .*cut off/],
  ['[{"a":1},\n{"a":2}\n{"a":3}]', /line 3: "\{" does not belong/],
  ['[{"a":1},\n{"a":2,}]', /line 2: this is not JSON/],
  ['// counts\n[\n{"a":1}]', /line 1: "\/" does not belong/],
  [JSON.stringify({ data: records }, null, 1), /orient='records'/],
])('JSON that is no list of records is refused (%#)', (contents, message) =>
  expectFailure(readDataset(file('bad.json', contents)), 'BAD_FILE', message),
);

test.each(['grey', 'colour'])('restart markers change no pixel of a %s JPEG', async (name) => {
  const pixels = async (bytes) => (await readDataset(file('p.jpg', bytes))).X.data;
  const [plain, ...restarted] = ['', '-restarts', '-progressive-restarts'].map((kind) =>
    readFileSync(writtenFile(`${name}${kind}.jpg`)),
  );
  const withFillByte = restarted[0].toString('latin1').replace('\xff\xd0', '\xff\xff\xd0');
  const expected = await pixels(plain);
  for (const bytes of [...restarted, Buffer.from(withFillByte, 'latin1')])
    expect(await pixels(bytes)).toEqual(expected);
  await expectFailure(pixels(restarted[0].subarray(0, -40)), 'BAD_FILE', /damaged/);
});

test('restart.jpg is read', async () => {
  expect((await readDataset(caseFile('restart.jpg'))).image).toEqual({ width: 53, height: 37 });
});

test.concurrent.each([
  ['scans', 'scans/ctl/s1.txt', /s1.txt,(ctl|case)/],
  ['cells.h5ad', 'cells.h5ad', /s1,ctl[^]*s6,case/],
  ['merged.xlsx', 'merged.xlsx', /s0,[ab][^]*s11,[ab]/],
])('the command trains on %s, and predicts %s with no flags', async (data, other, expected) => {
  const model = path(`${data}.model`);
  expect(await run('train', caseFile(data), '--out', model)).toMatchObject({ code: 0 });
  expect((await run('predict', model, caseFile(other))).stdout).toMatch(expected);
});
