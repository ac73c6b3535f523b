// What is known of a table from its first rows, before any column has a role.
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

/** Roles that the file itself states. */
export interface Declared {
  label?: number;
  id?: number;
  /** Columns that are no features, though they may have another role. */
  notFeatures?: readonly number[];
  /** The file has a feature a row. */
  transposed?: boolean;
  /** In a transposed file, so many rows describe the samples before the features begin. */
  sampleFacts?: number;
}

export interface Columns extends Named {
  kinds: readonly ('blank' | 'text' | 'number')[];
  traits(place: number): Traits;
  /** The column's first values, where they are known. */
  cellsOf(place: number): string[];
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
  declared?: Declared;
}
