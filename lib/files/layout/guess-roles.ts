// The id, the label and the column of texts, where no option names them.
import { listNames } from '../../core/printable.js';
import type { Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import { placeOf } from './choose-columns.js';
import { isNumberedLikeSample } from './class-header.js';
import { columnTitle, named, namesAt, placeSet } from './columns.js';
import { findLabels, type LabelCandidate } from './label-rules.js';
import {
  categoryName,
  idName,
  isNamedAsLabel,
  labelListName,
  labelName,
  likelyIdName,
  mayNameMeasurement,
  remarkName,
  subjectName,
  textName,
} from './names.js';
import type { Columns } from './table-shape.js';
import { holdsLabelLists } from './vector-columns.js';

const nameAt = ({ names }: Columns, place: number): string => names?.[place] ?? '';

/** The columns that look like ids, the best first. */
export function* guessIds(columns: Columns, free: Set<number>): Steps<number[]> {
  const places = [...free];
  const [first, last] = [places.at(0), places.at(-1)];
  const index = columns.declared?.index?.filter((j) => free.has(j)) ?? [];
  const sure = (yield* named(columns, free, idName)).filter(
    (j) => !labelName.test(nameAt(columns, j)),
  );
  const likely = (yield* named(columns, free, likelyIdName)).filter(
    (j) => columns.traits(j).distinct,
  );
  // A name such as 10052.1246453 is no whole number.
  const namesSamples = (j: number): boolean =>
    j === first && columns.traits(j).distinct && subjectName.test(nameAt(columns, j));
  const ids = new Set(
    [...sure, ...likely].filter((j) => columns.traits(j).discrete || namesSamples(j)),
  );
  const isLabel = (j: number): boolean =>
    isNamedAsLabel(nameAt(columns, j)) || holdsLabelLists(columns, j);
  for (const j of [first, last])
    if (j !== undefined && free.size > 1 && columns.traits(j).isRowCounter && !isLabel(j))
      ids.add(j);
  const texts = places.filter((j) => columns.kinds[j] === 'text');
  const unique = texts.find(
    (j) => !isLabel(j) && columns.traits(j).distinct && !columns.traits(j).hasUnits,
  );
  const hasText = texts.some((j) => ids.has(j) || index.includes(j));
  if (unique !== undefined && !hasText && (unique !== last || texts.length > 1)) ids.add(unique);
  // Names serve better as ids than row numbers do.
  const guessed = [...ids].sort(
    (a, b) => Number(texts.includes(b)) - Number(texts.includes(a)) || b - a,
  );
  // An index that has no name is what is left of the row numbers, so a column of ids outranks it.
  const isNamed = (j: number): boolean => !nameAt(columns, j).startsWith('__index_level_');
  const unrepeated = index.filter((j) => isNamed(j) && columns.traits(j).distinct);
  const stored = guessed.filter((j) => !index.includes(j));
  return [...new Set([...unrepeated, ...stored, ...index])];
}

/** A level of the index that is named as labels are or holds classes, if no other column could hold them. */
export function* labelInIndex(
  columns: Columns,
  free: Set<number>,
  { labelUse }: ReadJob,
): Steps<number | undefined> {
  const index = columns.declared?.index ?? [];
  const levels = index.filter((j) => free.has(j));
  const level =
    levels.find((j) => isNamedAsLabel(nameAt(columns, j))) ??
    levels.find((j) => labelUse === 'required' && index.length === 1 && holdsClasses(columns, j));
  if (level === undefined) return undefined;
  const others = yield* placeSet(columns.width, (j) => free.has(j) && !index.includes(j));
  if ((yield* named(columns, others, labelName)).length > 0) return undefined;
  if (labelName.test(nameAt(columns, level))) return level;
  const last = [...others].at(-1);
  const mayBeLabel = (j: number): boolean =>
    isNamedAsLabel(nameAt(columns, j)) ||
    holdsClasses(columns, j) ||
    (j === last && columns.traits(j).grouped);
  return [...others].some(mayBeLabel) ? undefined : level;
}

/** Text in a few recurring values, which is neither remarks nor the samples' origin. */
export function holdsClasses(columns: Columns, place: number): boolean {
  if (columns.kinds[place] !== 'text') return false;
  const { grouped, isScanty } = columns.traits(place);
  const name = nameAt(columns, place);
  return grouped && !isScanty && !remarkName.test(name) && !subjectName.test(name);
}

/** In a format that has its label last, a numeric column named "label" is only a word's count. */
export function isMereWord(columns: Columns, place: number): boolean {
  const { labelLast, kinds, width } = columns;
  if (!labelLast || kinds[place] === 'text') return false;
  return !columns.traits(place).grouped && columns.traits(width - 1).grouped;
}

function mayBeAnyCategory(columns: Columns, place: number): boolean {
  const name = nameAt(columns, place);
  return !holdsLabelLists(columns, place) && (!isNamedAsLabel(name) || categoryName.test(name));
}

/** The one column that is named as lists of labels are, if sets of labels are wanted. */
export function* guessTags(
  columns: Columns,
  free: Set<number>,
  { options }: ReadJob,
): Steps<number | undefined> {
  if (!options.multiLabel || options.label !== undefined || options.labels) return undefined;
  const holdsTags = (j: number): boolean =>
    columns.kinds[j] === 'text' && labelListName.test(nameAt(columns, j));
  const found = yield* placeSet(
    columns.width,
    (j) =>
      free.has(j) &&
      (holdsTags(j) || holdsLabelLists(columns, j) || labelName.test(nameAt(columns, j))),
  );
  return found.size === 1 ? [...found].find(holdsTags) : undefined;
}

export function* guessLabel(
  columns: Columns,
  free: Set<number>,
  job: ReadJob,
): Steps<number | undefined> {
  const places = [...free];
  const singles = columns.vectors ? places.filter((j) => !columns.vectors?.has(j)) : places;
  const [first, last] = [singles[0], singles[singles.length - 1]];
  const appended = columns.declared?.appended ?? [];
  const lastOwn = singles.findLast((j) => !appended.includes(j));
  const isNamedNumbers = (j: number): boolean =>
    columns.kinds[j] === 'number' && mayNameMeasurement(nameAt(columns, j));
  const isCoordinate = (j: number): boolean =>
    /^y$/i.test(nameAt(columns, j)) &&
    singles.length > 2 &&
    singles.some((other) => /^x$/i.test(nameAt(columns, other)));
  const namedNumbers = job.options.measurement ? singles.filter(isNamedNumbers) : [];
  const candidateAt = (j: number): LabelCandidate => ({
    name: nameAt(columns, j),
    isFirst: j === first && j !== last,
    isLast: j === last || (j === lastOwn && columns.traits(j).grouped),
    holdsLists: () => holdsLabelLists(columns, j),
    isText: () => columns.kinds[j] === 'text' && !remarkName.test(nameAt(columns, j)),
    isGrouped: () => columns.traits(j).grouped,
    holdsClasses: () => holdsClasses(columns, j),
    isMereWord: () => isMereWord(columns, j),
    isCoordinate: () => isCoordinate(j),
    standsOut: () => namedNumbers.length === 1 && namedNumbers[0] === j && !job.training,
  });
  const required = job.labelUse === 'required' && !job.training;
  const circumstances = {
    search: 'columns',
    required,
    labelLast: columns.labelLast,
    multiLabel: job.options.multiLabel,
    measurement: job.options.measurement,
  } as const;
  const { found, isSure } = yield* findLabels(places, candidateAt, circumstances);
  if (found.length === 0) return undefined;
  if (found.some((j) => columns.kinds[j] === 'number' && isNumberedLikeSample(columns, j)))
    throw badFile(
      columns.file,
      `no column holds labels, and ${columnTitle(columns, last)} is named like the others. If each column is a sample, pass ${option('transpose', true)} and a file of ${option('labels')}. Otherwise name the column of classes with ${option('label')}, or pass ${option('label', false)}.`,
    );
  const takesCategories = job.options.fields?.takesAll === true;
  // Where categories are features, being one says little, and a last column of a few values is as likely.
  const isDoubtful =
    takesCategories &&
    found.length === 1 &&
    found[0] !== last &&
    mayBeAnyCategory(columns, found[0]) &&
    columns.traits(last).grouped;
  if (!isSure || isDoubtful) {
    const titles = (isDoubtful ? [...found, last] : found)
      .slice(0, 4)
      .map((j) => columnTitle(columns, j));
    const more = found.length > 4 ? `, or ${found.length - 4} more` : '';
    throw badFile(
      columns.file,
      `the label could be in ${titles.join(' or ')}${more}. Name it with ${option('label')}, and other columns that are not features with ${option('ignore')}.`,
    );
  }
  const rivals = places.filter(
    (j) =>
      j !== found[0] &&
      (isNamedAsLabel(nameAt(columns, j)) || (!takesCategories && holdsClasses(columns, j))),
  );
  if (rivals.length > 0 && job.labelUse !== 'unused' && !job.options.measurement)
    job.notes.push(otherLabels(namesAt(columns, rivals)));
  return found[0];
}

export function otherLabels(names: readonly unknown[]): string {
  return `The labels could also be in ${listNames(names)}. To choose, pass ${option('label')}.`;
}

function trainedTextColumn(
  columns: Columns,
  free: Set<number>,
  { training }: ReadJob,
): number | undefined {
  const { textName: name, textPlace, width } = training?.layout ?? {};
  const byName = placeOf(name, columns.names);
  const byPlace = !columns.names && columns.width === width ? textPlace : undefined;
  const place = byName ?? byPlace;
  return place !== undefined && free.has(place) ? place : undefined;
}

/** Whether a column of numbers is left to be a feature, once the ids and the label are taken. */
function* hasNumericFeature(
  columns: Columns,
  free: Set<number>,
  { options }: ReadJob,
): Steps<boolean> {
  const numeric = [...free].filter((j) => columns.kinds[j] === 'number');
  if (numeric.length > 4) return true;
  const ids = options.id === false ? [] : yield* guessIds(columns, free);
  const isTaken = (j: number): boolean => ids.includes(j) || j === columns.declared?.label;
  const left = numeric.filter((j) => !isTaken(j) && !labelName.test(nameAt(columns, j)));
  if (left.length !== 1) return left.length > 1;
  const seeksLabel = options.label === undefined && options.labels === undefined;
  const hasLabel = (j: number): boolean =>
    j !== left[0] && (isNamedAsLabel(nameAt(columns, j)) || holdsClasses(columns, j));
  const { discrete, distinct } = columns.traits(left[0]);
  return !seeksLabel || [...free].some(hasLabel) || !discrete || distinct;
}

/** The column of sentences, in a table that has no numbers to learn from or is for a model of texts. */
export function* guessText(
  columns: Columns,
  free: Set<number>,
  job: ReadJob,
): Steps<number | undefined> {
  const { training, options, notes } = job;
  if (training ? !training.texts : options.features) return undefined;
  const trained = trainedTextColumn(columns, free, job);
  if (trained !== undefined) return trained;
  const worded = [...free].filter((j) => columns.kinds[j] === 'text');
  const isNamed = (j: number): boolean => textName.test(nameAt(columns, j));
  const isLabel = (j: number): boolean =>
    isNamedAsLabel(nameAt(columns, j)) || holdsLabelLists(columns, j);
  const sentences = worded.filter(
    (j) => isNamed(j) || (columns.traits(j).hasSentences && !isLabel(j)),
  );
  // For a model of texts, single words will do, unless they are only the ids of a table of numbers.
  const takesWords =
    training && sentences.length === 0 && !(yield* hasNumericFeature(columns, free, job));
  const found = takesWords ? worded.filter((j) => !isLabel(j)) : sentences;
  if (found.length === 0 && training)
    throw badFile(
      columns.file,
      `the model takes texts, and no column has any. Name it with ${option('text')}.`,
    );
  if (found.length === 0 || (!training && (yield* hasNumericFeature(columns, free, job))))
    return undefined;
  const lengthOf = (j: number): number =>
    columns.cellsOf(j).reduce((sum, cell) => sum + cell.length, 0);
  const [best, ...others] = found.sort(
    (a, b) => Number(isNamed(b)) - Number(isNamed(a)) || lengthOf(b) - lengthOf(a),
  );
  const choice =
    others.length > 0 ? ` For ${listNames(namesAt(columns, others))}, pass ${option('text')}.` : '';
  notes.push(`The texts are in ${columnTitle(columns, best)}.${choice}`);
  return best;
}
