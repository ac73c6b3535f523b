// Turns a table with a row for each sample and feature into one with a sample a row.
import { hasCode } from '../../core/errors.js';
import { allocate } from '../../core/matrix.js';
import { counted } from '../../core/printable.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import { columnTitle, describeColumns, nameOrNumber } from '../layout/columns.js';
import { guessLongColumns, placesIn } from '../layout/long-columns.js';
import type { Columns, Heading } from '../layout/table-shape.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { ColumnName, ReadSettings } from '../read-options.js';
import type { Table } from './body.js';
import { type Grid, typedVisitor } from './grid.js';
import { LateWords } from './late-words.js';
import { confirmLongForm, type LongForm } from './long-check.js';
import { LongRows } from './long-rows.js';
import { readSampleRows } from './sample-rows.js';
import { firstRowCount } from './sample.js';

const takeAsItIs = `To take each row as a sample, pass ${option('long', false)}.`;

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

/** The ids, the features, and then the facts. */
function wideGrid(table: Table, form: LongForm, data: Float64Array, job: ReadJob): Grid {
  const { columns, source } = table;
  const [ids, featureNames] = [form.samples.levels, form.features.levels];
  const cols = featureNames.length;
  const facts = [...form.facts.values()];
  const names = [nameOrNumber(columns, form.pair.sample)].concat(
    featureNames,
    [...form.facts.keys()].map((j) => nameOrNumber(columns, j)),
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
    return place === undefined ? item : nameOrNumber(columns, place);
  };
  const [features, ignore] = [options.features, options.ignore].map((items = []) =>
    items.filter((item) => placesIn(columns, item).length === 0),
  );
  return {
    ...options,
    label: renamed(options.label),
    groups: renamed(options.groups),
    weights: renamed(options.weights),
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
  const longNames = columns.names && places.map((j) => nameOrNumber(columns, j));
  const layout = { ...contents.layout, longNames, foundDecimal: rows.foundDecimal };
  return { ...contents, layout, firstGap: undefined };
}

/** Undefined if the table is not in the long form. */
export async function readLongForm(table: Table, job: ReadJob): Promise<Contents | undefined> {
  const { columns } = table;
  const guess = guessLongColumns(columns, job);
  if (!guess) return undefined;
  const rows = await LongRows.read(table, guess, job).catch((error: unknown) => {
    // On a mere guess, the fault may be in a column that the usual reading has no use for.
    const isFault = error instanceof LateWords || hasCode(error, 'BAD_FILE');
    if (!isFault || guess.pairs.some(({ evidence }) => evidence === 'given')) throw error;
  });
  if (!rows) return undefined;
  let refusal: string | undefined;
  for (const pair of guess.pairs) {
    const form = await job.backend.perform(confirmLongForm(rows, columns, guess, pair, job));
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
