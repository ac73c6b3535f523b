// Plain objects as rows, whose keys name the columns.
import { requireMemory } from '../backend/memory.js';
import { argumentError, describe, shapeMismatch } from '../core/errors.js';
import { type Matrix, zeros } from '../core/matrix.js';
import { isRecord } from '../core/options.js';
import { eachIndex, type Steps } from '../core/steps.js';

function recordAt(records: readonly unknown[], row: number): Record<string, unknown> {
  const record = records[row];
  if (isRecord(record)) return record;
  throw argumentError(`X[${row}]`, 'an object like the other rows', record);
}

/** Every key, in the order in which they are first seen. */
export function* keysOf(records: readonly unknown[]): Steps<string[]> {
  const keys = new Set<string>();
  yield* eachIndex(records.length, 32 * Object.keys(recordAt(records, 0)).length, (i) => {
    for (const key of Object.keys(recordAt(records, i))) keys.add(key);
  });
  return [...keys];
}

function numberFrom(value: unknown, row: number, key: string): number {
  if (value === null || value === undefined) return NaN;
  if (['number', 'boolean', 'bigint'].includes(typeof value)) return Number(value);
  const remedy =
    'Leave out ids and labels, and give each category a key of its own with true or false.';
  throw argumentError(`X[${row}][${describe(key)}]`, 'a number, a boolean or null', value, remedy);
}

/** An absent key gives NaN. Keys that are not among `names` are passed over. */
export function* recordsAsMatrix(
  records: readonly unknown[],
  names: readonly string[],
): Steps<Matrix> {
  const cols = names.length;
  requireMemory(
    8 * records.length * cols,
    `A table of ${cols} keys`,
    'Use fewer keys, or pass a sparse matrix',
  );
  const out = zeros(records.length, cols);
  let matches = 0;
  yield* eachIndex(records.length, 32 * cols, (i) => {
    const record = recordAt(records, i);
    names.forEach((name, j) => {
      const isPresent = Object.hasOwn(record, name);
      matches += Number(isPresent);
      out.data[i * cols + j] = isPresent ? numberFrom(record[name], i, name) : NaN;
    });
  });
  if (matches > 0 || cols === 0) return out;
  throw shapeMismatch(
    `No object in X has any of the features, such as ${describe(names[0])}. Spell the keys as in training.`,
  );
}
