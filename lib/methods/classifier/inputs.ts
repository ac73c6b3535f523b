// Brings matrices with gaps, texts and objects into one form.
import type { Backend } from '../../backend/backend.js';
import { blameInfinity, readMatrix } from '../../backend/inspect.js';
import { emptyTally, tallyColumns } from '../../backend/kernels/preprocess.js';
import { transposeSparse } from '../../backend/kernels/sparse-layout.js';
import { eachSparseRow } from '../../backend/kernels/sparse-rows.js';
import { call, type Plan } from '../../backend/kernel.js';
import { requireMemory } from '../../backend/memory.js';
import { argumentError, FisherSketchError } from '../../core/errors.js';
import {
  countingUp,
  type Data,
  isSparse,
  type SparseMatrix,
  sparseTop,
  sparseZeros,
} from '../../core/matrix.js';
import { isList, isRecord } from '../../core/options.js';
import { isTensor } from '../../core/tensor.js';
import { keysOf, recordsAsMatrix } from '../../data/records.js';
import type { Samples } from '../../evaluation/learner.js';
import { type ColumnProfile, profileFrom, tallySparse } from '../../features/profile.js';
import { learnWords } from '../../features/text/vocabulary.js';
import { requirePaneled, withBlocks } from '../../operator/blocks.js';
import { ExternalMatrix } from '../../operator/external.js';
import { isSparseRaw, type RawMatrix } from '../../operator/viewed.js';
import { requireVarying } from '../rfda/lambda.js';

/**
 * What `fitClassifier` and its model take: a matrix, in which NaN, null and undefined are gaps; an
 * array of texts; or an array of plain objects, whose keys name the features.
 */
export type ClassifierInput = Samples;

// The profile, and the weights of every view.
const bytesPerColumn = 160;

export function isTexts(X: unknown): X is readonly unknown[] {
  return Array.isArray(X) && typeof X[0] === 'string';
}

export function isRecords(X: unknown): X is readonly unknown[] {
  return Array.isArray(X) && isRecord(X[0]) && !isTensor(X[0]);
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

export interface TrainingInput {
  x: RawMatrix;
  featureNames: string[] | undefined;
  /** Then the features are words. */
  isText: boolean;
}

export function* readTrainingInput(
  X: unknown,
  featureNames: string[] | undefined,
): Plan<TrainingInput> {
  if (isTexts(X)) {
    if (featureNames)
      throw argumentError(
        'featureNames',
        'left out for texts, whose features are their words',
        featureNames,
      );
    const { words, counts } = yield* learnWords(X);
    if (words.length === 0)
      throw new FisherSketchError(
        'INVALID_ARGUMENT',
        'No text in X has a word. Check that X holds the texts.',
      );
    return { x: counts, featureNames: words, isText: true };
  }
  if (isRecords(X)) {
    const keys = featureNames ?? (yield* keysOf(X));
    return { x: yield* recordsAsMatrix(X, keys), featureNames: keys, isText: false };
  }
  const x = X instanceof ExternalMatrix ? requirePaneled(X) : yield* readGappyMatrix(X);
  return { x, featureNames, isText: false };
}

/** For a result that is not finite: names the infinity to blame, or else the overflow. */
async function blameRaw(backend: Backend, x: RawMatrix): Promise<never> {
  if (!(x instanceof ExternalMatrix)) return backend.perform(blameInfinity(x, 'X'));
  throw new FisherSketchError(
    'NOT_FINITE',
    'X has an infinity, or values so large that their products overflow. Replace it, or scale them down.',
  );
}

/** One pass. It refuses infinities, and data in which nothing varies. */
export async function profileOf(backend: Backend, x: RawMatrix): Promise<ColumnProfile> {
  requireMemory(bytesPerColumn * x.cols, `Preprocessing ${x.cols} columns`, 'Use fewer columns');
  const tally = isSparseRaw(x) ? await backend.perform(tallySparse(x)) : emptyTally(x.cols);
  if (!isSparseRaw(x)) {
    await withBlocks(backend, x, (eachBlock) =>
      eachBlock({ rows: countingUp(x.rows), left: 0, cols: x.cols }, (block) =>
        backend.run(tallyColumns, { x: block.x, tally }),
      ),
    );
  }
  const profile =
    (await backend.perform(profileFrom(tally, x.rows))) ?? (await blameRaw(backend, x));
  requireVarying(profile);
  return profile;
}
