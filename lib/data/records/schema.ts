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
}

/** The option `fields`. As a list, no name of a user's can be taken for one of ours. */
export type GivenKinds = [name: string, kind: FieldKind][];

const mostFields = 2 ** 20;
// Each of these has a value for every row, and tables of its own.
const mostRichFields = 4096;

export const givenKinds: Check<GivenKinds> = (value, name) => {
  if (!isRecord(value)) throw argumentError(name, "an object such as { plan: 'category' }", value);
  return Object.entries(value)
    .filter(([, kind]) => kind !== undefined)
    .map(([key, kind]) => [key, is.oneOf(...fieldKinds)(kind, `${name}[${describe(key)}]`)]);
};

/** Of `names`, or else of every key in the order in which they are first seen. */
function* surveyed(records: readonly unknown[], names?: string[]): Steps<Map<string, FieldSurvey>> {
  const surveys = new Map(names?.map((name) => [name, new FieldSurvey(name)]));
  yield* eachIndex(records.length, 128 * (1 + Object.keys(recordAt(records, 0)).length), (i) => {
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

/** Keys that are 1 wherever they stand. Where objects are bags of such keys, their other counts too. */
function marksAmong(surveys: FieldSurvey[], kinds: FieldKind[], rows: number): number[] {
  const numbers = [...surveys.keys()].filter((f) => kinds[f] === 'number');
  const counts = numbers.filter((f) => surveys[f].present < rows && surveys[f].isCount);
  const ones = counts.filter((f) => surveys[f].isAlwaysOne);
  const present = numbers.reduce((sum, f) => sum + surveys[f].present, 0);
  const areBags = 2 * present < rows * numbers.length && 4 * ones.length >= numbers.length;
  return areBags ? counts : ones;
}

function requireKnown(name: string, surveys: Map<string, FieldSurvey>): void {
  if (surveys.has(name)) return;
  const nearest = nearestName(name, [...surveys.keys()].slice(0, 1000));
  throw invalidArgument(
    `fields names ${describe(name)}, which is not among the keys of X. ${nearest === undefined ? 'Leave it out.' : `Did you mean ${describe(nearest)}?`}`,
  );
}

/** `chosen` are the keys to use, if not all. */
export function* schemaOf(
  records: readonly unknown[],
  chosen?: string[],
  given: GivenKinds = [],
): Steps<Schema> {
  const byName = yield* surveyed(records, chosen);
  for (const [name] of given) requireKnown(name, byName);
  const wanted = new Map(given);
  const names = chosen ?? [...byName.keys()];
  const surveys = names.map((name) => byName.get(name) ?? new FieldSurvey(name));
  const hasRich = surveys.some(({ isRich }) => isRich);
  const kinds: FieldKind[] = [];
  yield* eachIndex(names.length, 64, (f) =>
    kinds.push(wanted.get(names[f]) ?? surveys[f].kind(hasRich)),
  );
  const rich = kinds.filter((kind) => kind !== 'number' && kind !== 'ignored').length;
  if (rich > mostRichFields)
    throw tooLarge(
      `X has ${grouped(rich)} fields of categories, texts and dates, and the limit is ${grouped(mostRichFields)}. Choose some with featureNames.`,
    );
  const ids = [...names.keys()].filter(
    (f) => kinds[f] === 'ignored' && !wanted.has(names[f]) && !surveys[f].isEmpty,
  );
  return { names, kinds, marks: marksAmong(surveys, kinds, records.length), ids };
}

/** The places of the fields of some kinds. */
export function placesOf({ kinds }: Pick<Schema, 'kinds'>, ...wanted: FieldKind[]): number[] {
  return [...kinds.keys()].filter((f) => wanted.includes(kinds[f]));
}

export function isAllNumbers({ kinds }: Schema): boolean {
  return kinds.every((kind) => kind === 'number' || kind === 'ignored');
}
