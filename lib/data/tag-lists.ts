// Labels given as a list of names for each row.
import { argumentError, invalidArgument, tooLarge } from '../core/errors.js';
import { compareLabels } from '../core/labels.js';
import { grouped } from '../core/printable.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type LabelSets, LabelSetWriter } from './label-sets.js';

const mostTags = 2 ** 16;

/** Told from a matrix by the first row that has anything: a name, and no number. */
export function areTagLists(Y: unknown): Y is unknown[] {
  if (!Array.isArray(Y) || Y.length === 0) return false;
  const first: unknown = Y.find((row) =>
    Array.isArray(row) ? row.length > 0 : (row ?? null) !== null,
  );
  if (Array.isArray(first)) return typeof first[0] === 'string';
  return first === undefined || typeof first === 'string' || first instanceof Set;
}

function tagsAt(Y: unknown[], row: number): string[] {
  const tags = Y[row];
  if (!Array.isArray(tags))
    throw argumentError(
      `Y[${row}]`,
      'an array of names',
      tags,
      "Pass ['name'] for one, and [] for none.",
    );
  const k = tags.findIndex((tag) => typeof tag !== 'string' || tag === '');
  if (k >= 0)
    throw argumentError(`Y[${row}][${k}]`, 'a name, as a string that is not empty', tags[k]);
  return tags as string[];
}

/** Sorted. Undefined for a matrix. */
export function* tagsIn(Y: unknown): Steps<string[] | undefined> {
  if (!areTagLists(Y)) return undefined;
  const names = new Set<string>();
  yield* eachIndex(Y.length, 128, (i) => {
    for (const tag of tagsAt(Y, i)) names.add(tag);
    if (names.size > mostTags)
      throw tooLarge(
        `Y has over ${grouped(mostTags)} names, which is the limit. Check that they are not ids.`,
      );
  });
  if (names.size === 0) throw invalidArgument('No row of Y has a label. Give some rows a name.');
  return [...names].sort(compareLabels);
}

/** A column for each of `names`. */
export function* readTagLists(Y: unknown[], names: readonly string[]): Steps<LabelSets> {
  const columns = new Map(names.map((name, column) => [name, column]));
  const writer = new LabelSetWriter(Y.length, names.length);
  yield* eachIndex(Y.length, 256, (i) => {
    const own = tagsAt(Y, i).map((tag, k) => {
      const column = columns.get(tag);
      if (column !== undefined) return column;
      throw argumentError(
        `Y[${i}][${k}]`,
        'one of labelNames',
        tag,
        'Add it there, or leave labelNames out.',
      );
    });
    for (const column of [...new Set(own)].sort((a, b) => a - b)) writer.add(column);
    writer.endRow(i);
  });
  return writer.finish();
}
