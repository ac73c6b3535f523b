// For the many files that are cases/the-table.csv in another form.
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { rowsOf, theTable, trainOn } from './reading.js';

export const { X: table, y: classes, featureNames: genes, ids: samples } = theTable;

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
