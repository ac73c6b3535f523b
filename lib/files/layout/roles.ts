// Decides which columns are features, the label and the id, for tables and ARFF files alike.
import { eachIndex, type Steps } from '../../core/steps.js';
import type { ReadJob } from '../read-job.js';
import { badFile, listNames, option } from '../file-errors.js';
import { type Columns, columnTitle } from './columns.js';
import { findLabels } from './find-labels.js';
import type { Candidate } from './label-rules.js';
import type { Layout } from './layout.js';
import { findColumn, idName, labelName, likelyIdName, likelyLabelName, placesOf } from './names.js';

export interface Roles {
  features: number[];
  label?: number;
  id?: number;
  groups?: number;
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
    if (j !== undefined && free.size > 1 && columns.traits(j).isRowCounter && !isLabel(j))
      ids.add(j);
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
  const candidateAt = (j: number): Candidate => ({
    name: columns.names?.[j] ?? '',
    isFirst: j === first,
    isLast: j === last,
    isText: () => columns.kinds[j] === 'text',
    isGrouped: () => columns.traits(j).grouped,
  });
  const circumstances = { search: 'columns', required, labelLast: columns.labelLast } as const;
  const { found, isSure } = yield* findLabels(places, candidateAt, circumstances);
  if (isSure || found.length === 0) return found.at(0);
  const titles = found.slice(0, 4).map((j) => columnTitle(columns, j));
  throw badFile(
    columns.file,
    `the label could be in ${titles.join(' or ')}. Name it with ${option('label')}, and other columns that are not features with ${option('ignore')}.`,
  );
}

function* byTrainedNames(
  columns: Columns,
  free: Set<number>,
  { training }: ReadJob,
): Steps<Roles | undefined> {
  const { names } = columns;
  if (!names || !training?.featureNames) return undefined;
  const { featureNames, layout } = training;
  const wanted = new Set(featureNames);
  const features = [...free].filter((j) => wanted.has(names[j]));
  const others = new Set([...free].filter((j) => !wanted.has(names[j])));
  const find = (name?: string): number | undefined =>
    name === undefined ? undefined : placesOf(name, names).find((j) => others.has(j));
  const label = find(layout.labelName) ?? (yield* named(columns, others, labelName)).at(0);
  others.delete(label ?? -1);
  return {
    features,
    label,
    id: find(layout.idName) ?? (yield* guessIds(columns, others)).at(0),
  };
}

function* byTrainedPlaces(
  columns: Columns,
  free: Set<number>,
  { training }: ReadJob,
): Steps<Roles | undefined> {
  if (!training) return undefined;
  const { names } = columns;
  const { cols, layout } = training;
  const { width, labelPlace, idPlace, otherPlaces = [] } = layout;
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

function* byGuessing(columns: Columns, open: Set<number>, job: ReadJob): Steps<Roles> {
  const free = yield* placeSet(columns.width, (j) => open.has(j));
  const { options, labelUse, training } = job;
  const ids = options.id === false ? [] : yield* guessIds(columns, free);
  for (const j of ids) free.delete(j);
  const seeksLabel = options.label === undefined && options.labels === undefined;
  const required = ['required', 'preferred'].includes(labelUse) && !training;
  const label = seeksLabel ? yield* guessLabel(columns, free, required) : undefined;
  free.delete(label ?? -1);
  // Wherever the labels come from, a column of them is no feature.
  if (!options.label && !columns.taken?.length)
    for (const j of yield* named(columns, free, labelName)) free.delete(j);
  if (job.labelsNamed)
    for (const j of placesOf(job.labelsNamed, columns.names ?? [])) free.delete(j);
  return { features: [...free], label, id: ids.at(0) };
}

/** Gives the roles of the columns that no option names, or undefined to leave it to the next. */
type RoleRule = (columns: Columns, free: Set<number>, job: ReadJob) => Steps<Roles | undefined>;

const roleRules: readonly RoleRule[] = [byTrainedNames, byTrainedPlaces, byGuessing];

/** `rowsAre` is what the file has one of in each row. */
export function* assignRoles(
  columns: Columns,
  job: ReadJob,
  rowsAre: 'rows' | 'features' = 'rows',
): Steps<Roles & { layout: Layout }> {
  const { options, notes } = job;
  const { names, kinds, width } = columns;
  const free = yield* placeSet(width, (j) => kinds[j] !== 'blank');
  const [label, id, groups] = (['label', 'id', 'groups'] as const).map((role) => {
    const wanted = options[role];
    return wanted === undefined || wanted === false ? undefined : findColumn(wanted, role, columns);
  });
  const ignored = (options.ignore ?? []).map((name) => findColumn(name, 'ignore', columns));
  for (const j of [label, id, groups, ...ignored, ...(columns.taken ?? [])]) free.delete(j ?? -1);

  let found: Roles | undefined;
  for (const rule of roleRules) found ??= yield* rule(columns, free, job);
  found ??= { features: [...free] };
  const hasOwnLabel = options.label !== false && options.labels === undefined;
  const roles = {
    features: found.features,
    label: label ?? (hasOwnLabel ? found.label : undefined),
    id:
      id ??
      (options.id === false
        ? undefined
        : (found.id ?? (idName.test(names?.[groups ?? -1] ?? '') ? groups : undefined))),
    groups,
  };
  if (roles.label !== undefined && label === undefined && job.labelUse !== 'unused')
    notes.push(`The labels are in ${columnTitle(columns, roles.label)}.`);
  if (roles.id !== undefined && id === undefined)
    notes.push(`The ${rowsAre} are named by ${columnTitle(columns, roles.id)}.`);
  const isUsed = new Uint8Array(width);
  for (const j of roles.features.concat(roles.label ?? [], roles.id ?? [])) isUsed[j] = 1;
  const otherPlaces = [...(yield* placeSet(width, (j) => !isUsed[j]))];
  const unused = otherPlaces.filter((j) => free.has(j)).map((j) => names?.[j] || j + 1);
  if (unused.length > 0) notes.push(`Not used as features: ${listNames(unused)}.`);

  const layout = {
    width,
    labelPlace: roles.label,
    idPlace: roles.id,
    labelName: names?.[roles.label ?? -1],
    idName: names?.[roles.id ?? -1],
    otherPlaces,
  };
  return { ...roles, layout };
}
