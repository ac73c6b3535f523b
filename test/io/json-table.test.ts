// The forms of pandas' to_json, written out here as its documentation gives them.
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { classes, expectTable, genes, samples, table } from './the-table.js';

const { file } = scratch();
const columns = [...genes, 'group'];
const rows = table.map((row, i) => [...row, classes[i]]);

/** JSON.stringify would sort keys that are whole numbers. */
const object = (keys, textOf) => `{${keys.map((key, k) => `"${key}":${textOf(k)}`).join(',')}}`;
const cell = (i, j) => JSON.stringify(rows[i][j]);
const forms = {
  columns: (index) => object(columns, (j) => object(index, (i) => cell(i, j))),
  index: (index) => object(index, (i) => object(columns, (j) => cell(i, j))),
  split: (index) => JSON.stringify({ columns, index, data: rows }, null, 2),
  table: (index) =>
    `{"schema":{},"data":[${rows.map((_, i) => object(['index', ...columns], (j) => (j ? cell(i, j - 1) : JSON.stringify(index[i]))))}]}`,
};

test.each(Object.keys(forms))('orient=%s is the table, in the order of the file', async (form) => {
  for (const index of [samples, [0, 1, 2, 3, 4, 5], [9, 3, 12, 0, 1, 5]]) {
    const { featureNames } = await expectTable(file('frame.json', forms[form](index)));
    expect(featureNames).toEqual(genes);
  }
});

test('to a model of nested objects, one such object is a sample', async () => {
  const nested = table.map(([a, b, c, d], i) => ({
    p: { x: a, y: b },
    q: { x: c, y: d },
    label: classes[i],
  }));
  const { replay } = await expectTable(file('nested.json', JSON.stringify(nested)));
  const { X } = await replay(file('one.json', JSON.stringify({ ...nested[0], label: undefined })));
  expect([...X.data]).toEqual(table[0]);
});
