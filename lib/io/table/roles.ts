// Decides which columns are features, the label and the id, for tables and ARFF files alike.
import { describe } from '../../core/errors.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { ReadJob } from '../dataset.js';
import { badFile, listNames, option } from '../file-errors.js';
import { findColumn, idName, labelName, likelyIdName, likelyLabelName, placesOf } from './names.js';

/** What a column's first values, or its declaration, show. */
export interface Traits {
  /** Text or whole numbers. */
  discrete: boolean;
  /** No value comes twice. */
  distinct: boolean;
  /** 0, 1, 2… or 1, 2, 3… */
  counts: boolean;
  /** A few values that recur. */
  grouped: boolean;
}

export interface Columns {
  file: string;
  names?: readonly string[];
  width: number;
  kinds: readonly ('blank' | 'text' | 'number')[];
  traits(place: number): Traits;
  /** Places that have a role already. */
  taken?: readonly number[];
  /** The format has its label last, unless it says otherwise. */
  labelLast?: boolean;
}

export interface Roles {
  features: number[];
  label?: number;
  id?: number;
}

export function columnTitle({ names }: Pick<Columns, 'names'>, place: number): string {
  return `column ${place + 1}${names?.[place] ? ` (${describe(names[place])})` : ''}`;
}

function* named({ names }: Columns, free: Set<number>, pattern: RegExp): Steps<number[]> {
  const places: number[] = [];
  if (names)
    yield* eachIndex(
      names.length,
      16,
      (j) => pattern.test(names[j]) && free.has(j) && places.push(j),
    );
  return places;
}

function* placeSet(width: number, belongs: (place: number) => boolean): Steps<Set<number>> {
  const places = new Set<number>();
  yield* eachIndex(width, 16, (j) => belongs(j) && places.add(j));
  return places;
}

function* guessIds(columns: Columns, free: Set<number>): Steps<number[]> {
  const places = [...free];
  const [first, last] = [places.at(0), places.at(-1)];
  const sure = (yield* named(columns, free, idName)).filter(
    (j) => !labelName.test(columns.names?.[j] ?? ''),
  );
  const likely = (yield* named(columns, free, likelyIdName)).filter(
    (j) => columns.traits(j).distinct,
  );
  const ids = new Set([...sure, ...likely].filter((j) => columns.traits(j).discrete));
  const isLabel = (j: number): boolean =>
    [labelName, likelyLabelName].some((pattern) => pattern.test(columns.names?.[j] ?? ''));
  for (const j of [first, last])
    if (j !== undefined && free.size > 1 && columns.traits(j).counts && !isLabel(j)) ids.add(j);
  const texts = places.filter((j) => columns.kinds[j] === 'text');
  const unique = texts.find((j) => !isLabel(j) && columns.traits(j).distinct);
  const hasText = texts.some((j) => ids.has(j));
  if (unique !== undefined && !hasText && (unique !== last || texts.length > 1)) ids.add(unique);
  // Names serve better as ids than row numbers do.
  return [...ids].sort((a, b) => Number(texts.includes(b)) - Number(texts.includes(a)) || b - a);
}

function* guessLabel(
  columns: Columns,
  free: Set<number>,
  required: boolean,
): Steps<number | undefined> {
  const places = [...free];
  const [first, last] = [places[0], places[places.length - 1]];
  if (places.length === 0) return undefined;
  const texts = places.filter((j) => columns.kinds[j] === 'text');
  const likely = (yield* named(columns, free, likelyLabelName)).filter(
    (j) => columns.traits(j).discrete,
  );
  const candidates = [
    yield* named(columns, free, labelName),
    columns.labelLast && columns.traits(last).grouped && required ? [last] : [],
    likely.filter((j) => texts.includes(j)),
    texts,
    likely.filter((j) => columns.traits(j).grouped),
    required ? [...new Set([first, last])].filter((j) => columns.traits(j).grouped) : [],
  ].find((found) => found.length > 0);
  if (!candidates) return required ? last : undefined;
  // Small whole numbers in the first column are as often a feature as a label.
  const isWeak = candidates[0] === first && !texts.includes(first) && !likely.includes(first);
  const isSure = !isWeak || labelName.test(columns.names?.[first] ?? '');
  if (candidates.length === 1 && isSure) return candidates[0];
  const titles = candidates.slice(0, 4).map((j) => columnTitle(columns, j));
  throw badFile(
    columns.file,
    `the label could be in ${titles.join(' or ')}. Name it with ${option('label')}, and other columns that are not features with ${option('ignore')}.`,
  );
}

/** The roles that the training file's columns had, if this file's can be matched to them. */
function* trainedRoles(
  columns: Columns,
  free: Set<number>,
  job: ReadJob,
): Steps<Roles | undefined> {
  if (!job.training) return undefined;
  const { featureNames, reading, cols } = job.training;
  const { names } = columns;
  if (names && featureNames) {
    const wanted = new Set(featureNames);
    const features = [...free].filter((j) => wanted.has(names[j]));
    const others = new Set([...free].filter((j) => !wanted.has(names[j])));
    const find = (name?: string): number | undefined =>
      name === undefined ? undefined : placesOf(name, names).find((j) => others.has(j));
    const label = find(reading.labelName) ?? (yield* named(columns, others, labelName)).at(0);
    others.delete(label ?? -1);
    return {
      features,
      label,
      id: find(reading.idName) ?? (yield* guessIds(columns, others)).at(0),
    };
  }
  const { width, labelPlace, idPlace, otherPlaces = [] } = reading;
  const lacksLabel = labelPlace !== undefined && columns.width + 1 === width;
  if (free.size === cols) {
    // One column short of the training file: make sure that it is not a feature that is missing.
    const holdsLabel = names && (yield* named(columns, free, labelName)).length > 0;
    return holdsLabel ? undefined : { features: [...free] };
  }
  if (columns.width !== width && !lacksLabel) return undefined;
  const shift = (j: number): number => (lacksLabel && j > labelPlace ? j - 1 : j);
  const label = lacksLabel ? undefined : labelPlace;
  const id = idPlace === undefined ? undefined : shift(idPlace);
  const others = new Set([label, id, ...otherPlaces.map(shift)]);
  return { features: [...free].filter((j) => !others.has(j)), label, id };
}

function* guessRoles(columns: Columns, free: Set<number>, job: ReadJob): Steps<Roles> {
  const { options, labelUse, training } = job;
  const ids = options.id === false ? [] : yield* guessIds(columns, free);
  for (const j of ids) free.delete(j);
  const seeksLabel = options.label === undefined && options.labels === undefined;
  const required = labelUse === 'required' && !training;
  const label = seeksLabel ? yield* guessLabel(columns, free, required) : undefined;
  free.delete(label ?? -1);
  // Wherever the labels come from, a column of them is no feature.
  if (!options.label && !columns.taken?.length)
    for (const j of yield* named(columns, free, labelName)) free.delete(j);
  if (job.labelsNamed)
    for (const j of placesOf(job.labelsNamed, columns.names ?? [])) free.delete(j);
  return { features: [...free], label, id: ids.at(0) };
}

export function* assignRoles(columns: Columns, job: ReadJob): Steps<Roles> {
  const { options, notes, reading } = job;
  const { names, kinds, width } = columns;
  const free = yield* placeSet(width, (j) => kinds[j] !== 'blank');
  const [label, id] = (['label', 'id'] as const).map((role) => {
    const wanted = options[role];
    return wanted === undefined || wanted === false ? undefined : findColumn(wanted, role, columns);
  });
  const ignored = (options.ignore ?? []).map((name) => findColumn(name, 'ignore', columns));
  for (const j of [label, id, ...ignored, ...(columns.taken ?? [])]) free.delete(j ?? -1);

  const found =
    (yield* trainedRoles(columns, free, job)) ??
    (yield* guessRoles(columns, yield* placeSet(width, (j) => free.has(j)), job));
  const hasOwnLabel = options.label !== false && options.labels === undefined;
  const roles = {
    features: found.features,
    label: label ?? (hasOwnLabel ? found.label : undefined),
    id: id ?? (options.id === false ? undefined : found.id),
  };
  if (roles.label !== undefined && label === undefined && job.labelUse !== 'unused')
    notes.push(`The labels are in ${columnTitle(columns, roles.label)}.`);
  if (roles.id !== undefined && id === undefined)
    notes.push(`The rows are named by ${columnTitle(columns, roles.id)}.`);
  const isUsed = new Uint8Array(width);
  for (const j of roles.features.concat(roles.label ?? [], roles.id ?? [])) isUsed[j] = 1;
  const otherPlaces = [...(yield* placeSet(width, (j) => !isUsed[j]))];
  const unused = otherPlaces.filter((j) => free.has(j)).map((j) => names?.[j] || j + 1);
  if (unused.length > 0) notes.push(`Not used as features: ${listNames(unused)}.`);

  Object.assign(reading, {
    width,
    labelPlace: roles.label,
    idPlace: roles.id,
    labelName: names?.[roles.label ?? -1],
    idName: names?.[roles.id ?? -1],
    otherPlaces,
  });
  return roles;
}
