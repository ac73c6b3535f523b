// The one place where commands get their data.
import { basename, resolve } from 'node:path';
import { FisherSketchError, messageOf } from '../core/errors.js';
import type { Label } from '../core/labels.js';
import type { SparseMatrix } from '../core/matrix.js';
import { readOptions } from '../core/options.js';
import { badFile } from '../files/file-errors.js';
import { formatNames } from '../files/formats/names.js';
import { checkLayout, type Layout } from '../files/layout/layout.js';
import type { Purpose } from '../files/read-file.js';
import type { FoundDataset, ModelInputs } from '../files/read-job.js';
import { readChecks } from '../files/read-options.js';
import type { Flag, Flags, Values } from '../methods/flags.js';
import type { Model } from '../store/kinds.js';
import { weighingTasks } from '../tasks/registry.js';
import { asUsage, fileFlag, optionsFor, refuseFlags, verbatim } from './flags.js';
import type { Session } from './session.js';

const column = { value: 'COLUMN', parse: verbatim };
const columns: Omit<Flag, 'help'> = {
  value: 'COLUMNS',
  parse: (text, previous) => [...((previous ?? []) as string[]), ...text.split(',')],
};
const delimiters: Partial<Record<string, string>> = { tab: '\t', '\\t': '\t', space: ' ' };

const readFlags: Flags = {
  label: {
    ...column,
    help: 'the label column: its name, or its number from 1',
    negated: 'no column holds labels',
  },
  labels: fileFlag('labels in a file: one a line, a sample sheet, CLS, NPY or Mulan XML'),
  id: { ...column, help: 'the column of row ids', negated: 'no column holds ids' },
  ignore: {
    ...columns,
    help: 'columns that are not features, with commas between them: names, numbers, 2-6 or "LFQ *"',
  },
  features: { ...columns, help: 'keep only these; in a transposed file both flags may name rows' },
  text: {
    ...column,
    help: 'the column of sentences, for the tasks auto, multilabel and regression',
  },
  fields: {
    value: 'KINDS',
    help: 'for those tasks, learn from categories, texts and dates too: auto, or plan=category,subject=text',
    parse: (text, previous) => (typeof previous === 'string' ? `${previous},${text}` : text),
  },
  sheet: {
    value: 'NAME',
    help: 'the sheet of a workbook: its name, or its number from 1',
    parse: verbatim,
  },
  groups: {
    ...column,
    help: 'a column, here or in --labels, whose equal values are held out together',
  },
  weights: { ...column, help: 'a column, here or in --labels, that says how much each row counts' },
  missing: { value: 'WHAT', help: 'refuse or keep missing values (auto and regression keep them)' },
  transpose: { help: 'the file has a feature a row', negated: 'the file has a sample a row' },
  long: {
    ...column,
    help: 'each row is one value of a sample, and this column names the feature',
    negated: 'the table is not in that long form',
  },
  header: { help: 'the first row names the columns', negated: 'the first row is data' },
  format: { value: 'NAME', help: formatNames.join(', ') },
  delimiter: {
    value: 'CHAR',
    help: 'one character, "tab" or "space"',
    parse: (text) => delimiters[text] ?? text,
  },
  decimal: { value: 'CHAR', help: 'the decimal mark: "." or ","' },
  encoding: { value: 'NAME', help: 'such as utf-8 or windows-1250', parse: verbatim },
  cols: { value: 'N', help: 'the number of features' },
  zeroBased: { help: 'LIBSVM columns count from 0', negated: 'they count from 1' },
  multiLabel: { help: 'rows have sets of labels, even if each has one' },
  measurement: { help: 'the labels are numbers on a scale, as --task regression implies' },
  array: {
    value: 'NAME',
    help: 'the array with the features: of NPZ or MAT, a layer of h5ad, or a kind of 10x feature',
    parse: verbatim,
  },
};

export const readingHelp = { 'Reading (found from the file unless given):': readFlags };

export interface LoadedData extends FoundDataset {
  path: string;
  /** For titles. */
  name: string;
  layout: Layout;
  /** For a saved model: the share of its importance that is on features which the file lacks. */
  absentShare?: number;
  /** Whether advice may name --task. */
  hasTaskFlag?: boolean;
}

/** Reads as the flags say, and prints nothing. */
export async function readData(
  path: string,
  values: Values,
  session: Session,
  purpose?: Purpose,
): Promise<LoadedData> {
  const given = { ...optionsFor(readFlags, values), ...session.call };
  const options = asUsage(() => readOptions(given, readChecks));
  const { readFile } = await import('../files/read-file.js');
  // A report looks at single rows.
  const mayStayOnDisk = values.mayStayOnDisk === true && values.report === undefined;
  const { dataset, ...found } = await readFile(path, options, { ...purpose, mayStayOnDisk });
  return { ...dataset, path, name: basename(resolve(path)), ...found };
}

/** Reads data for a task, and shows the notes. `values` holds the flags and the task's `reads`. */
export async function loadData(
  path: string,
  values: Values,
  session: Session,
  purpose?: Purpose,
): Promise<LoadedData> {
  const takesAnySamples = values.takesAnySamples === true;
  if (!takesAnySamples && !purpose?.training)
    refuseFlags(values, ['fields'], 'here: only --task auto, multilabel and regression take it');
  if (values.takesWeights !== true)
    refuseFlags(values, ['weights'], `here: only the tasks ${weighingTasks()} take it`);
  if (values.takesMeasurement !== true)
    refuseFlags(values, ['measurement'], 'here: only --task regression predicts a number');
  const data = await readData(path, values, session, purpose);
  for (const note of data.notes) session.note(`${data.name}: ${note}`);
  // The commands that choose a task are those that state no other purpose.
  const remedy = purpose
    ? "The command train takes texts, with the task 'auto'"
    : `Train on it with --task ${data.Y ? 'multilabel' : 'auto'}`;
  if (data.texts && !takesAnySamples)
    throw badFile(path, `it holds texts, and this task needs numbers. ${remedy}.`);
  return { ...data, hasTaskFlag: !purpose };
}

/** How the model's training file was read. A model that a program saved has no such record. */
export function storedLayout(model: Model): Layout {
  try {
    return checkLayout(model.pedigree.layout);
  } catch (cause) {
    throw new FisherSketchError('BAD_MODEL', `The model is damaged: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** What a file must match to be given to a model with these features and classes. */
export function inputsOf(
  model: Model,
  { classes = [], ...features }: Omit<ModelInputs, 'layout'> & { classes?: readonly Label[] },
): ModelInputs {
  const textLabels = typeof classes[0] === 'string';
  return { ...features, layout: { textLabels, ...storedLayout(model) } };
}

export function labelsOf({ y, Y, path, hasTaskFlag }: LoadedData): Label[] {
  if (y) return y;
  const remedy = hasTaskFlag ? 'Pass --task multilabel, or choose' : 'Choose';
  const problem = Y
    ? `its rows have sets of labels, and this task needs one label a row. ${remedy} one --label.`
    : 'no labels were found. Name their column with --label, or their file with --labels.';
  throw badFile(path, problem);
}

export function measurementsOf({ y, path }: LoadedData): Label[] {
  if (y) return y;
  throw badFile(
    path,
    'no measurement to predict was found. Name its column with --label, or its file with --labels.',
  );
}

export function labelSetsOf({ Y, path }: LoadedData): SparseMatrix {
  if (Y) return Y;
  throw badFile(
    path,
    'no sets of labels were found. Name a column of lists such as billing|urgent with --label, or use a LIBSVM file, or an ARFF file whose Mulan XML is named by --labels.',
  );
}
