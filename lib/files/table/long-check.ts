// Whether all the rows of a table bear out the long form that its first rows suggest.
import { describe } from '../../core/errors.js';
import { allocate } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { option, requireRoomToRead } from '../file-errors.js';
import { columnTitle, namesAt } from '../layout/columns.js';
import type { KeyPair, LongColumns } from '../layout/long-columns.js';
import { isNamedAsLabel, sourceName, valueName } from '../layout/names.js';
import type { Columns } from '../layout/table-shape.js';
import type { ReadJob } from '../read-job.js';
import type { Factor, LongRows } from './long-rows.js';

/** A long table whose columns are confirmed. */
export interface LongForm {
  pair: KeyPair;
  samples: Factor;
  features: Factor;
  value: number;
  /** The columns that have one value for each sample, such as its class. */
  facts: Map<number, (sample: number) => string | number>;
}

// Without a telling name, nearly every sample must have every feature, in more than a few rows.
const least = { fill: 0.9, rows: 6 };
const mostNumberedClasses = 5;
const mostOccasions = 4;

function* factsOf(rows: LongRows, samples: Factor, places: number[]): Steps<LongForm['facts']> {
  const facts: LongForm['facts'] = new Map();
  for (const place of places) {
    const values = yield* rows.valuesPer(samples, place);
    const levels = rows.factor(place)?.levels;
    if (values) facts.set(place, (i) => levels?.[values[i]] ?? values[i]);
  }
  return facts;
}

/** The first sample and feature that have two rows. */
function* firstRepeat(
  rows: LongRows,
  samples: Factor,
  features: Factor,
): Steps<string | undefined> {
  const width = features.levels.length;
  const isSeen = allocate(Uint8Array, samples.levels.length * width);
  let repeat: string | undefined;
  yield* eachIndex(rows.count, 16, (row) => {
    const [sample, feature] = [samples.codes[row], features.codes[row]];
    if (isSeen[sample * width + feature])
      repeat ??= `${describe(samples.levels[sample])} has several rows for ${describe(features.levels[feature])}`;
    isSeen[sample * width + feature] = 1;
  });
  return repeat;
}

/** Returns the long form; or why it is one that cannot be read; or undefined, if it is none. */
export function* confirmLongForm(
  rows: LongRows,
  columns: Columns,
  guess: LongColumns,
  pair: KeyPair,
  { options, labelUse }: ReadJob,
): Steps<LongForm | string | undefined> {
  const [samples, features] = [rows.factor(pair.sample), rows.factor(pair.feature)];
  if (!samples || !features) return undefined;
  const [isGiven, isNamed] = [pair.evidence === 'given', pair.evidence === 'named'];
  const cells = samples.levels.length * features.levels.length;
  const isFull = rows.count >= least.fill * cells && rows.count >= least.rows;
  const recurs = (factor: Factor): boolean =>
    factor.levels.length > 1 && 2 * factor.levels.length <= rows.count;
  // Counts of zero are often left out, so features that are named in words may be scattered.
  const mayBeScattered = isNamed && columns.kinds[pair.feature] === 'text';
  // Two, under no telling name, are likelier two occasions, such as left and right.
  if (pair.evidence === 'values' && features.levels.length < 3) return undefined;
  if (!isGiven && !(recurs(samples) && recurs(features) && (isFull || mayBeScattered)))
    return undefined;

  const others = [...guess.keys, ...guess.numbers]
    .filter((j) => j !== pair.sample && j !== pair.feature && j !== guess.value)
    .sort((a, b) => a - b);
  const facts = yield* factsOf(rows, samples, others);
  const varying = guess.numbers.filter((j) => !facts.has(j));
  const ofFeatures = yield* factsOf(
    rows,
    features,
    features.levels.length < rows.count ? others : [],
  );
  const measured = varying.filter((j) => !ofFeatures.has(j));
  const isClear = isGiven || (isNamed && isFull);
  const ofRows = others.filter((j) => !facts.has(j) && !(isNamed && ofFeatures.has(j)));
  const rowKeys = ofRows.filter((j) => guess.keys.includes(j));
  const seeksLabel =
    labelUse === 'required' && options.label === undefined && options.labels === undefined;
  const ownLabel = rowKeys.find(
    (j) => facts.size === 0 || isNamedAsLabel(columns.names?.[j] ?? ''),
  );
  const unsteady = [
    guess.label,
    guess.groups,
    guess.weights,
    seeksLabel ? ownLabel : undefined,
  ].find((j) => j !== undefined && j !== pair.sample && !facts.has(j));
  // A label for each row means that the rows are the samples, or else that one is mistyped.
  if (unsteady !== undefined)
    return isGiven || (isClear && measured.length === 1)
      ? `${columnTitle(columns, unsteady)} differs within a sample. Make it alike in all of a sample's rows.`
      : undefined;
  // With no other label, the supposed features are the classes.
  const lacksLabel = seeksLabel && facts.size === 0;
  if (pair.evidence === 'values' && lacksLabel) return undefined;

  const named = measured.filter((j) => valueName.test(columns.names?.[j] ?? ''));
  const values =
    guess.value === undefined ? (named.length === 1 && isFull ? named : measured) : [guess.value];
  // Several numbers for each gene are one thing in several units; for each channel, they are features.
  const listsFeatures = !sourceName.test(columns.names?.[pair.feature] ?? '');
  const hasRivalValues =
    isClear && values.length > 1 && (named.length > 0 || (listsFeatures && !lacksLabel));
  if (values.length !== 1 && !isGiven && !hasRivalValues) return undefined;
  // With no telling name at all, a number such as age shows that the rows have features of their own.
  const isCovariate = (j: number): boolean =>
    facts.has(j) && new Set(columns.cellsOf(j)).size > mostNumberedClasses;
  const mayBeOccasions =
    pair.evidence === 'values' && named.length === 0 && features.levels.length <= mostOccasions;
  if (mayBeOccasions && guess.numbers.some(isCovariate)) return undefined;
  if (values.length !== 1)
    return `its values could be in ${listNames(namesAt(columns, values.length > 0 ? values : guess.numbers))}. Name one with ${option('features')}.`;
  const unnamed = [samples, features].findIndex(({ levels }) => levels.includes(''));
  if (unnamed >= 0 && pair.evidence !== 'values')
    return `${columnTitle(columns, [pair.sample, pair.feature][unnamed])} has an empty cell. Fill it in, or remove the row if it is a total or the like.`;
  requireRoomToRead(columns.file, 17 * cells);
  const repeat = yield* firstRepeat(rows, samples, features);
  if (repeat === undefined) return { pair, samples, features, value: values[0], facts };
  return isClear
    ? `${repeat}. Keep one, or name the column of samples with ${option('id')}.`
    : undefined;
}
