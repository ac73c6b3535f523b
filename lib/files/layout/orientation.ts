// Whether a table has a sample a row, or is transposed: the first rule with an answer decides.
import { describe } from '../../core/errors.js';
import { option } from '../file-errors.js';
import { type ReadJob, wantsRecords } from '../read-job.js';
import { placesOf } from './choose-columns.js';
import { classesInHeader, classRowIn, isUnderClass } from './class-header.js';
import { holdsClasses } from './guess-roles.js';
import { annotationName, featureListName, isNamedAsLabel } from './names.js';
import { pairIds, pairNames } from '../../predict/names/pair-names.js';
import type { Columns } from './table-shape.js';

interface OrientationRule {
  name: string;
  isTransposed(columns: Columns, job: ReadJob): boolean | undefined;
  /** The note, for a rule that infers a transposed table. It ends without a stop. */
  evidence?(columns: Columns, job: ReadJob): string;
}

// Columns that describe the features come first or last, and are few.
const mostNameColumns = 12;

/** The column that lists a model's features, if one does. */
export function featureListPlace(
  columns: Columns,
  { training, options }: ReadJob,
): number | undefined {
  const known = training?.featureNames;
  if (!known) return undefined;
  // Measurements can round to a model's numeric names by chance.
  const pair = options.transpose ? pairNames : pairIds;
  const places = [...columns.kinds.keys()].filter((j) => j === 0 || columns.kinds[j] === 'text');
  return places.slice(0, mostNameColumns).find((j) => {
    const cells = columns.cellsOf(j);
    return pair(cells, known).partners.size > Math.min(cells.length, known.length) / 2;
  });
}

function hasFeaturesAcross({ names = [] }: Columns, { training }: ReadJob): boolean {
  const known = training?.featureNames;
  return known !== undefined && pairNames(names, known).partners.size > new Set(known).size / 2;
}

/** Programs whose tables are known by their first columns. */
const knownTables = [
  { tool: 'featureCounts', start: 'Geneid,Chr,Start,End,Strand,Length' },
  {
    tool: 'MaxQuant',
    start: 'Protein IDs,Majority protein IDs',
    samples: ['LFQ intensity *', 'Intensity *'],
  },
];

export function knownTableOf({ names = [] }: Columns): (typeof knownTables)[number] | undefined {
  const head = names.slice(0, mostNameColumns).join();
  return knownTables.find(({ start }) => head.startsWith(start));
}

// More classes than this, in a last column under no telling name, are likelier a sample's counts.
const mostUnnamedClasses = 10;

function hasLabelColumn(columns: Columns, { options }: ReadJob): boolean {
  const { names = [], width } = columns;
  const { label, labels } = options;
  if (label && !labels)
    return (
      typeof label === 'number' ||
      placesOf(label, names).some((j) => j > 0) ||
      /^#?-?\d+$/.test(label)
    );
  // Beside a header that is all classes, a column of recurring words only describes the features.
  const classes = classesInHeader(columns);
  const isAllClasses =
    classes === names &&
    [...new Set(names)].every((name) => {
      const j = names.indexOf(name);
      return j === 0 || columns.kinds[j] !== 'number' || isUnderClass(columns, j);
    });
  const recurs = (j: number): boolean => !isAllClasses && holdsClasses(columns, j);
  const isLabel = (name: string, j: number): boolean =>
    j > 0
      ? isNamedAsLabel(name) || (recurs(j) && !annotationName.test(name))
      : recurs(j) && !columns.traits(j).distinct;
  const classesIn = (j: number): number =>
    columns.traits(j).grouped ? new Set(columns.cellsOf(j)).size : Infinity;
  const endsInClasses =
    classesIn(width - 1) <= mostUnnamedClasses &&
    classesIn(Math.max(0, width - 2)) > mostUnnamedClasses;
  return (
    (endsInClasses && !isAllClasses && !isUnderClass(columns, width - 1)) ||
    names.some((name, j) => isLabel(name, j) && !isUnderClass(columns, j))
  );
}

/** Parquet stores last the index that pandas shows first. */
function leadingName({ names, declared }: Columns): string {
  return names?.[declared?.index?.at(0) ?? 0] ?? '';
}

const orientationRules: readonly OrientationRule[] = [
  {
    name: "the model's features are in the header",
    isTransposed(columns, job) {
      if (!hasFeaturesAcross(columns, job)) return undefined;
      // Genes and samples that are both numbered can match either way.
      return job.options.transpose && featureListPlace(columns, job) !== undefined
        ? undefined
        : false;
    },
  },
  { name: 'the option, or the stored layout', isTransposed: (_, { options }) => options.transpose },
  { name: 'the format', isTransposed: ({ declared }) => declared?.transposed },
  {
    name: "the model's features run down a column",
    isTransposed: (columns, job) =>
      featureListPlace(columns, job) === undefined ? undefined : true,
    evidence: () => "The model's features run down a column",
  },
  {
    name: 'the sample sheet',
    isTransposed: (columns, { sheet }) => sheet?.isInHeader(columns),
    evidence: () => "The labels' ids are in the header",
  },
  { name: 'as in training', isTransposed: (_, { training }) => (training ? false : undefined) },
  {
    name: 'the program that wrote it',
    isTransposed: (columns) => (knownTableOf(columns) ? true : undefined),
    evidence: (columns) => `This is a table of ${knownTableOf(columns)?.tool ?? ''}`,
  },
  {
    name: 'a row of classes',
    isTransposed: (columns, job) => (classRowIn(columns, job) === undefined ? undefined : true),
    evidence: (columns, job) => `The row ${describe(classRowIn(columns, job))} holds classes`,
  },
  {
    name: 'a column holds labels',
    isTransposed: (columns, job) => (hasLabelColumn(columns, job) ? false : undefined),
  },
  {
    name: 'a header of classes',
    isTransposed: (columns, { options, labelUse }) => {
      const classes = classesInHeader(columns);
      // Names such as x and x.1 may be features, so they count only if labels must be found.
      const isClear = classes === columns.names || labelUse === 'required';
      return classes && isClear && options.label !== false && !options.labels ? true : undefined;
    },
    evidence: () => 'The header repeats a few names, as classes do',
  },
  {
    // Without labels to find, genes may well be the things to cluster.
    name: 'a first column of genes or the like',
    isTransposed: (columns, { options, labelUse }) =>
      labelUse === 'required' &&
      options.label !== false &&
      !options.labels &&
      featureListName.test(leadingName(columns)),
    evidence: (columns) =>
      `The first column is ${describe(leadingName(columns))} and none holds labels`,
  },
];

export function isTransposed(columns: Columns, job: ReadJob): boolean {
  if (job.options.text !== undefined || job.training?.texts || wantsRecords(job)) return false;
  for (const rule of orientationRules) {
    const answer = rule.isTransposed(columns, job);
    if (answer === undefined) continue;
    if (answer && rule.evidence)
      job.notes.push(
        `${rule.evidence(columns, job)}, so each row of the file is a feature, as with ${option('transpose', true)}. If not, pass ${option('transpose', false)}.`,
      );
    return answer;
  }
  return false;
}
