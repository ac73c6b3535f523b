// Decides which columns of a transposed table are samples, and which one names the features.
import { describe } from '../../core/errors.js';
import { listNames } from '../../core/printable.js';
import type { Steps } from '../../core/steps.js';
import { option } from '../file-errors.js';
import type { ReadJob } from '../read-job.js';
import type { ColumnName } from '../read-options.js';
import { findColumn, isPattern, matchColumns, nameMatcher, placeOf } from './choose-columns.js';
import { hasClassHeader, isUnderClass } from './class-header.js';
import { columnTitle, named, namesAt, placeSet } from './columns.js';
import { guessIds } from './guess-roles.js';
import type { Layout } from './layout.js';
import { annotationName, featureListName, geneSymbolName, idName, labelName } from './names.js';
import { featureListPlace, knownTableOf } from './orientation.js';
import type { Columns } from './table-shape.js';

/** The items of `features` and `ignore` that name no column, and so must name rows. */
export type RowChoices = Record<'features' | 'ignore', ColumnName[]>;

interface SampleColumns {
  samples: number[];
  /** The column of feature names. */
  id?: number;
  rowChoices: RowChoices;
  layout: Layout;
}

const controlName = /\d|blank|qc|pool|control|ctrl/i;

function* guessFeatureList(
  columns: Columns,
  free: Set<number>,
  job: ReadJob,
): Steps<number | undefined> {
  const { names, kinds, width, declared } = columns;
  const {
    idName: trainedName,
    idPlace,
    transpose,
    width: trainedWidth,
  } = job.training?.layout ?? {};
  const replayed = names
    ? placeOf(trainedName, names)
    : width === trainedWidth
      ? idPlace
      : undefined;
  const first = [...free].at(0) ?? -1;
  const known = [transpose ? replayed : undefined, featureListPlace(columns, job), declared?.id];
  const sure = known.find((j) => j !== undefined && free.has(j));
  if (sure !== undefined) return sure;
  if (knownTableOf(columns) && free.has(0)) return 0;
  const labelled = job.sheet?.labelledPlaces(names ?? []);
  const startsWithSample = isUnderClass(columns, 0);
  const isSample = (j: number): boolean =>
    labelled?.has(j) === true ||
    (kinds[j] === 'number' && hasClassHeader(columns) && (j > first || startsWithSample));
  const unlabelled = new Set([...free].filter((j) => !isSample(j)));
  // A text column that ends the table, such as the taxonomy, only describes the features.
  const guessed = (yield* guessIds(columns, unlabelled)).find(
    (j) => j < width - 1 || kinds[first] !== 'text',
  );
  const listsFeatures = (j: number): boolean =>
    featureListName.test(names?.[j] ?? '') || idName.test(names?.[j] ?? '');
  if (
    featureListName.test(names?.[first] ?? '') &&
    !(guessed !== undefined && listsFeatures(guessed))
  )
    return first;
  const isBeforeSamples =
    labelled?.has(first + 1) && !labelled.has(first) && !controlName.test(names?.[first] ?? '');
  const namesRows =
    kinds[first] === 'text' ||
    (isBeforeSamples && columns.traits(first).discrete) ||
    (hasClassHeader(columns) && !startsWithSample);
  return guessed ?? (namesRows ? first : undefined);
}

/** A pattern such as `LFQ intensity *`, if the names share their first words. */
function sharedPattern(names: string[]): string | undefined {
  let prefix = names.at(0) ?? '';
  for (const name of names) while (!name.startsWith(prefix)) prefix = prefix.slice(0, -1);
  const words = prefix.slice(0, prefix.lastIndexOf(' ') + 1);
  return words === '' || words.includes('*') ? undefined : `${words}*`;
}

/** The patterns that the samples' names follow, where no option gives them. */
function samplePatternsOf(
  columns: Columns,
  labelled: Set<number> | undefined,
  job: ReadJob,
): string[] {
  const { names = [] } = columns;
  const fitsSome = (pattern: string): boolean => names.some(nameMatcher(pattern));
  const trained = job.training?.layout.samplePatterns?.filter(fitsSome) ?? [];
  if (trained.length > 0) return trained;
  const known = knownTableOf(columns)?.samples;
  if (!known) return [];
  const pattern = labelled?.size
    ? sharedPattern([...labelled].map((j) => names[j]))
    : known.find(fitsSome);
  if (pattern === undefined) return [];
  job.notes.push(
    `The samples are the columns '${pattern}'. For others, pass ${option('features')}.`,
  );
  return [pattern];
}

/** The free columns that describe the features, and are no samples. */
function* findAnnotations(
  columns: Columns,
  free: Set<number>,
  labelled: Set<number> | undefined,
  job: ReadJob,
): Steps<Set<number>> {
  const { names, kinds, width, declared } = columns;
  if (declared?.countsSamples) return new Set(declared.notFeatures);
  const { otherNames, otherPlaces, transpose, width: trainedWidth } = job.training?.layout ?? {};
  const replayedNames = new Set(otherNames);
  const replayedPlaces = transpose && !names && width === trainedWidth ? otherPlaces : undefined;
  const known = new Set([
    ...(declared?.notFeatures ?? []),
    ...(replayedPlaces ?? []),
    ...(yield* named(columns, free, annotationName)),
    ...(hasClassHeader(columns) ? [] : yield* named(columns, free, labelName)),
  ]);
  const firstSample = [...(labelled ?? [])].at(0) ?? 0;
  const describes = (j: number): boolean => {
    const name = names?.[j] ?? '';
    if (kinds[j] === 'text') return !columns.traits(j).hasUnits || labelled !== undefined;
    return known.has(j) || replayedNames.has(name) || (j < firstSample && !controlName.test(name));
  };
  return yield* placeSet(width, (j) => free.has(j) && !labelled?.has(j) && describes(j));
}

export function* findSampleColumns(columns: Columns, job: ReadJob): Steps<SampleColumns> {
  const { options, notes } = job;
  const { names, kinds, width } = columns;
  const free = yield* placeSet(width, (j) => kinds[j] !== 'blank');
  const given = options.id ? findColumn(options.id, 'id', columns, notes) : undefined;
  const rowNames = new Set(columns.cellsOf(given ?? 0));
  const rowChoices: RowChoices = { features: [], ignore: [] };
  const [chosen, ignored] = (['features', 'ignore'] as const).map((role) =>
    (options[role] ?? []).flatMap((item) => {
      // Genes can be named by numbers.
      const isRow = role === 'features' && typeof item === 'string' && rowNames.has(item);
      const matched = isRow ? [] : matchColumns(item, columns, notes);
      // The corner heads the rows' names, so `g*` means the genes and not the column "gene".
      const places = isPattern(item) && matched.every((j) => j === (given ?? 0)) ? [] : matched;
      if (places.length === 0) rowChoices[role].push(item);
      return places;
    }),
  );
  for (const j of ignored) free.delete(j);
  const id = options.id === undefined ? yield* guessFeatureList(columns, free, job) : given;
  free.delete(id ?? -1);
  if (id !== undefined && given === undefined)
    notes.push(`The features are named by ${columnTitle(columns, id)}.`);

  const labelled = job.sheet?.labelledPlaces(names ?? []);
  const samplePatterns =
    chosen.length > 0
      ? (options.features ?? [])
          .filter(isPattern)
          .filter((item) => !rowChoices.features.includes(item))
      : samplePatternsOf(columns, labelled, job);
  const matchers = samplePatterns.map(nameMatcher);
  const chosenSet = new Set(chosen);
  const isWanted = (j: number): boolean =>
    chosen.length > 0
      ? chosenSet.has(j)
      : matchers.length === 0 || matchers.some((fits) => fits(names?.[j] ?? ''));
  const annotations = yield* findAnnotations(columns, free, labelled, job);
  const isSample = (j: number): boolean =>
    free.has(j) &&
    isWanted(j) &&
    (!annotations.has(j) || (chosenSet.has(j) && kinds[j] === 'number'));
  const samples = [...(yield* placeSet(width, isSample))];
  const otherPlaces = [...(yield* placeSet(width, (j) => j !== id && !isSample(j)))];
  const leftOut = otherPlaces.filter((j) => free.has(j) && isWanted(j));
  if (leftOut.length > 0)
    notes.push(
      `These columns are not samples, and were left out: ${listNames([...new Set(namesAt(columns, leftOut))])}.`,
    );
  const symbols = leftOut.map((j) => names?.[j] ?? '').find((name) => geneSymbolName.test(name));
  if (symbols !== undefined && !job.training && job.options.id === undefined)
    notes.push(`To name the features by ${describe(symbols)}, pass it as ${option('id')}.`);
  const otherNames =
    names && [...new Set(otherPlaces.map((j) => names[j]))].filter((name) => name !== '');
  const layout = {
    transpose: true,
    width,
    idPlace: id,
    idName: names?.[id ?? -1],
    otherPlaces,
    otherNames,
    samplePatterns: samplePatterns.length > 0 ? samplePatterns : undefined,
  };
  return { samples, id, rowChoices, layout };
}
