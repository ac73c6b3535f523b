// Which columns become the fields of records, and under which names.
import { describe } from '../../core/errors.js';
import type { FieldKind } from '../../data/field-kinds.js';
import { badFile, option } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { isDate } from '../text/dates.js';
import { isMissing } from '../text/numbers.js';
import { isLongerThanName } from '../text/prose.js';
import { findColumn, findColumns } from './choose-columns.js';
import { columnTitle, nameOrNumber } from './columns.js';
import { idName, isNamedAsLabel, subjectName, textName } from './names.js';
import { firstRepeat } from './suspects.js';
import type { Columns, Field } from './table-shape.js';
import { entryNames, holdsLabelLists } from './vector-columns.js';

/** Kinds by place. */
type Claims = Map<number, FieldKind | undefined>;

const filledCellsOf = ({ cellsOf }: Columns, place: number): string[] =>
  cellsOf(place).filter((cell) => !isMissing(cell));

/** Texts, and not the names of people or things. */
export function holdsProse(columns: Columns, place: number): boolean {
  if (columns.kinds[place] !== 'text') return false;
  if (textName.test(columns.names?.[place] ?? '')) return true;
  if (!columns.traits(place).hasSentences) return false;
  const cells = filledCellsOf(columns, place);
  return cells.filter(isLongerThanName).length >= cells.length / 3;
}

function holdsDates(columns: Columns, place: number): boolean {
  if (columns.declared?.dates?.includes(place)) return true;
  const cells = filledCellsOf(columns, place);
  // A slip among them is refused later, with its row.
  return columns.kinds[place] === 'text' && cells.filter(isDate).length > 0.8 * cells.length;
}

/** The columns that the options name as fields. `isTaken` tells those that they give another role. */
export function namedFields(
  columns: Columns,
  isTaken: (place: number) => boolean,
  { options, notes }: ReadJob,
): Claims {
  const { fields, text } = options;
  const claims: Claims = new Map();
  if (!fields) return claims;
  if (text !== undefined) claims.set(findColumn(text, 'text', columns, notes), 'text');
  for (const [wanted, kind] of fields.named)
    for (const place of findColumns([wanted], 'fields', columns, notes)) claims.set(place, kind);
  for (const [place, kind] of claims) {
    if (kind === 'ignored') continue;
    const problem = isTaken(place)
      ? 'it holds the labels, the ids, the groups or the weights, or is ignored, so it cannot be a feature'
      : kind !== 'number' && columns.declared?.vectors?.has(place)
        ? `it holds lists of numbers, so it cannot be a ${kind}`
        : undefined;
    if (problem)
      throw badFile(
        `${columns.file}, ${columnTitle(columns, place)}`,
        `${problem}. Take it out of ${option('fields')}.`,
      );
  }
  return claims;
}

/** Texts and dates. They seldom repeat, so they would otherwise be taken for ids. */
export function evidentFields(
  columns: Columns,
  free: Set<number>,
  { options, notes }: ReadJob,
): Claims {
  const { names, declared } = columns;
  const claims: Claims = new Map();
  if (!options.fields?.takesAll) return claims;
  const chosen = options.features && findColumns(options.features, 'features', columns, notes);
  const withheld = [declared?.label, ...(declared?.notFeatures ?? []), ...(declared?.index ?? [])];
  for (const j of chosen?.filter((j) => free.has(j)) ?? free) {
    const name = names?.[j] ?? '';
    const isPlainNumber = columns.kinds[j] === 'number' && !declared?.dates?.includes(j);
    if (isPlainNumber || withheld.includes(j) || idName.test(name)) continue;
    if (isNamedAsLabel(name) || holdsLabelLists(columns, j)) continue;
    const mayBeClasses = columns.traits(j).grouped && !subjectName.test(name);
    if (holdsDates(columns, j)) claims.set(j, 'date');
    else if (holdsProse(columns, j) && !mayBeClasses) claims.set(j, undefined);
  }
  return claims;
}

/** The fields of a column of numbers: one, or one for each entry of its vectors. */
export function numberFieldsAt(columns: Columns, place: number): string[] {
  const names = entryNames(nameOrNumber(columns, place), columns.vectors?.get(place));
  if (names) return names;
  throw badFile(
    `${columns.file}, ${columnTitle(columns, place)}`,
    `its vectors are too long to be fields. Leave it out with ${option('ignore')}, or do without ${option('fields')}.`,
  );
}

export function requireDistinctNames(file: string, fields: readonly Field[]): void {
  const repeat = firstRepeat(fields.map(({ name }) => name));
  if (repeat === undefined) return;
  throw badFile(
    file,
    `several columns are named ${describe(repeat)}, and each field needs a name of its own. Rename them, or leave some out with ${option('ignore')}.`,
  );
}

/** The fields of a training file, in its order: the `features` that were found, and the claimed columns. */
export function trainingFields(columns: Columns, features: number[], claims: Claims): Field[] {
  const places = [...features, ...claims.keys()].sort((a, b) => a - b);
  return places.flatMap((place): Field[] => {
    const isNumber = !claims.has(place) && columns.kinds[place] === 'number';
    const hasUnits = !claims.has(place) && !isNumber && columns.traits(place).hasUnits === true;
    const kind = isNumber || hasUnits ? 'number' : claims.get(place);
    if (kind === 'ignored') return [];
    const names =
      kind === 'number' ? numberFieldsAt(columns, place) : [nameOrNumber(columns, place)];
    return names.map((name) => ({ name, place, kind }));
  });
}
