// What cases/the-table.csv holds. Many other files are the same table in another form.
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { rowsOf, trainOn } from './reading.js';

export const table = [
  [12, 40, 7, 95],
  [15, 38, 9, 90],
  [11, 44, 6, 99],
  [48, 13, 30, 61],
  [52, 10, 35, 58],
  [45, 15, 28, 64],
];
export const classes = ['ctl', 'ctl', 'ctl', 'case', 'case', 'case'];
export const genes = ['gA', 'gB', 'gC', 'gD'];
export const samples = ['s1', 's2', 's3', 's4', 's5', 's6'];

/** A file that written/write-tables.py wrote. */
export const writtenTable = (name: string) =>
  fileURLToPath(new URL(`written/tables/${name}`, import.meta.url));

/** Checks that a file gives the table, for training and again, with no options, for prediction. */
export async function expectTable(path: string, options = {}, y: unknown[] = classes) {
  const data = await trainOn(path, options);
  expect([rowsOf(data.X), data.y]).toEqual([table, y]);
  expect(rowsOf((await data.replay()).X)).toEqual(table);
  return data;
}
