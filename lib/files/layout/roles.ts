// Decides what each column is for, in a table or an ARFF file that has a sample a row.
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import { type ReadJob, wantsRecords } from '../read-job.js';
import { findColumn, findColumns, placesOf } from './choose-columns.js';
import { columnTitle, named, nameOrNumber, placeSet } from './columns.js';
import {
  evidentFields,
  namedFields,
  requireDistinctNames,
  trainingFields,
} from './field-columns.js';
import {
  guessIds,
  guessLabel,
  guessTags,
  guessText,
  isMereWord,
  labelInIndex,
} from './guess-roles.js';
import type { Layout } from './layout.js';
import { noteLeftOut } from './left-out.js';
import { matchFields } from './match-fields.js';
import { idName, joinedIdName, labelName, subjectName } from './names.js';
import { pairNames } from '../../predict/names/pair-names.js';
import type { Columns, Roles } from './table-shape.js';
import { countFeatures } from './vector-columns.js';

/** Gives the roles of the `free` columns, which no option names; or undefined, to leave it to the next. */
type RoleRule = (columns: Columns, free: Set<number>, job: ReadJob) => Steps<Roles | undefined>;

function* byTrainedNames(
  columns: Columns,
  free: Set<number>,
  { training }: ReadJob,
): Steps<Roles | undefined> {
  const { names } = columns;
  if (!names || !training || !(training.texts ?? training.featureNames)) return undefined;
  const { featureNames = [], layout } = training;
  const nameOf = (j: number): string => {
    const name = training.fields ? nameOrNumber(columns, j) : names[j];
    return columns.vectors?.has(j) && !training.fields?.has(name) ? `${name}[0]` : name;
  };
  const { partners } = pairNames([...free].map(nameOf), featureNames);
  const features = [...free].filter((j) => partners.has(nameOf(j)));
  const others = new Set([...free].filter((j) => !partners.has(nameOf(j))));
  const find = (name?: string): number | undefined =>
    name === undefined ? undefined : placesOf(name, names).find((j) => others.has(j));
  others.delete(find(layout.weightsName) ?? -1);
  const label = find(layout.labelName) ?? (yield* named(columns, others, labelName)).at(0);
  others.delete(label ?? -1);
  return { features, label, id: find(layout.idName) ?? (yield* guessIds(columns, others)).at(0) };
}

/** The places of the training file's columns that a file lacks: its labels, its weights, both or neither. */
function lackedPlaces(
  { file, width }: Columns,
  layout: Layout,
  { labelUse, options }: ReadJob,
): number[] | undefined {
  const { labelPlace, weightsPlace } = layout;
  const optional = [labelPlace, weightsPlace].filter((place) => place !== undefined);
  const count = (layout.width ?? NaN) - width;
  if (count === 0) return [];
  if (count === optional.length) return optional;
  if (count !== 1 || labelPlace === undefined || weightsPlace === undefined) return undefined;
  if ((labelUse === 'required' || options.label) && !options.labels) return [weightsPlace];
  if (options.weights !== undefined || Math.abs(labelPlace - weightsPlace) === 1)
    return [labelPlace];
  throw badFile(
    file,
    `it has one column fewer than the training file, and no names to tell whether the labels or the weights are gone. Give the number of the one that is there with ${option('label')} or ${option('weights')}.`,
  );
}

function* byTrainedPlaces(
  columns: Columns,
  free: Set<number>,
  job: ReadJob,
): Steps<Roles | undefined> {
  const { training } = job;
  if (!training) return undefined;
  const { names } = columns;
  const { cols, layout } = training;
  const { labelPlace, idPlace, otherPlaces = [] } = layout;
  if (countFeatures(columns, free) === cols) {
    // One column short of the training file: make sure that it is not a feature that is missing.
    const holdsLabel = names && (yield* named(columns, free, labelName)).length > 0;
    return holdsLabel ? undefined : { features: [...free] };
  }
  // The places of a transposed file's columns say nothing about these.
  const lacked = layout.transpose === true ? undefined : lackedPlaces(columns, layout, job);
  if (!lacked) return undefined;
  const shift = (j?: number): number | undefined =>
    j === undefined || lacked.includes(j)
      ? undefined
      : j - lacked.filter((place) => place < j).length;
  const [label, id] = [labelPlace, idPlace].map(shift);
  const others = new Set([label, id, ...otherPlaces.map(shift)]);
  return { features: [...free].filter((j) => !others.has(j)), label, id };
}

function* byGuessing(columns: Columns, open: Set<number>, job: ReadJob): Steps<Roles> {
  const { options } = job;
  const { kinds, names = [], declared } = columns;
  const chosen =
    options.features && new Set(findColumns(options.features, 'features', columns, job.notes));
  // A column of numbers that was asked for as a feature is not taken for anything else.
  const isFeature = (j: number): boolean =>
    chosen?.has(j) === true && kinds[j] === 'number' && !labelName.test(names[j] ?? '');
  const free = yield* placeSet(columns.width, (j) => open.has(j) && !isFeature(j));
  const seeksLabel = options.label === undefined && options.labels === undefined;
  // Beside another label, a column of class numbers may be a feature.
  if (!options.label || !declared?.classNames) free.delete(declared?.label ?? -1);
  const inIndex = seeksLabel ? yield* labelInIndex(columns, free, job) : undefined;
  free.delete(inIndex ?? -1);
  const ids = options.id === false ? [] : yield* guessIds(columns, free);
  for (const j of [...ids, ...(declared?.index ?? [])]) free.delete(j);
  const label = seeksLabel
    ? (declared?.label ?? inIndex ?? (yield* guessLabel(columns, free, job)))
    : undefined;
  free.delete(label ?? -1);
  // Wherever the labels come from, a column of them is no feature.
  if (!options.label && !columns.taken?.length)
    for (const j of yield* named(columns, free, labelName))
      if (!isMereWord(columns, j)) free.delete(j);
  if (job.labelsNamed) for (const j of placesOf(job.labelsNamed, names)) free.delete(j);
  for (const j of declared?.notFeatures ?? []) free.delete(j);
  // These are ids even if they repeat. The index that pandas writes has no name.
  const subject = [
    ...(yield* named(columns, free, subjectName)),
    ...(names[0] === '' ? [0] : []),
  ].find((j) => free.has(j) && kinds[j] === 'text');
  // Numbers with units stay, to be refused with their remedy: leaving them out would lose data.
  const holdsNumbers = (j: number): boolean =>
    kinds[j] !== 'text' || columns.traits(j).hasUnits === true;
  const holdsIds = (j: number): boolean =>
    j === subject || (joinedIdName.test(names[j] ?? '') && columns.traits(j).discrete);
  const mayBeFeature = (j: number): boolean =>
    options.fields?.takesAll ? !holdsIds(j) : holdsNumbers(j);
  const features: number[] = [];
  yield* eachIndex(columns.width, 32, (j) => {
    const isLeft = free.has(j) && mayBeFeature(j) && (chosen?.has(j) ?? true);
    if (isLeft || (isFeature(j) && open.has(j))) features.push(j);
  });
  yield;
  // Records often have the ids of other things too, such as a ticket's customer.
  const ownId = options.fields && ids.find((j) => columns.traits(j).distinct);
  return { features, label, id: ownId ?? ids.at(0) ?? subject };
}

const roleRules: readonly RoleRule[] = [byTrainedNames, byTrainedPlaces, byGuessing];

export function* assignRoles(columns: Columns, job: ReadJob): Steps<Roles & { layout: Layout }> {
  const { options, notes } = job;
  const { names, kinds, width } = columns;
  const free = yield* placeSet(width, (j) => kinds[j] !== 'blank');
  const [givenLabel, givenId, groups, weights, givenText] = (
    ['label', 'id', 'groups', 'weights', 'text'] as const
  ).map((role) => {
    const wanted = options[role];
    return wanted === undefined || wanted === false
      ? undefined
      : findColumn(wanted, role, columns, notes);
  });
  if (weights !== undefined && weights === givenLabel)
    throw badFile(
      columns.file,
      `${columnTitle(columns, weights)} cannot hold both the labels and the weights. Name another with ${option('weights')}.`,
    );
  // Where a sample sheet gives the weights, a copy of them here is no feature either.
  const copiedWeights = job.weightsNamed && names ? placesOf(job.weightsNamed, names) : [];
  const ignored = findColumns(options.ignore ?? [], 'ignore', columns, notes);
  const taken = new Set([
    givenLabel,
    givenId,
    groups,
    weights,
    ...copiedWeights,
    ...ignored,
    ...(columns.taken ?? []),
  ]);
  const claims = namedFields(columns, (j) => taken.has(j), job);
  for (const j of [...taken, givenText, ...claims.keys()]) free.delete(j ?? -1);
  const tags = job.training ? undefined : yield* guessTags(columns, free, job);
  free.delete(tags ?? -1);
  const label = givenLabel ?? tags;
  const key =
    options.id === undefined ? job.sheet?.findKeyColumn(columns, free, groups) : undefined;
  free.delete(key ?? -1);
  const text = wantsRecords(job)
    ? undefined
    : (givenText ?? (yield* guessText(columns, free, job)));
  free.delete(text ?? -1);
  for (const [j, kind] of evidentFields(columns, free, job)) {
    claims.set(j, kind);
    free.delete(j);
  }

  let found: Roles | undefined;
  const rest = tags === undefined ? job : { ...job, options: { ...options, label: tags + 1 } };
  for (const rule of roleRules) found ??= yield* rule(columns, free, rest);
  const features = text === undefined ? (found?.features ?? []) : [];
  const fields = job.training?.fields
    ? matchFields(columns, features, job.training, job)
    : options.fields && trainingFields(columns, features, claims);
  if (fields) requireDistinctNames(columns.file, fields);
  const numeric = fields?.filter(({ kind }) => kind === 'number').map(({ place }) => place);
  const hasOwnLabel = options.label !== false && options.labels === undefined;
  const groupsAreIds = [idName, subjectName].some((name) => name.test(names?.[groups ?? -1] ?? ''));
  const guessedId = key ?? found?.id ?? (groupsAreIds ? groups : undefined);
  const roles = {
    features: numeric ? [...new Set(numeric)] : features,
    fields,
    label: label ?? (hasOwnLabel ? found?.label : undefined),
    id: givenId ?? (options.id === false ? undefined : guessedId),
    groups,
    weights,
    text,
  };
  if (roles.label !== undefined && givenLabel === undefined && job.labelUse !== 'unused')
    notes.push(
      `The ${options.measurement ? 'targets' : 'labels'} are in ${columnTitle(columns, roles.label)}.`,
    );
  if (roles.id !== undefined && givenId === undefined)
    notes.push(`The rows are named by ${columnTitle(columns, roles.id)}.`);
  const isUsed = new Uint8Array(width);
  for (const j of roles.features.concat(roles.label ?? [], roles.id ?? [], text ?? []))
    isUsed[j] = 1;
  for (const { place } of fields ?? []) isUsed[place] = 1;
  const otherPlaces = [...(yield* placeSet(width, (j) => !isUsed[j]))];
  noteLeftOut(
    columns,
    otherPlaces.filter((j) => free.has(j)),
    roles,
    job,
  );

  const layout = {
    width,
    labelPlace: roles.label,
    idPlace: roles.id,
    textPlace: text,
    weightsPlace: weights,
    weightsName: names?.[weights ?? -1],
    labelName: names?.[roles.label ?? -1],
    idName: names?.[roles.id ?? -1],
    textName: names?.[text ?? -1],
    otherPlaces,
    ...(fields && { fieldNames: fields.map(({ name }) => name), numberedFields: !names }),
  };
  return { ...roles, layout };
}
