import type { Label } from '../core/labels.js';
import type { DenseMatrix, SparseMatrix } from '../core/matrix.js';
import type { FieldKind } from '../data/field-kinds.js';
import type { DatasetFormat } from './formats/names.js';

/** A cell of a record. A gap is null, and a date is in the ISO form. */
export type FieldValue = number | string | string[] | null;

/** What `readDataset` found. A part that the file lacks is undefined. */
export interface Dataset {
  X: DenseMatrix | SparseMatrix;
  /** One label a row: numbers if all of them are, and strings otherwise. */
  y?: Label[];
  /** Instead of `y`, where rows have several labels: a 0/1 matrix with a column for each label. */
  Y?: SparseMatrix;
  ids?: string[];
  /** One a row, from the column that the option `groups` names. */
  groups?: string[];
  /** One a row, from the column that the option `weights` names. Pass them on to the fit. */
  weights?: Float64Array;
  /** One a row, if the data is texts. `X` then has no columns. */
  texts?: string[];
  /** One a row, with the option `fields`. `X` then has no columns. */
  records?: Record<string, FieldValue>[];
  /** Beside `records`: the kinds that the file or the option settles. Pass them on to the fit. */
  fields?: Record<string, FieldKind>;
  featureNames?: string[];
  /** The names of the columns of `Y`. */
  labelNames?: string[];
  /** For pictures, whose pixels run row by row. */
  image?: { width: number; height: number };
  format: DatasetFormat;
  /** A sentence for each thing that was inferred. */
  notes: string[];
}
