// Rows that must be held out together, such as those of one patient.
import { argumentError } from '../core/errors.js';
import { countingUp } from '../core/matrix.js';
import { type Check, isList, requireOneEach } from '../core/options.js';
import { eachIndex, type Steps } from '../core/steps.js';

/** One id a row. Rows with the same id are one group. */
export type GroupIds = ArrayLike<string | number>;

/** Group g is `rows[starts[g]]` up to `rows[starts[g + 1]]`, rising. */
export interface Groups {
  count: number;
  starts: Int32Array;
  rows: Int32Array;
}

/** The ids themselves are checked by `readGroups`, which knows how many there must be. */
export const groupIds: Check<GroupIds> = (value, name) => {
  if (isList(value)) return value as GroupIds;
  throw argumentError(name, 'an array with one id for each row', value);
};

export function membersOf({ starts, rows }: Groups, group: number): Int32Array {
  return rows.subarray(starts[group], starts[group + 1]);
}

export function singleRows(count: number): Groups {
  return { count, starts: countingUp(count + 1), rows: countingUp(count) };
}

/** Numbers the groups in the order of their first rows. */
export function* groupsBy(rowCount: number, idOf: (row: number) => unknown): Steps<Groups> {
  const numbers = new Map<unknown, number>();
  const groupOf = new Int32Array(rowCount);
  yield* eachIndex(rowCount, 32, (i) => {
    const id = idOf(i);
    if (!numbers.has(id)) numbers.set(id, numbers.size);
    groupOf[i] = numbers.get(id) ?? 0;
  });
  const starts = new Int32Array(numbers.size + 1);
  yield* eachIndex(rowCount, 2, (i) => starts[groupOf[i] + 1]++);
  yield* eachIndex(numbers.size, 2, (g) => (starts[g + 1] += starts[g]));
  const [next, rows] = [starts.slice(), new Int32Array(rowCount)];
  yield* eachIndex(rowCount, 2, (i) => (rows[next[groupOf[i]]++] = i));
  return { count: numbers.size, starts, rows };
}

export function readGroups(ids: GroupIds, rows: number): Steps<Groups> {
  requireOneEach(ids, 'groups', rows, 'rows');
  return groupsBy(rows, (i) => {
    const id: unknown = ids[i];
    // 7 and '7' are surely one patient, and splitting a group is the worse mistake.
    if ((typeof id === 'string' && id !== '') || typeof id === 'bigint' || Number.isFinite(id))
      return String(id);
    const remedy = 'Give a row that stands alone an id of its own.';
    throw argumentError(`groups[${i}]`, 'a finite number or a non-empty string', id, remedy);
  });
}
