// Brings matrices with gaps, texts and objects into one form.
import { readMatrix } from '../backend/inspect.js';
import { call, type Plan } from '../backend/kernel.js';
import { transposeSparse } from '../backend/kernels/sparse-layout.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { requireMemory } from '../backend/memory.js';
import { argumentError } from '../core/errors.js';
import {
  type Data,
  isSparse,
  type MatrixLike,
  type SparseMatrix,
  sparseTop,
  sparseZeros,
} from '../core/matrix.js';
import { isList, isRecord } from '../core/options.js';
import { isTensor } from '../core/tensor.js';
import { requirePaneled } from '../operator/blocks.js';
import { ExternalMatrix } from '../operator/external.js';
import type { RawMatrix } from '../operator/viewed.js';
import { keysOf, recordsAsMatrix } from './records.js';

/** A matrix, texts or objects. A method refuses the forms that it cannot learn from. */
export type Samples = MatrixLike | readonly string[] | readonly object[];

/**
 * What `fitClassifier` and its model take: a matrix, in which NaN, null and undefined are gaps; an
 * array of texts; or an array of plain objects, whose keys name the features.
 */
export type ClassifierInput = Samples;

/** Samples that have been checked. Objects have become a matrix. */
export type CheckedRows = RawMatrix | readonly string[];

/** The forms of samples other than a matrix. */
export type SampleForm = 'texts' | 'objects';

export function formOf(X: unknown): SampleForm | undefined {
  if (!Array.isArray(X)) return undefined;
  if (typeof X[0] === 'string') return 'texts';
  return isRecord(X[0]) && !isTensor(X[0]) ? 'objects' : undefined;
}

export function areTexts(rows: object): rows is readonly string[] {
  return Array.isArray(rows);
}

function refuseLoneSample(X: unknown): void {
  const isVector = isList(X) && X.length > 0 && (X[0] === null || typeof X[0] !== 'object');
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
  let turned = x;
  for (let turn = 0; turn < 2; turn++) {
    const out = sparseZeros(turned.cols, turned.rows, turned.data.length);
    yield* call(transposeSparse, { x: turned, out });
    turned = sparseTop(out, out.rows);
  }
  return turned;
}

/** A matrix in memory that may have gaps. */
export function* readGappyMatrix(X: unknown): Plan<Data> {
  refuseLoneSample(X);
  const x = yield* readMatrix(X, 'X', { allowsGaps: true });
  return isSparse(x) ? yield* withoutRepeats(x) : x;
}

export function* readTrainingInput(
  X: unknown,
  names: string[] | undefined,
): Plan<{ X: CheckedRows; featureNames: string[] | undefined }> {
  const form = formOf(X);
  if (form === 'texts') {
    if (!names) return { X: X as string[], featureNames: undefined };
    throw argumentError(
      'featureNames',
      'left out for texts, whose features are their words',
      names,
    );
  }
  if (form === 'objects') {
    const keys = names ?? (yield* keysOf(X as unknown[]));
    return { X: yield* recordsAsMatrix(X as unknown[], keys), featureNames: keys };
  }
  const x = X instanceof ExternalMatrix ? requirePaneled(X) : yield* readGappyMatrix(X);
  return { X: x, featureNames: names };
}
