// A stage is learnt from training rows, held as plain data under its name, and replayed on new rows.
import type { Plan } from '../backend/kernel.js';
import type { EncodedLabels } from '../core/labels.js';
import type { Data, Matrix, SparseMatrix } from '../core/matrix.js';
import type { Check } from '../core/options.js';
import type { Schema } from '../data/records/schema.js';
import type { SampleForm } from '../data/row-forms.js';
import type { View } from '../operator/view.js';
import type { RawMatrix } from '../operator/viewed.js';
import type { ColumnProfile } from './profile.js';

/** A stage as a model holds it. `learnt` has JSON values, typed arrays and matrices. */
export interface LearntStage {
  name: string;
  learnt: object;
}

/** A stored stage's fields and tensors. Each method checks what it gives. */
export interface StoredStage {
  has(name: string): boolean;
  require(condition: boolean, otherwise: string): void;
  field<T>(name: string, check: Check<T>): T;
  /** A field that must be one of these names. */
  known<Name extends string>(name: string, names: readonly Name[]): Name;
  names(name: string, count: number): string[] | undefined;
  part(name: string): StoredStage;
  vector(name: string, length?: number): Float64Array;
  positive(name: string, length: number): Float64Array;
  integers(name: string): Int32Array;
  indices(name: string, bound: number, length?: number): Int32Array;
  matrix(name: string, rows?: number, cols?: number): Matrix;
  sparse(name: string, rows: number, cols: number): SparseMatrix<Float64Array>;
}

/** The features that a user knows a first stage's columns by. */
export interface NamedFeatures {
  names: string[];
  /** For each column, the place of its feature, or −1 if it has none. Default: each is a feature. */
  owners?: Int32Array;
}

/** How a kind of stage is replayed and loaded. It has one of `slot`, `replay` and `reads`. */
export interface StageKind<Learnt extends object = object> {
  name: string;
  /** What it learns is this member of a `View`, so it shares one pass with its neighbours and copies nothing. */
  slot?: keyof View;
  /** Gives a function from some rows to new ones. It must leave its input as it is. */
  replay?(learnt: Learnt): (x: Data) => Plan<Data>;
  /** Whether it is a representation's: it makes sparse rows dense, and would hide an infinity in them. */
  derives?: boolean;
  /** For a first stage, which turns samples that are no matrix into one. */
  reads?: {
    form: SampleForm;
    reader(learnt: Learnt): (X: readonly unknown[]) => Plan<Data>;
    features(learnt: Learnt): NamedFeatures;
    /** For objects. */
    schema?(learnt: Learnt): Schema;
  };
  /** How many columns it gives. Default: as many as it takes. */
  width?(learnt: Learnt): number;
  /** Whether a reader of version 1 of the model file, which knows this stage, would get it wrong all the same. */
  outgrowsVersion1?(learnt: Learnt): boolean;
  /** `cols` is how many columns it takes, and `mapCols` how many the model's linear map takes. */
  restore(stored: StoredStage, cols: number, mapCols: number): Learnt;
}

/** A stage that a recipe can name. */
export interface Stage<Learnt extends object = object> extends StageKind<Learnt> {
  /** From the training rows as they enter its pass: stages that share one all see the same. */
  learn(profile: ColumnProfile, x: RawMatrix): Plan<Learnt>;
  /** Whether the profile of an earlier pass serves it, which saves making another. */
  takesEarlierProfile?: boolean;
  /** What it learnt that is worth using again if its recipe loses. */
  largeArrayOf?(learnt: Learnt): ArrayBufferView;
}

/** A linear model that was fitted after a recipe. */
export interface FittedRows {
  /** The training rows before the recipe. */
  x: RawMatrix;
  labels: EncodedLabels;
  stages: readonly LearntStage[];
  /** A row for each column that the stages give, and a column for each class. */
  weights: Matrix;
}

/** One value of the option `preprocess`. */
export interface Recipe {
  stages: readonly Stage[];
  /** What it does, for reports. */
  summary: string;
  /** By how much it must lower the summed loss to beat the usual choice. */
  penalty: number;
  /** Its place in lists and in the search. The first that is tried is the usual choice. */
  order: number;
  /** What `'auto'` tries it on. */
  triedOn: readonly ('numbers' | 'texts')[];
  refusesNegatives?: boolean;
  /** Needed if its stages give other columns than they take: how much each of those speaks for each class. */
  credit?: (fitted: FittedRows) => Plan<Matrix>;
}
