// What is known of a table from its first rows, and the roles that its columns are given.
import type { FieldKind } from '../../data/field-kinds.js';
import type { Row } from '../table/records.js';
import type { Named } from './choose-columns.js';

/** What a column's first values, or its declaration, show. */
export interface Traits {
  /** Text or whole numbers. */
  discrete: boolean;
  /** No value comes twice. */
  distinct: boolean;
  /** 0, 1, 2… or 1, 2, 3… */
  isRowCounter: boolean;
  /** A few values that recur. */
  grouped: boolean;
  /** Most cells are empty. */
  isScanty?: boolean;
  /** Most cells are numbers with a unit, such as 5%. */
  hasUnits?: boolean;
  /** Most cells hold several words. */
  hasSentences?: boolean;
}

/** What the cells of a column of vectors hold. */
export interface VectorShape {
  length: number;
  isSparse: boolean;
}

/** Roles that the file itself states. */
export interface Declared {
  label?: number;
  id?: number;
  /** Columns that are no features, though they may have another role. */
  notFeatures?: readonly number[];
  /** The levels of a pandas index, which name the rows. */
  index?: readonly number[];
  /** The ids of an index that the file describes, and does not store. */
  idOfRow?: (row: number) => string;
  /** Columns that come from the names of folders, and follow the file's own. */
  appended?: readonly number[];
  /** For columns of class numbers, the name of each. −1 is then no label. */
  classNames?: ReadonlyMap<number, readonly string[]>;
  /** Columns that hold a vector in each cell. */
  vectors?: ReadonlyMap<number, VectorShape>;
  /** Columns of dates. */
  dates?: readonly number[];
  /** A missing value has a mark of its own, so a word such as NA is only a word. */
  hasNulls?: boolean;
  /** The file has a feature a row. */
  transposed?: boolean;
  /** In a transposed file, every column but the id and `notFeatures` is a sample, whatever its name or its first cells. */
  countsSamples?: boolean;
  /** In a transposed file, so many rows describe the samples before the features begin. */
  sampleFacts?: number;
}

export interface Columns extends Named {
  kinds: readonly ('blank' | 'text' | 'number')[];
  traits(place: number): Traits;
  /** The column's first values, where they are known. */
  cellsOf: (place: number) => string[];
  /** Columns that hold a vector in each cell. Their kind is 'number'. */
  vectors?: ReadonlyMap<number, VectorShape>;
  /** Places that have a role already. */
  taken?: readonly number[];
  /** The format has its label last, unless it says otherwise. */
  labelLast?: boolean;
  declared?: Declared;
}

export interface Heading {
  /** One for each column. */
  names?: string[];
  /** Where the names are. */
  line?: number;
  /** The columns, without empty ones at the end. */
  width: number;
  /** The first rows of data. */
  body: Row[];
  /** In place of `body`, for a format that stores columns and knows which of them hold numbers. */
  stored?: {
    rows: number;
    cellsOf: (place: number) => string[];
    isNumeric(place: number): boolean;
  };
  declared?: Declared;
}

/** A field of records. Those of a column of vectors share its place. */
export interface Field {
  name: string;
  place: number;
  /** Undefined leaves it to the fit. */
  kind?: FieldKind;
}

export interface Roles {
  /** The columns of X. */
  features: number[];
  label?: number;
  id?: number;
  groups?: number;
  weights?: number;
  text?: number;
  /** For records: all their fields, those of X too, in the file's order. */
  fields?: Field[];
}
