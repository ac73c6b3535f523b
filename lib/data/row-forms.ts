// Brings matrices with gaps, texts and objects into one form.
import { readFiniteMatrix, readMatrix } from '../backend/inspect.js';
import type { Plan } from '../backend/kernel.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { requireMemory } from '../backend/memory.js';
import { sparseTransposed } from '../backend/sparse-algebra.js';
import { argumentError } from '../core/errors.js';
import { type Data, isSparse, type MatrixLike, type SparseMatrix } from '../core/matrix.js';
import { isList, isObject, isRecord } from '../core/options.js';
import { isTensor } from '../core/tensor.js';
import { type InputMatrix, readInputMatrix } from '../operator/open.js';
import type { RawMatrix } from '../operator/viewed.js';
import type { GivenKinds, Schema } from './records/schema.js';
import type { RecordTable } from './records/table.js';

/** A matrix, texts or objects. A method refuses the forms that it cannot learn from. */
export type Samples = MatrixLike | readonly string[] | readonly object[];

/**
 * What `fitClassifier` and its model take: a matrix, in which NaN, null and undefined are gaps; an
 * array of texts; or an array of plain objects, whose fields are numbers, categories, texts, lists of
 * strings or dates.
 */
export type ClassifierInput = Samples;

/** Samples that have been checked. Objects have become a table, or a matrix if they are all numbers. */
export type CheckedRows = InputMatrix | readonly string[] | RecordTable;

/** Those that can be preprocessed, which data on several machines cannot. */
export type AnyRows = RawMatrix | readonly string[] | RecordTable;

/** The forms of samples other than a matrix. */
export type SampleForm = 'texts' | 'objects';

function isMissing(sample: unknown): boolean {
  return sample === null || sample === undefined || Number.isNaN(sample);
}

export function formOf(X: unknown): SampleForm | undefined {
  if (!Array.isArray(X)) return undefined;
  // A missing sample has no form, and is refused by the form of the others.
  const first: unknown = X.find((sample) => !isMissing(sample));
  if (typeof first === 'string') return 'texts';
  return isRecord(first) && !isTensor(first) ? 'objects' : undefined;
}

export function areTexts(rows: object): rows is readonly string[] {
  return Array.isArray(rows);
}

export function isMatrix<Rows extends CheckedRows>(rows: Rows): rows is Extract<Rows, InputMatrix> {
  return 'cols' in rows;
}

function refuseLoneSample(X: unknown): void {
  const isVector = isList(X) && X.length > 0 && !Array.prototype.some.call(X, isObject);
  const isLoneObject = isRecord(X) && !('data' in X || 'rows' in X);
  const fix =
    typeof X === 'string'
      ? '[text]'
      : isVector
        ? '[vector]'
        : isLoneObject
          ? '[object]'
          : undefined;
  if (fix) throw argumentError('X', 'a list of samples', X, `For one sample, pass ${fix}.`);
}

function* withoutRepeats(x: SparseMatrix): Plan<SparseMatrix> {
  let falls = 0;
  yield* eachSparseRow(x, 1, (_, from, to) => {
    for (let at = from + 1; at < to; at++) if (x.indices[at] <= x.indices[at - 1]) falls++;
  });
  if (falls === 0) return x;
  requireMemory(
    24 * x.data.length + 8 * x.cols,
    'Sorting the entries of X',
    'Sort the indices of each row',
  );
  return yield* sparseTransposed(yield* sparseTransposed(x));
}

/** A matrix in memory that may have gaps. */
export function* readGappyMatrix(X: unknown): Plan<Data> {
  refuseLoneSample(X);
  const x = yield* readMatrix(X, 'X', { allowsGaps: true });
  return isSparse(x) ? yield* withoutRepeats(x) : x;
}

/** The forms of rows that a method learns from. */
export interface RowForms<Rows extends CheckedRows = CheckedRows> {
  /** Texts and objects, beside a matrix. */
  takesAnySamples?: boolean;
  /** In a matrix. */
  takesGaps?: boolean;
  /** The result of `openMatrix`. */
  takesFiles?: boolean;
  /** Checks a user's X. Objects give their keys as names, unless `names` chooses them. */
  read(
    X: unknown,
    names?: string[],
    kinds?: GivenKinds,
    weights?: Float64Array,
  ): Plan<ReadRows<Rows>>;
}

export interface ReadRows<Rows> {
  X: Rows;
  featureNames?: string[];
  schema?: Schema;
}

function numbersBy<Rows extends CheckedRows>(
  read: (X: unknown, name: string) => Plan<Rows>,
): RowForms<Rows> {
  return {
    *read(X, featureNames) {
      return { X: yield* read(X, 'X'), featureNames };
    },
  };
}

export const finiteNumbers = numbersBy(readFiniteMatrix);
export const numbersWithGaps = numbersBy(readGappyMatrix);
// These two leave a dense matrix's NaN to the method, whose own first pass shows it.
export const numbers = numbersBy(readMatrix);
export const numbersOrFile = { ...numbersBy(readInputMatrix), takesFiles: true };
