// Turns a table with a row for each sample and feature into one with a sample a row.
import { describe } from '../../core/errors.js';
import { allocate } from '../../core/matrix.js';
import { counted, listNames } from '../../core/printable.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';
import { badFile, option, requireRoomToRead } from '../file-errors.js';
import { columnTitle, describeColumns, namesAt } from '../layout/columns.js';
import {
  guessLongColumns,
  type KeyPair,
  type LongColumns,
  placesIn,
} from '../layout/long-columns.js';
import { valueName } from '../layout/names.js';
import type { Columns, Heading } from '../layout/table-shape.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { ColumnName, ReadSettings } from '../read-options.js';
import type { Table } from './body.js';
import { type Grid, typedVisitor } from './grid.js';
import { type Factor, LongRows } from './long-rows.js';
import { readSampleRows } from './sample-rows.js';
import { firstRowCount } from './sample.js';

/** A long table whose columns are confirmed. */
interface LongForm {
  pair: KeyPair;
  samples: Factor;
  features: Factor;
  value: number;
  /** The columns that have one value for each sample, such as its class. */
  facts: Map<number, (sample: number) => string | number>;
}

// Without a telling name, nearly every sample must have every feature, in more than a few rows.
const least = { fill: 0.9, rows: 6 };
const takeAsItIs = `To take each row as a sample, pass ${option('long', false)}.`;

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
function* confirm(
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
  const unsteady = [guess.label, guess.groups].find(
    (j) => j !== undefined && j !== pair.sample && !facts.has(j),
  );
  if (unsteady !== undefined)
    return isGiven ? `${columnTitle(columns, unsteady)} differs within a sample.` : undefined;
  const varying = guess.numbers.filter((j) => !facts.has(j));
  const ofFeatures = yield* factsOf(
    rows,
    features,
    features.levels.length < rows.count ? others : [],
  );
  const measured = varying.filter((j) => !ofFeatures.has(j));
  const seeksLabel = labelUse === 'required' && options.label !== false && !options.labels;
  // A label for each row, or none but the features' own column, means that the rows are the samples.
  const hasRowLabels =
    guess.keys.some((j) => others.includes(j) && !facts.has(j) && !ofFeatures.has(j)) || !isNamed;
  if (!isGiven && seeksLabel && facts.size === 0 && hasRowLabels) return undefined;

  const named = measured.filter((j) => valueName.test(columns.names?.[j] ?? ''));
  const values =
    guess.value === undefined ? (named.length === 1 && isFull ? named : measured) : [guess.value];
  if (values.length !== 1 && !isGiven && !(isNamed && isFull && values.length > 1))
    return undefined;
  if (values.length !== 1)
    return `its values could be in ${listNames(namesAt(columns, values.length > 0 ? values : guess.numbers))}. Name one with ${option('features')}.`;
  requireRoomToRead(columns.file, 17 * cells);
  const repeat = yield* firstRepeat(rows, samples, features);
  if (repeat === undefined) return { pair, samples, features, value: values[0], facts };
  return isGiven || (isNamed && isFull)
    ? `${repeat}. Keep one, or name the column of samples with ${option('id')}.`
    : undefined;
}

function* pivot(rows: LongRows, { samples, features, value }: LongForm): Steps<Float64Array> {
  const width = features.levels.length;
  const data = allocate(Float64Array, samples.levels.length * width);
  yield* inChunks(data.length, 1, (begin, end) => data.fill(NaN, begin, end));
  const valueAt = rows.column(value);
  yield* eachIndex(rows.count, 16, (row) => {
    data[samples.codes[row] * width + features.codes[row]] = valueAt(row);
  });
  return data;
}

const nameIn = ({ names }: Columns, place: number): string =>
  names?.[place] || `column ${place + 1}`;

/** The ids, the features, and then the facts. */
function wideGrid(table: Table, form: LongForm, data: Float64Array, job: ReadJob): Grid {
  const { columns, source } = table;
  const [ids, featureNames] = [form.samples.levels, form.features.levels];
  const cols = featureNames.length;
  const facts = [...form.facts.values()];
  const names = [nameIn(columns, form.pair.sample)].concat(
    featureNames,
    [...form.facts.keys()].map((j) => nameIn(columns, j)),
  );
  const width = names.length;
  const valueAt = (i: number, j: number): string | number =>
    j === 0 ? ids[i] : j <= cols ? data[i * cols + j - 1] : facts[j - 1 - cols](i);
  const rows = Math.min(ids.length, firstRowCount(width));
  const heading: Heading = {
    names,
    width,
    body: [],
    stored: {
      rows,
      cellsOf: (j) => Array.from({ length: rows }, (_, i) => String(valueAt(i, j))),
      isNumeric: (j) => j > 0 && j <= cols,
    },
    declared: { index: [0], hasNulls: columns.declared?.hasNulls },
  };
  const eachRow: Grid['eachRow'] = (wanted, visit) => {
    const visitTyped = typedVisitor(width, wanted, visit);
    return job.backend.forEach(ids.length, 16 * width, (i) => {
      source.share = (i + 1) / ids.length;
      visitTyped({ line: i + 1, values: names.map((_, j) => valueAt(i, j)) });
    });
  };
  return { source, heading, rowWord: 'row', usualDecimal: '.', eachRow };
}

/** What named a column of the long table now names it in the wide one, if it is still there. */
function wideOptions(columns: Columns, cols: number, { options }: ReadJob): ReadSettings {
  const renamed = <Unset>(item: ColumnName | Unset): ColumnName | Unset => {
    const place = placesIn(columns, item as ColumnName).at(0);
    return place === undefined ? item : nameIn(columns, place);
  };
  const [features, ignore] = [options.features, options.ignore].map((items = []) =>
    items.filter((item) => placesIn(columns, item).length === 0),
  );
  return {
    ...options,
    label: renamed(options.label),
    groups: renamed(options.groups),
    id: options.id === false ? false : undefined,
    features: features.length > 0 ? features : [`#2-${cols + 1}`],
    ignore,
  };
}

async function readWide(
  table: Table,
  rows: LongRows,
  form: LongForm,
  job: ReadJob,
): Promise<Contents> {
  const { columns } = table;
  const { backend, notes } = job;
  const { pair, value, samples, features } = form;
  const places = [pair.sample, pair.feature, value];
  const [ofSamples, ofFeatures, ofValues] = places.map((j) => columnTitle(columns, j));
  notes.push(
    `The table is in the long form: ${ofSamples} names the samples, ${ofFeatures} the features, and ${ofValues} has the values. ${takeAsItIs}`,
  );
  const absent = samples.levels.length * features.levels.length - rows.count;
  if (absent > 0)
    notes.push(
      `There is no row for ${counted(absent, 'pair')} of a sample and a feature. Each is a gap, and not a 0.`,
    );
  const grid = wideGrid(table, form, await backend.perform(pivot(rows, form)), job);
  const wide = await backend.perform(describeColumns(columns.file, grid.heading));
  const options = wideOptions(columns, features.levels.length, job);
  const wideNotes: string[] = [];
  const contents = await readSampleRows(
    { ...grid, columns: wide },
    { ...job, options, notes: wideNotes },
  );
  // The wide table's column numbers would mean nothing to the reader of the file.
  notes.push(...wideNotes.map((note) => note.replace(/column \d+ \((".*")\)/, '$1')));
  const longNames = columns.names && places.map((j) => nameIn(columns, j));
  const layout = { ...contents.layout, longNames, foundDecimal: rows.foundDecimal };
  return { ...contents, layout, firstGap: undefined };
}

/** Undefined if the table is not in the long form. */
export async function readLongForm(table: Table, job: ReadJob): Promise<Contents | undefined> {
  const { columns } = table;
  const guess = guessLongColumns(columns, job);
  if (!guess) return undefined;
  const rows = await LongRows.read(table, guess, job);
  let refusal: string | undefined;
  for (const pair of guess.pairs) {
    const form = await job.backend.perform(confirm(rows, columns, guess, pair, job));
    if (typeof form === 'object') return readWide(table, rows, form, job);
    refusal ??= form;
  }
  if (job.options.long)
    refusal ??= `no column names its samples, or none has values. Name them with ${option('id')} and ${option('features')}.`;
  if (refusal === undefined) return undefined;
  throw badFile(
    columns.file,
    `the table is in the long form, with a row for each sample and feature, but ${refusal} ${takeAsItIs}`,
  );
}
