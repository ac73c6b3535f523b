import { callChecks, type CallOptions } from '../backend/backend.js';
import * as is from '../core/checks.js';
import { argumentError } from '../core/errors.js';
import { type Check, check, type Checked, isList } from '../core/options.js';
import type { FieldKind } from '../data/field-kinds.js';
import { wantedFields } from './fields-option.js';
import { filePath } from './file-errors.js';
import { type DatasetFormat, formatNames } from './formats/names.js';

/** A column's name, or its number: 1 is the first, and −1 the last. `'#3'` is always the third. */
export type ColumnName = string | number;

/** The options of `readDataset`. What is left out is found from the file. */
export interface ReadOptions extends CallOptions {
  /** The label column, or false if there is none. */
  label?: ColumnName | false;
  /** A file: one label a line, a sample sheet of ids and labels, CLS, NPY, or Mulan XML. */
  labels?: string;
  /** The column of row ids, or false if there is none. */
  id?: ColumnName | false;
  /** Columns that are not features, also as ranges (`'2-6'`) and patterns (`'LFQ *'`); or a transposed file's rows. */
  ignore?: ColumnName | readonly ColumnName[];
  /** Keep only these, given as for `ignore`. */
  features?: ColumnName | readonly ColumnName[];
  /** The column of sentences. They come back as `texts`. */
  text?: ColumnName;
  /**
   * Makes features of the columns of categories, texts and dates too, and gives `records`: `'auto'`
   * for all of them, `{ plan: 'category' }` for some, or both as in `'auto,zip=category'`.
   */
  fields?: string | Readonly<Record<string, FieldKind>>;
  /** The sheet of a workbook: its name, or its number from 1. */
  sheet?: string | number;
  /** A column of the table or of the file of labels, such as a patient's id. It comes back as `groups`. */
  groups?: ColumnName;
  /** A column of the table or of the file of labels, or an array, that says how much each row counts. It comes back as `weights`. */
  weights?: ColumnName;
  /** What becomes of missing values: `'refuse'` (default) raises an error, and `'keep'` (default with `fields`) gives NaN or null. */
  missing?: 'refuse' | 'keep';
  /** The file has a feature a row, as gene tables do. */
  transpose?: boolean;
  /** For a table with a row for each sample and feature: the column that names the features. False takes each row as a sample. */
  long?: ColumnName | false;
  /** The number of features. A LIBSVM file is widened to it, and any other must have it. */
  cols?: number;
  format?: DatasetFormat;
  /** One character. A space stands for any run of blanks. */
  delimiter?: string;
  decimal?: '.' | ',';
  /** A name that `TextDecoder` knows. */
  encoding?: string;
  /** Whether the first row names the columns. */
  header?: boolean;
  /** LIBSVM: whether columns count from 0. */
  zeroBased?: boolean;
  /** For LIBSVM and lists of labels: return `Y` even if every row has one label. */
  multiLabel?: boolean;
  /** The labels are a measurement, for `fitRegressor`: each must be a number, and rows without one are left out. */
  measurement?: boolean;
  /** The array that is X: in NPZ and MAT, its name; in h5ad, a layer, `raw` or an embedding; in 10x data, a kind of feature or a genome. */
  array?: string;
}

const columnName = check(
  "a column's name or number (1 is the first, and -1 the last)",
  (value): value is ColumnName =>
    typeof value === 'string' || (Number.isInteger(value) && value !== 0),
);
const columnOrNone: Check<ColumnName | false> = (value, name) =>
  value === false ? value : columnName(value, name);

const columnList: Check<ColumnName[]> = (value, name) =>
  isList(value) ? is.listOf(columnName)(value, name) : [columnName(value, name)];

const encoding: Check<string> = (value, name) => {
  try {
    return new TextDecoder(is.text(value, name)).encoding;
  } catch {
    throw argumentError(name, "the name of an encoding, such as 'utf-8' or 'windows-1252'", value);
  }
};

export const readChecks = {
  ...callChecks,
  label: columnOrNone,
  labels: filePath,
  id: columnOrNone,
  ignore: columnList,
  features: columnList,
  text: columnName,
  fields: wantedFields,
  sheet: check(
    "a sheet's name, or its number from 1",
    (value): value is string | number =>
      typeof value === 'string' || (Number.isInteger(value) && Number(value) > 0),
  ),
  groups: columnName,
  weights: columnName,
  missing: is.oneOf('refuse', 'keep'),
  transpose: is.trueOrFalse,
  long: columnOrNone,
  cols: is.positiveInteger,
  format: is.oneOf(...formatNames),
  delimiter: check(
    'one character that is not a quote or a line break',
    (value): value is string => typeof value === 'string' && /^[^"\r\n]$/.test(value),
  ),
  decimal: is.oneOf('.', ','),
  encoding,
  header: is.trueOrFalse,
  zeroBased: is.trueOrFalse,
  multiLabel: is.trueOrFalse,
  measurement: is.trueOrFalse,
  array: is.text,
};

export type ReadSettings = Checked<typeof readChecks>;
