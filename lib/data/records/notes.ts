// What a user should know of how records were read.
import { describe } from '../../core/errors.js';
import type { EncodedLabels } from '../../core/labels.js';
import { type Data, eachInRow } from '../../core/matrix.js';
import { counted, listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { type Groups, groupsBy, membersOf } from '../groups.js';
import { numberFields, type Schema, stringFields } from './schema.js';
import { isRecordTable } from './table.js';

type Classes = Pick<EncodedLabels, 'codes' | 'counts'>;

// With fewer rows, a category can match the labels by luck.
const fewestRows = 20;
// Of the mistakes that guessing the largest class makes.
const suspectMistakes = 0.05;

export function notesOnSchema(schema: Schema | undefined): string[] {
  const { names = [], marks = [], ids = [], unread = [] } = schema ?? {};
  const listed = (places: number[]): string => listNames(places.map((f) => names[f]));
  const notes = [
    ids.length > 0 &&
      `Ignored ${counted(ids.length, 'field that looks like an id', 'fields that look like ids')}: ${listed(ids)}. To use one, give its kind in fields (--fields).`,
    unread.length > 0 &&
      `Did not read ${listed(unread)} as numbers, though most values look like them. If they are, pass plain numbers, with null for a gap.`,
    marks.length > 0 &&
      `Took ${counted(marks.length, 'key')} to be 0 where an object has no value for it, and not a gap: ${listed(marks)}.`,
  ];
  return [...notes.filter((note) => note !== false), ...noteOnKeptIds(schema)];
}

export function noteOnKeptIds(schema: Schema | undefined): string[] {
  const names = schema?.keptIds?.map((f) => schema.names[f]) ?? [];
  if (names.length === 0) return [];
  return [
    `Kept ${listNames(names)} as numbers, though they look like ids. Ids that follow the labels' order make the accuracy flatter: call them 'ignored' in fields (--fields).`,
  ];
}

/** Whether each row's class follows from the other rows with its value. */
function* givesAway(values: Groups, { codes, counts }: Classes): Steps<boolean> {
  const largest = counts.reduce((most, count) => Math.max(most, count));
  const tally = new Int32Array(counts.length);
  if (largest === codes.length) return false;
  let hits = 0;
  yield* eachIndex(values.count, 16 + (4 * codes.length) / values.count, (g) => {
    const members = membersOf(values, g);
    const most = members.reduce((best, row) => Math.max(best, ++tally[codes[row]]), 0);
    for (const row of members) tally[codes[row]] = 0;
    if (most > 1) hits += most;
  });
  return codes.length - hits <= suspectMistakes * (codes.length - largest);
}

/** The columns that are set in all rows of one class, and in no other. */
function* columnsOfOneClass(x: Data, { codes, counts }: Classes): Steps<(j: number) => boolean> {
  const [rows, owners] = [new Int32Array(x.cols), new Int32Array(x.cols)];
  yield* eachIndex(x.rows, 8 + (4 * x.data.length) / x.rows, (i) => {
    eachInRow(x, i, (j, value) => {
      if (value) owners[j] = rows[j]++ === 0 || owners[j] === codes[i] ? codes[i] : -1;
    });
  });
  return (j) => rows[j] >= fewestRows / 2 && rows[j] === counts[owners[j]];
}

/** `X` is what the records were read into: a table, or a matrix if they are all numbers. */
export function* notesOnLeaks(
  { X, schema }: { X: object; schema?: Schema },
  labels: Classes,
): Steps<string[]> {
  const rows = labels.codes.length;
  if (!schema || rows < fewestRows) return [];
  const { numbers, strings } = isRecordTable(X) ? X : { numbers: X as Data, strings: [] };
  const suspects: number[] = [];
  for (const { field, place } of stringFields(schema, 'category')) {
    const values = yield* groupsBy(rows, (i) => strings[place][i]?.toString());
    if (yield* givesAway(values, labels)) suspects.push(field);
  }
  if (schema.marks.length > 0) {
    const isOfOneClass = yield* columnsOfOneClass(numbers, labels);
    for (const { field, place } of numberFields(schema, 'marks'))
      if (isOfOneClass(place)) suspects.push(field);
  }
  return suspects
    .slice(0, 5)
    .map(
      (f) =>
        `The field ${describe(schema.names[f])} gives the label away. If it is not known before the label is, the accuracy flatters: call it 'ignored' in fields (--ignore).`,
    );
}
