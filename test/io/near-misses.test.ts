// Ordinary files that come near a guess about the layout, and are not its case.
import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readFile } from '../../lib/files/read-file.js';
import { readDataset } from '../../lib/index.js';
import { csv } from '../support/command.js';
import { scratch } from '../support/scratch.js';
import { rowsOf, sheetData, trainOn, workbook, writtenFile } from './reading.js';

const { file, path } = scratch();
const twelve = (make) => Array.from({ length: 12 }, (_, i) => make(i));
const X = twelve((i) => [i * 1.5 + 0.25, ((i * 7) % 12) + 0.125]);
const y = twelve((i) => (i < 6 ? 'ctl' : 'case'));
const read = (header, rowAt, options = {}) =>
  readDataset(file('t.csv', csv([header.split(','), ...twelve(rowAt)])), options);
const patient = (i) => `P${Math.floor(i / 3)}`;
const third = (i) => ['u', 'v', 'w'][i % 3];

test('several numbers for each channel are features', async () => {
  const data = await read('patient,channel,a,b,label', (i) => [
    patient(i),
    third(i),
    ...X[i],
    y[i],
  ]);
  expect([rowsOf(data.X), data.y]).toEqual([X, y]);
});

test('a column of genes may be the label', async () => {
  const data = await read('subject,a,b,gene', (i) => [patient(i), ...X[i], third(i)]);
  expect([rowsOf(data.X), data.y]).toEqual([X, twelve(third)]);
});

test('repeated measures keep their covariates', async () => {
  const rows = twelve((p) => [0, 1, 2].map((k) => [`P${p}`, third(k), 30 + p, p * k + 0.5, y[p]]));
  const header = ['patient', 'drug', 'age', 'score', 'label'];
  const data = await readDataset(file('t.csv', csv([header, ...rows.flat()])));
  expect([data.X.rows, data.featureNames]).toEqual([36, ['age', 'score']]);
});

test.each(['x_1,x_2,y_1,y_2', 'x,x.1,y,y.1'])('the last of %s may be the label', async (header) => {
  const data = await read(header, (i) => [...X[i], i / 8, i % 2]);
  expect([data.X.cols, data.y]).toEqual([3, twelve((i) => i % 2)]);
});

test('a row named Target among rows like it is a sample', async () => {
  const flags = (i) => [1, 2, 3, 4, 5, 6].map((j) => Number((i + j) % 3 === 0));
  const data = await read('store,a,b,c,d,e,outcome', (i) => [
    i === 4 ? 'Target' : `s${i}`,
    ...flags(i),
  ]);
  expect([data.X.rows, data.X.cols]).toEqual([12, 5]);
});

test.each(['AD,HC,NA', 'CR,PD,NA', 'II,IV,NA'])('NA is no class among %s', async (codes) => {
  expect((await read('a,b,label', (i) => [...X[i], codes.split(',')[i % 3]])).X.rows).toBe(8);
});

test.each([
  ['(male, old)', '(male, young)'],
  ['(1, 2)', '(2, 1)'],
])('%s and %s are classes', async (...names) => {
  const data = await read('a,b,kind', (i) => [...X[i], `"${names[i % 2]}"`]);
  expect([rowsOf(data.X), data.y]).toEqual([X, twelve((i) => names[i % 2])]);
});

test('tags beside a column of classes are the labels only on request', async () => {
  const rowAt = (i) => [`s${i}`, `"['t${i}', 'all']"`, ...X[i], y[i]];
  expect((await read('id,tags,a,b,mood', rowAt)).y).toEqual(y);
  expect((await read('id,tags,a,b,mood', rowAt, { multiLabel: true })).Y.cols).toBe(13);
});

test('a text in brackets with dots is no list that was cut short', async () => {
  const texts = twelve((i) => `[${i} ... and then some words]`);
  expect((await read('text,label', (i) => [texts[i], y[i]])).texts).toEqual(texts);
});

test.each([
  ['end in prices', 'thanks for coming\n12.50\n3.20\n15.70\n', undefined],
  ['end in scores', 'a close match\nthe sets were\n1 2\n2 0\n3 1\n', undefined],
  ['have a table beside them', 'a close match\n', '1,2\n2,3\n3,4\n'],
])('files that %s are texts', async (name, text, table) => {
  for (const [i, label] of y.entries()) {
    mkdirSync(path(`${name}/${label}`), { recursive: true });
    writeFileSync(path(`${name}/${label}/${i}.txt`), text);
    if (table) writeFileSync(path(`${name}/${label}/${i}.csv`), table);
  }
  expect((await readDataset(path(name))).texts).toEqual(twelve(() => text));
});

const merged = (rows, ...ranges) =>
  file(
    't.xlsx',
    workbook(
      `${sheetData(rows)}<mergeCells>${ranges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells>`,
    ),
  );

test.each([
  ['B1:C1', ['id', 'a', null, 'kind'], ['a', '']],
  ['C1:D1', ['id', 'a', 'b', null], ['a', 'b']],
])('a header merged over %s names its first column', async (range, header, featureNames) => {
  const book = merged([header, ...twelve((i) => [`s${i}`, ...X[i], y[i]])], range);
  const training = { cols: 2, featureNames, layout: {} };
  expect(await readDataset(book)).toMatchObject({ featureNames, y });
  expect(rowsOf((await readFile(book, {}, { training })).dataset.X)).toEqual(X);
});

test('a header of merged classes names all their columns', async () => {
  const header = ['gene', 'ctl', null, 'case', null];
  const book = merged(
    [header, ...twelve((i) => [`g${i}`, ...X[i], ...X[11 - i]])],
    'B1:C1',
    'D1:E1',
  );
  const data = await trainOn(book);
  expect([data.y, (await data.replay()).X]).toEqual([['ctl', 'ctl', 'case', 'case'], data.X]);
});

test("pandas' index is the label if it alone holds classes", async () => {
  expect((await readDataset(writtenFile('tables/class-index.parquet'))).y.join()).toBe(
    'ctl,ctl,ctl,case,case,case',
  );
});

test('an index that is not stored adds no ids to predictions', async () => {
  const data = await trainOn(writtenFile('tables/range-index.parquet'));
  expect([data.ids.length, (await data.replay()).ids]).toEqual([6, undefined]);
});
