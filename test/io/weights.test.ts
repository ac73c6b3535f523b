// The option `weights` of readDataset, and what becomes of their column when a model reads a file.
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { csv } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { range, transpose } from '../support/naive.js';
import { npy, npz } from '../support/npy.js';
import { scratch } from '../support/scratch.js';
import { mat, rowsOf, trainOn, writtenFile, xlsx } from './reading.js';

const { file } = scratch();
const X = range(8).map((i) => [i + 0.5, 20 - i * i, (i * 7) % 5]);
const y = range(8).map((i) => 'ab'[i % 2]);
const weights = [1, 2.5, 0, 3, 1, 0.25, 12, 1];
const header = ['id', 'g1', 'w', 'g2', 'g3', 'label'];
const body = X.map(([a, b, c], i) => [`s${i}`, a, weights[i], b, c, y[i]]);
const table = [header, ...body];
const without = (rows, ...places) => rows.map((row) => row.filter((_, j) => !places.includes(j)));
const records = body.map((row) => Object.fromEntries(row.map((cell, j) => [header[j], cell])));
const types = ['string', 'real', 'real', 'real', 'real', '{a,b}'];
const long = X.flatMap((row, i) => row.map((v, j) => [`s${i}`, `g${j + 1}`, v, weights[i], y[i]]));
const sheet = file(
  'sheet.csv',
  csv([['sample', 'w', 'kind'], ...body.map((row) => [row[0], row[2], row[5]]).reverse()]),
);

test.each([
  ['t.csv', csv(table)],
  ['commas.csv', csv(table).replaceAll(',', ';').replaceAll('.', ',')],
  ['t.xlsx', xlsx(table)],
  ['t.jsonl', records.map((record) => JSON.stringify(record)).join('\n')],
  [
    't.arff',
    `@relation r\n${header.map((name, j) => `@attribute ${name} ${types[j]}\n`).join('')}@data\n${csv(body)}`,
  ],
  ['turned.csv', csv(transpose(table)), { transpose: true }],
  ['long.csv', csv([['sample', 'gene', 'value', 'w', 'label'], ...long])],
  ['beside.csv', csv(without(table, 2, 5)), { labels: sheet }],
  ['twice.csv', csv(without(table, 5)), { labels: sheet }],
  ['t.npz', npz({ X: npy('<f8', [8, 3], X.flat()), w: npy('<f4', [8], weights) })],
  ['t.mat', mat({ X, w: [weights] })],
])('%s gives its weights, which are no feature', async (name, contents, options = {}) => {
  const data = await trainOn(file(name, contents), { weights: 'w', ...options });
  expect([rowsOf(data.X), [...data.weights], data.y ?? y]).toEqual([X, weights, y]);
  expect(rowsOf((await data.replay()).X)).toEqual(X);
});

test('a column of obs gives the weights of cells', async () => {
  const data = await readDataset(writtenFile('layers.h5ad'), { weights: 'dose', label: 'sick' });
  expect([...data.weights]).toEqual([1, 2, 1, 2, 2]);
});

describe('a later file may have or lack the weights', () => {
  test('by name', async () => {
    const data = await trainOn(file('named.csv', csv(table)), { weights: 'w' });
    for (const places of [[2], [2, 5], [5], [0, 5]]) {
      const found = await data.replay(file('later.csv', csv(without(table, ...places))));
      expect([rowsOf(found.X), found.ids?.[0]]).toEqual([X, places.includes(0) ? undefined : 's0']);
    }
  });

  test('by place, unless that is ambiguous', async () => {
    const data = await trainOn(file('bare.csv', csv(body)), { weights: 3 });
    for (const places of [[], [2, 5], [0, 2, 5]])
      expect(
        rowsOf((await data.replay(file('later.csv', csv(without(body, ...places))))).X),
      ).toEqual(X);
    const lacksWeights = file('later.csv', csv(without(body, 2)));
    expect(rowsOf((await data.replay(lacksWeights, { label: 5 })).X)).toEqual(X);
    await expectFailure(() => data.replay(lacksWeights), 'BAD_FILE', /the labels or the weights/);
    const lacksLabels = file('later.csv', csv(without(body, 5)));
    expect(rowsOf((await data.replay(lacksLabels, { weights: 3 })).X)).toEqual(X);
  });
});

test('a sample that is left out for want of a label needs no weight', async () => {
  const data = await readDataset(file('more.csv', csv([...table, ['s8', 1, '', 1, 1, '']])), {
    weights: 'w',
  });
  expect([...data.weights]).toEqual(weights);
});

test.each([
  [-1, /column 3 \("w"\), sample 2: a weight must be a number of 0 or more, but is "-1"/],
  ['heavy', /sample 2: a weight must be/],
  ['NA', /no weight for 1 sample: "s1"/],
  ['"1,250"', /decimal/],
])('the weight %s is refused', (cell, message) => {
  const rows = table.map((row, i) => row.with(2, i === 2 ? cell : i ? 1 : 'w'));
  return expectFailure(
    () => readDataset(file('bad.csv', csv(rows)), { weights: 'w' }),
    'BAD_FILE',
    message,
  );
});

test.each([
  ['t.svm', '1 1:2\n0 2:3\n', 'w', /no column "w" for/],
  ['absent.csv', csv(table), 'weight', /no column "weight"/],
  ['same.csv', csv(table), 'label', /both the labels and the weights/],
])('%s has no such weights', (name, contents, column, message) => {
  const label = name.endsWith('csv') ? 'label' : undefined;
  return expectFailure(
    () => readDataset(file(name, contents), { weights: column, label }),
    'BAD_FILE',
    message,
  );
});
