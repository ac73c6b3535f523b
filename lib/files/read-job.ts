// What passes between `readFile` and the reader of a format.
import type { Backend } from '../backend/backend.js';
import type { FieldKind } from '../data/field-kinds.js';
import type { WantedFeatures } from '../predict/names/match.js';
import type { Dataset, FieldValue } from './dataset.js';
import type { Locate } from './door.js';
import type { Layout } from './layout/layout.js';
import type { Columns } from './layout/table-shape.js';
import type { FileMatrix } from './open-matrix.js';
import type { ReadSettings } from './read-options.js';
import type { DateOrder } from './text/dates.js';

export interface TrainedField {
  kind: FieldKind;
  /** Of a category: the values that the model knows. */
  categories?: readonly string[];
}

/** The data that a model was trained on, which another file must match. */
export interface ModelInputs extends WantedFeatures {
  cols: number;
  /** The model takes texts, and `cols` is 0. */
  texts?: boolean;
  /** The model takes records. These are the fields that it uses, and `featureNames` are their names. */
  fields?: ReadonlyMap<string, TrainedField>;
  /** Those of them that are 0 where a file lacks them. */
  marks?: readonly string[];
  layout: Layout;
}

/** What the reader of a table may ask of a sample sheet. */
export interface SheetOfIds {
  /** The places of the header's `names` that the sheet has rows for. Undefined if there are none. */
  labelledPlaces(names: readonly string[]): Set<number> | undefined;
  /** Whether the samples run across the data's header or down a column. Undefined for neither. */
  isInHeader(columns: Columns): boolean | undefined;
  /** The column of the data, among the `free` ones and that of the groups, which holds the sheet's ids. */
  findKeyColumn(columns: Columns, free: Set<number>, groups?: number): number | undefined;
}

/** One read, as the reader of a format sees it. */
export interface ReadJob {
  options: ReadSettings;
  backend: Backend;
  locate: Locate;
  /** `'optional'` takes a label column only on clear evidence, and `'unused'` reads no labels. */
  labelUse: 'required' | 'optional' | 'unused';
  training?: ModelInputs;
  /** The caller passes X only to what takes `openMatrix`'s result, so a huge NPY may come as that. */
  mayStayOnDisk?: boolean;
  /** The name of the label column in a separate file. A column of that name is no feature. */
  labelsNamed?: string;
  /** Likewise for the weights. */
  weightsNamed?: string;
  /** The separate file, if it is a table. Its ids show where the data has its own. */
  sheet?: SheetOfIds;
  /** Sentences for the user. Readers add to these, and change nothing else here. */
  notes: string[];
}

/** A dataset as a job returns it. `X` is a `FileMatrix` only with `mayStayOnDisk`. */
export type FoundDataset = Omit<Dataset, 'X'> & { X: Dataset['X'] | FileMatrix };

/** Where a value is missing in a file, and what stands there. */
export interface Gap {
  where: string;
  cell: string;
}

/** A field of the records to be. One without `values` is the next column of X. */
export interface FieldColumn {
  name: string;
  kind?: FieldKind;
  values?: FieldValue[];
  dateOrder?: DateOrder;
}

/** What a reader found. `layout` is what a later read for the same model must repeat. */
export type Contents<X = FoundDataset['X']> = Omit<Dataset, 'X' | 'format' | 'notes'> & {
  X: X;
  layout?: Layout;
  fieldColumns?: FieldColumn[];
  /** Another name for each feature: a gene's symbol beside its id, or the reverse. */
  featureAliases?: string[];
  /** Set by a reader that can say better than by row and column where the first NaN came from; or null if it has seen that there is none. */
  firstGap?: Gap | null;
};

/** Whether the labels are to be read from the data's own file. */
export function wantsOwnLabels({ options, labelUse }: ReadJob): boolean {
  return options.label !== false && options.labels === undefined && labelUse !== 'unused';
}

/** Whether the rows are to become records. */
export function wantsRecords({
  options,
  training,
}: Pick<ReadJob, 'options' | 'training'>): boolean {
  return (options.fields ?? training?.fields) !== undefined;
}
