import { type Backend, type CallOptions, callChecks } from '../backend/backend.js';
import { argumentError } from '../core/errors.js';
import type { Label } from '../core/labels.js';
import type { DenseMatrix, SparseMatrix } from '../core/matrix.js';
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
import type { FileMatrix } from './open-matrix.js';
import type { Reading } from './reading.js';

export const formatNames = ['csv', 'tsv', 'npy', 'npz', 'libsvm', 'arff', 'images'] as const;
/** The kinds of file that `readDataset` reads. */
export type DatasetFormat = (typeof formatNames)[number];

/** A column's name, or its number: 1 is the first, and −1 the last. */
export type ColumnName = string | number;

/** What `readDataset` found. A part that the file lacks is undefined. */
export interface Dataset {
  X: DenseMatrix | SparseMatrix;
  /** One label a row: numbers if all of them are, and strings otherwise. */
  y?: Label[];
  /** Instead of `y`, where rows have several labels: a 0/1 matrix with a column for each label. */
  Y?: SparseMatrix;
  ids?: string[];
  featureNames?: string[];
  /** The names of the columns of `Y`. */
  labelNames?: string[];
  /** For pictures, whose pixels run row by row. */
  image?: { width: number; height: number };
  format: DatasetFormat;
  /** A sentence for each thing that was inferred. */
  notes: string[];
}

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

/** The data that a model was trained on, which another file must match. */
export interface Training {
  cols: number;
  featureNames?: readonly string[];
  reading: Reading;
}

/** One read, as the reader of a format sees it. */
export interface ReadJob {
  options: ReadSettings;
  backend: Backend;
  /** `'optional'` takes a label column only on clear evidence, and `'unused'` reads no labels. */
  labelUse: 'required' | 'optional' | 'unused';
  training?: Training;
  /** The caller passes X only to what takes `openMatrix`'s result, so a huge NPY may come as that. */
  mayStayOnDisk?: boolean;
  /** The name of the label column in a separate file. A column of that name is no feature. */
  labelsNamed?: string;
  notes: string[];
  /** Receives what a later read for the same model must repeat. */
  reading: Reading;
}

/** The ids in a separate file of labels. */
export type LabelledIds = Pick<Set<string>, 'has'>;

/** A dataset as a job returns it. `X` is a `FileMatrix` only with `mayStayOnDisk`. */
export type FoundDataset = Omit<Dataset, 'X'> & { X: Dataset['X'] | FileMatrix };

export type Contents<X = FoundDataset['X']> = Omit<Dataset, 'X' | 'format' | 'notes'> & { X: X };
