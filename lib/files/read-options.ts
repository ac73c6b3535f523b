import { type CallOptions, callChecks } from '../backend/backend.js';
import { argumentError } from '../core/errors.js';
import {
  type Check,
  check,
  type Checked,
  isList,
  listOf,
  oneOf,
  positiveInteger,
  text,
  trueOrFalse,
} from '../core/options.js';
import { filePath } from './file-errors.js';
import { type DatasetFormat, formatNames } from './formats/names.js';

/** A column's name, or its number: 1 is the first, and −1 the last. */
export type ColumnName = string | number;

/** The options of `readDataset`. What is left out is found from the file. */
export interface ReadOptions extends CallOptions {
  /** The label column, or false if there is none. */
  label?: ColumnName | false;
  /** A file: one label a line, a table of id and label, NPY, or Mulan XML. */
  labels?: string;
  /** The column of row ids, or false if there is none. */
  id?: ColumnName | false;
  /** Other columns that are not features. */
  ignore?: ColumnName | readonly ColumnName[];
  /** A column of the table or of the file of labels, such as a patient's id. It comes back as `groups`. */
  groups?: ColumnName;
  /** What becomes of missing values: `'refuse'` (default) raises an error, and `'keep'` gives NaN. */
  missing?: 'refuse' | 'keep';
  /** The file has a feature a row, as gene tables do. */
  transpose?: boolean;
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
  /** LIBSVM: return `Y` even if every row has one label. */
  multiLabel?: boolean;
  /** NPZ: the name of the array that is X. */
  array?: string;
}

const columnName = check(
  "a column's name or number (1 is the first, and -1 the last)",
  (value): value is ColumnName =>
    typeof value === 'string' || (Number.isInteger(value) && value !== 0),
);
const columnOrNone: Check<ColumnName | false> = (value, name) =>
  value === false ? value : columnName(value, name);

const encoding: Check<string> = (value, name) => {
  try {
    return new TextDecoder(text(value, name)).encoding;
  } catch {
    throw argumentError(name, "the name of an encoding, such as 'utf-8' or 'windows-1252'", value);
  }
};

export const readChecks = {
  ...callChecks,
  label: columnOrNone,
  labels: filePath,
  id: columnOrNone,
  ignore: (value: unknown, name: string) =>
    isList(value) ? listOf(columnName)(value, name) : [columnName(value, name)],
  groups: columnName,
  missing: oneOf('refuse', 'keep'),
  transpose: trueOrFalse,
  cols: positiveInteger,
  format: oneOf(...formatNames),
  delimiter: check(
    'one character that is not a quote or a line break',
    (value): value is string => typeof value === 'string' && /^[^"\r\n]$/.test(value),
  ),
  decimal: oneOf('.', ','),
  encoding,
  header: trueOrFalse,
  zeroBased: trueOrFalse,
  multiLabel: trueOrFalse,
  array: text,
};

export type ReadSettings = Checked<typeof readChecks>;
