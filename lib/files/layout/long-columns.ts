// The long form has a row for each sample and feature. Here its first rows suggest which column is which.
import { type ReadJob, wantsRecords } from '../read-job.js';
import type { ColumnName } from '../read-options.js';
import { findColumn, isPattern, matchColumns, placeOf } from './choose-columns.js';
import {
  featureListName,
  idName,
  isNamedAsLabel,
  likelyIdName,
  occasionName,
  subjectName,
  valueName,
  variableName,
} from './names.js';
import type { Columns } from './table-shape.js';

/** Columns that may name the samples and the features. Only the whole table can confirm them. */
export interface KeyPair {
  sample: number;
  feature: number;
  /** An option or a model says so; or the column is named like `gene`; or only its values suggest it. */
  evidence: 'given' | 'named' | 'values';
}

export interface LongColumns {
  /** The likeliest first. */
  pairs: KeyPair[];
  /** Columns that are read as text, and those that are read as numbers. */
  keys: number[];
  numbers: number[];
  /** The values' column, if an option or a model gives it. */
  value?: number;
  label?: number;
  groups?: number;
  weights?: number;
}

// A long table has few columns, even with facts about its samples and features.
const mostColumns = 64;
const mostCandidates = 3;
const mostNumbers = 8;

/** The columns of the long table that an option names. A pattern is left to match features. */
export function placesIn(columns: Columns, item: ColumnName | false | undefined): number[] {
  return item === undefined || item === false || isPattern(item)
    ? []
    : matchColumns(item, columns, []);
}

/** The places of the columns that a model's own long table had. */
function trainedPlaces({ names }: Columns, { training }: ReadJob): number[] | undefined {
  const places = training?.layout.longNames?.map((name) => placeOf(name, names));
  return places?.every((j) => j !== undefined) ? places : undefined;
}

function mayBeLong(columns: Columns, job: ReadJob): boolean {
  const { options, training } = job;
  const { names = [], width, declared } = columns;
  if (wantsRecords(job)) return false;
  if (options.long !== undefined) return options.long !== false;
  if (width < 3 || width > mostColumns || declared?.transposed !== undefined) return false;
  if (options.transpose ?? options.text ?? training?.texts ?? options.id === false) return false;
  if (!training || trainedPlaces(columns, job)) return true;
  const inHeader = new Set(names);
  return training.featureNames?.every((name) => !inHeader.has(name)) === true;
}

/** Whether the first rows are as those of a long table with these keys would be. */
function fitsFirstRows(columns: Columns, pair: KeyPair, numbers: number[]): boolean {
  const [samples, features] = [pair.sample, pair.feature].map(columns.cellsOf);
  const countWith = (cells: string[]): number =>
    new Set(samples.map((sample, i) => `${sample}\0${cells[i]}`)).size;
  const sampleCount = new Set(samples).size;
  if (pair.evidence === 'given') return true;
  // The rows of one feature may fill all the first rows.
  if (sampleCount === samples.length)
    return new Set(features).size === 1 && (pair.evidence === 'named' || numbers.length === 1);
  // A table of genes may have them all different, beside many samples and a column that repeats.
  if (new Set(features).size === features.length && sampleCount > 1) return false;
  const namesValues = (j: number): boolean => valueName.test(columns.names?.[j] ?? '');
  if (pair.evidence === 'named') return numbers.length <= mostNumbers || numbers.some(namesValues);
  const varying = numbers.filter((j) => countWith(columns.cellsOf(j)) > sampleCount);
  return countWith(features) === samples.length && varying.length === 1;
}

export function guessLongColumns(columns: Columns, job: ReadJob): LongColumns | undefined {
  if (!mayBeLong(columns, job)) return undefined;
  const { options, notes } = job;
  const { names, kinds } = columns;
  const fits = (j: number, ...patterns: RegExp[]): boolean =>
    patterns.some((pattern) => names !== undefined && names[j] !== '' && pattern.test(names[j]));
  const [label, groups, weights, id] = [
    options.label,
    options.groups,
    options.weights,
    options.id,
  ].map((item) => placesIn(columns, item).at(0));
  const [ignored, chosen] = [options.ignore, options.features].map((items = []) =>
    items.flatMap((item) => placesIn(columns, item)),
  );
  const trained = trainedPlaces(columns, job) ?? [];
  const given = {
    sample: id ?? trained.at(0),
    feature: options.long ? findColumn(options.long, 'long', columns, notes) : trained.at(1),
    value: chosen.length === 1 ? chosen[0] : trained.at(2),
  };
  if (chosen.length > 1 && !options.long) return undefined;
  const open = [...kinds.keys()].filter((j) => kinds[j] !== 'blank' && !ignored.includes(j));
  const isLabel = (j: number): boolean => j === label || isNamedAsLabel(names?.[j] ?? '');
  const listsFeatures = (j: number): boolean =>
    j !== label && j !== given.value && fits(j, featureListName, variableName);
  const namesSamples = (j: number): boolean =>
    !listsFeatures(j) && !isLabel(j) && fits(j, subjectName, idName, likelyIdName);
  const words = open.filter((j) => kinds[j] === 'text' && !isLabel(j) && j !== weights);
  const first = open.find((j) => !columns.traits(j).isRowCounter || fits(j, subjectName));
  const samples =
    given.sample === undefined
      ? new Set([
          ...open.filter((j) => namesSamples(j) && fits(j, /^sample/i)),
          ...open.filter(namesSamples),
          ...words.filter((j) => !listsFeatures(j) && (j === first || open.some(listsFeatures))),
        ])
      : [given.sample];
  const named = open.filter(listsFeatures);
  const unnamed = words.filter((j) => !namesSamples(j) && !fits(j, occasionName));
  const features =
    given.feature === undefined ? (named.length > 0 ? named : unnamed) : [given.feature];
  const evidence = given.feature === undefined ? (named.length > 0 ? 'named' : 'values') : 'given';
  const isKey = (j: number): boolean =>
    j !== given.value &&
    (kinds[j] === 'text' ||
      isLabel(j) ||
      j === groups ||
      j === weights ||
      [...samples, ...features].includes(j));
  const isIndex = (j: number): boolean =>
    columns.declared?.index?.includes(j) === true ||
    (j === 0 && !names?.[0] && columns.traits(j).discrete && columns.traits(j).distinct);
  const numbers = open.filter((j) => !isKey(j) && !isIndex(j));
  const pairs = [...samples]
    .slice(0, mostCandidates)
    .flatMap((sample) =>
      features.slice(0, mostCandidates).map((feature): KeyPair => ({ sample, feature, evidence })),
    )
    // Whoever groups the rows by sample knows that they repeat.
    .filter(
      ({ sample, feature }) => sample !== feature && (evidence !== 'values' || sample !== groups),
    )
    .filter((pair) => numbers.length > 0 && fitsFirstRows(columns, pair, numbers));
  if (pairs.length === 0 && !options.long) return undefined;
  return { pairs, keys: open.filter(isKey), numbers, value: given.value, label, groups, weights };
}
