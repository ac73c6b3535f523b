// Decides what each field of some records is.
import * as is from '../../core/checks.js';
import { argumentError, describe, invalidArgument, tooLarge } from '../../core/errors.js';
import { type Check, isRecord, nearestName } from '../../core/options.js';
import { grouped } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { type FieldKind, fieldKinds } from '../field-kinds.js';
import { FieldSurvey } from './survey.js';
import { recordAt } from './values.js';

/** Each list has an entry for each field. */
export interface Schema {
  names: string[];
  kinds: FieldKind[];
  /** The places of the marks: numbers that a record lists only if they apply, and that are 0 otherwise. */
  marks: number[];
  /** The places of the fields that were ignored unasked, because they look like ids. */
  ids?: number[];
  /** The places of those that look like ids and were kept, since released models of plain numbers have them. */
  keptIds?: number[];
  /** The places of those that were not taken for numbers, but look like them. */
  unread?: number[];
}

/** The option `fields`. As a list, no name of a user's can be taken for one of ours. */
export type GivenKinds = [name: string, kind: FieldKind][];

const mostFields = 2 ** 20;
// Each of these has a value for every row, and tables of its own.
const mostNonNumbers = 4096;

export const givenKinds: Check<GivenKinds> = (value, name) => {
  if (!isRecord(value)) throw argumentError(name, "an object such as { plan: 'category' }", value);
  return Object.entries(value)
    .filter(([, kind]) => kind !== undefined)
    .map(([key, kind]) => [key, is.oneOf(...fieldKinds)(kind, `${name}[${describe(key)}]`)]);
};

/** Of `names`, or else of every key in the order in which they are first seen. */
function* surveyed(
  records: readonly unknown[],
  names?: string[],
  weights?: Float64Array,
): Steps<Map<string, FieldSurvey>> {
  const surveys = new Map(names?.map((name) => [name, new FieldSurvey(name)]));
  yield* eachIndex(records.length, 512 * (1 + Object.keys(recordAt(records, 0)).length), (i) => {
    if (weights?.[i] === 0) return;
    const record = recordAt(records, i);
    for (const key of Object.keys(record)) {
      let survey = surveys.get(key);
      if (!survey && !names) surveys.set(key, (survey = new FieldSurvey(key)));
      survey?.add(record[key], i);
    }
    if (surveys.size > mostFields)
      throw tooLarge(
        `The objects up to X[${i}] have over ${grouped(mostFields)} different keys, which is the limit. Check that no key is made from an id.`,
      );
  });
  return surveys;
}

/** Keys that are 1 wherever they have a value. Where objects are bags of such keys, their other counts too. */
function* marksAmong(surveys: FieldSurvey[], kinds: FieldKind[], rows: number): Steps<number[]> {
  const [ones, counts]: number[][] = [[], []];
  let [numbers, values, constants] = [0, 0, 0];
  yield* eachIndex(surveys.length, 32, (f) => {
    if (kinds[f] !== 'number') return;
    const { known, counts: range } = surveys[f];
    numbers++;
    values += known;
    if (!range || known === rows) return;
    constants += Number(range.least === range.most);
    if (range.most === 1) ones.push(f);
    // An age that a few records lack is no count.
    if (range.least === 1 || 2 * known < rows) counts.push(f);
  });
  const areBags = 2 * values < rows * numbers && 4 * constants >= numbers;
  return areBags ? counts : ones;
}

function requireKnown(name: string, surveys: Map<string, FieldSurvey>): void {
  if (surveys.has(name)) return;
  const nearest = nearestName(name, [...surveys.keys()].slice(0, 1000));
  throw invalidArgument(
    `fields names ${describe(name)}, which is not among the keys of X. ${nearest === undefined ? 'Leave it out.' : `Did you mean ${describe(nearest)}?`}`,
  );
}

/** `chosen` are the keys to use, if not all. A record of weight 0 has no say. */
export function* schemaOf(
  records: readonly unknown[],
  chosen?: string[],
  given: GivenKinds = [],
  weights?: Float64Array,
): Steps<Schema> {
  const byName = yield* surveyed(records, chosen, weights);
  for (const [name] of given) requireKnown(name, byName);
  const wanted = new Map(given);
  const names = chosen ?? [...byName.keys()];
  const surveys: FieldSurvey[] = [];
  yield* eachIndex(names.length, 64, (f) =>
    surveys.push(byName.get(names[f]) ?? new FieldSurvey(names[f])),
  );
  const isMixed = surveys.some(({ hasNonNumbers }) => hasNonNumbers);
  const kinds: FieldKind[] = [];
  const [ids, keptIds, unread]: number[][] = [[], [], []];
  yield* eachIndex(names.length, 128, (f) => {
    const kind = wanted.get(names[f]) ?? surveys[f].kind(isMixed);
    kinds.push(kind);
    if (!wanted.has(names[f]) && kind === 'number' && surveys[f].isNumberedId) keptIds.push(f);
    if (wanted.has(names[f]) || kind === 'number' || kind === 'date') return;
    if (surveys[f].hasDressedNumbers) unread.push(f);
    else if (kind === 'ignored' && surveys[f].known > 0) ids.push(f);
  });
  const nonNumbers = kinds.filter((kind) => kind !== 'number' && kind !== 'ignored').length;
  if (nonNumbers > mostNonNumbers)
    throw tooLarge(
      `X has ${grouped(nonNumbers)} fields of categories, texts and dates, and the limit is ${grouped(mostNonNumbers)}. Choose some with featureNames.`,
    );
  const rows = weights?.filter((weight) => weight > 0).length ?? records.length;
  return { names, kinds, marks: yield* marksAmong(surveys, kinds, rows), ids, keptIds, unread };
}

/** The places of the fields of some kinds. */
export function placesOf({ kinds }: Pick<Schema, 'kinds'>, ...wanted: FieldKind[]): number[] {
  const places: number[] = [];
  for (let f = 0; f < kinds.length; f++) if (wanted.includes(kinds[f])) places.push(f);
  return places;
}

/** A field, with the place of its values in a table's `numbers` or `strings`. */
export interface Placed {
  field: number;
  place: number;
}

function placed(fields: number[], isWanted: (field: number) => boolean): Placed[] {
  return fields.map((field, place) => ({ field, place })).filter(({ field }) => isWanted(field));
}

/** Those of a table's `numbers`: the marks, or the other numbers and the dates. */
export function numberFields(schema: Schema, which: 'marks' | 'others'): Placed[] {
  const marks = new Set(schema.marks);
  return placed(placesOf(schema, 'number', 'date'), (f) => marks.has(f) === (which === 'marks'));
}

/** Those of a table's `strings` that are of one kind. */
export function stringFields(schema: Schema, kind: 'category' | 'text'): Placed[] {
  return placed(placesOf(schema, 'category', 'text'), (f) => schema.kinds[f] === kind);
}

export function isAllNumbers({ kinds }: Pick<Schema, 'kinds'>): boolean {
  return kinds.every((kind) => kind === 'number' || kind === 'ignored');
}
