import * as is from '../../core/checks.js';
import { type Checked, isObject, readOptions } from '../../core/options.js';
import { readChecks } from '../read-options.js';

const place = is.integerBetween(0);
const { delimiter, decimal, encoding, header, transpose, zeroBased, multiLabel, array } =
  readChecks;

/** Options that hold for later files too, unless they are given again. */
const repeated = { delimiter, decimal, encoding, header, transpose, zeroBased, multiLabel, array };

const layoutChecks = {
  ...repeated,
  /** The decimal mark that was found. It settles a later file that is ambiguous. */
  foundDecimal: decimal,
  labelName: is.text,
  idName: is.text,
  textName: is.text,
  /** The column of weights, or their row in a transposed table. */
  weightsName: is.text,
  /** The column of a sample sheet that held the labels. */
  sheetLabelName: is.text,
  /** The sheet of a workbook. */
  sheetName: is.text,
  /** Each text was a whole file. */
  textPerFile: is.trueOrFalse,
  /** Each sample was a file of two columns. */
  spectrumPerFile: is.trueOrFalse,
  /** The features' other names, in their order: the symbols of genes that are named by id, or the reverse. */
  featureAliases: is.listOf(is.text),
  /** Of a transposed table: columns that were no samples, patterns of those that were, the groups' row. */
  otherNames: is.listOf(is.text),
  samplePatterns: is.listOf(is.text),
  groupsRow: is.text,
  labelNames: is.listOf(is.text),
  /** Of two classes, the one that training was told is to be found. */
  positive: is.text,
  textLabels: is.trueOrFalse,
  /** The label NA was a class, and not a missing label. */
  naIsClass: is.trueOrFalse,
  /** The classes had the names that the file's metadata gave their numbers. */
  namedClasses: is.trueOrFalse,
  /** The labels were in lists: of their names, or of a 0 or a 1 for each. */
  labelLists: is.oneOf('names', 'flags'),
  /** Of records: the fields in the file's order, and whether no header named them. */
  fieldNames: is.listOf(is.text),
  numberedFields: is.trueOrFalse,
  /** What came first in dates such as 31/01/2024. It settles a later file that is ambiguous. */
  dateOrder: is.oneOf('day', 'month'),
  /** Ignored columns of a Parquet file, which could not be decoded. */
  unreadNames: is.listOf(is.text),
  /** The header of a transposed table was numbers. */
  numericHeader: is.trueOrFalse,
  /** Of a table in the long form: the columns of samples, features and values. */
  longNames: is.listOf(is.text),
  /** The table's columns, and the places (from 0) of those that were not features. */
  width: is.positiveInteger,
  labelPlace: place,
  idPlace: place,
  textPlace: place,
  weightsPlace: place,
  otherPlaces: is.listOf(place),
  imageWidth: is.positiveInteger,
  imageHeight: is.positiveInteger,
};

/**
 * What each row and column of a file was taken for. It is plain data: the command stores it in the
 * model's file, under `reading`, and replays it on the files that the model is given.
 */
export type Layout = Checked<typeof layoutChecks>;
type Repeated = Checked<typeof repeated>;

function knownPart(value: unknown, checks: object): object {
  const entries = Object.entries(isObject(value) ? value : {});
  return Object.fromEntries(entries.filter(([key]) => Object.hasOwn(checks, key)));
}

export function repeatedOptions(source: object | undefined): Repeated {
  return readOptions(knownPart(source, repeated), repeated);
}

/** Checks a stored record. What a later release added to it is passed over. */
export function checkLayout(stored: unknown): Layout {
  return readOptions(knownPart(stored, layoutChecks), layoutChecks, 'reading');
}
