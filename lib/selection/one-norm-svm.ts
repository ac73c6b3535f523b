// The 1-norm SVM, min ‖w‖₁ + C·Σ hinge loss, as a linear program for HiGHS.
import { platform } from '#platform';
import type { ModelData } from 'highs';
import type { Backend } from '../backend/backend.js';
import { requireMemory } from '../backend/memory.js';
import { type OwnSparse, transposeSparse } from '../backend/sparse-algebra.js';
import { FisherSketchError, messageOf } from '../core/errors.js';
import { allocate, type Data, isSparse, type Matrix, sparseZeros, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type ClassCodes, classifierCount, signsFor, type SvmSettings } from './svm-solver.js';

function* allEntries({ rows, cols, data }: Data): Steps<OwnSparse> {
  const out = sparseZeros(rows, cols, data.length);
  yield* eachIndex(data.length, 4, (at) => {
    out.data[at] = data[at];
    out.indices[at] = at % cols;
    out.indptr[Math.floor(at / cols) + 1] = at + 1;
  });
  return out;
}

/**
 * The variables are w's positive parts, its negative parts, the slacks and the intercept. X is
 * scaled to entries of at most 1, since HiGHS drops small ones, and C is scaled to match.
 */
function* programFor(
  columns: OwnSparse,
  signs: Float64Array,
  { C, bias }: SvmSettings,
): Steps<ModelData> {
  const { rows: d, cols: n, indptr, indices, data } = columns;
  let scale = 0;
  yield* eachIndex(data.length, 2, (at) => (scale = Math.max(scale, Math.abs(data[at]))));
  const numCols = 2 * d + n + 1;
  const entries = 2 * data.length + 2 * n;
  const m = {
    starts: allocate(Int32Array, numCols + 1),
    indices: allocate(Int32Array, entries),
    values: allocate(Float64Array, entries),
  };
  let stored = 0;
  const put = (row: number, value: number): void => {
    m.indices[stored] = row;
    m.values[stored++] = value;
  };
  yield* eachIndex(numCols, 4 + (4 * data.length) / d, (k) => {
    if (k < 2 * d) {
      const factor = (k < d ? 1 : -1) / scale;
      for (let at = indptr[k % d]; at < indptr[(k % d) + 1]; at++)
        put(indices[at], factor * signs[indices[at]] * data[at]);
    } else if (k < 2 * d + n) put(k - 2 * d, 1);
    else for (let i = 0; i < n; i++) put(i, signs[i]);
    m.starts[k + 1] = stored;
  });
  const filled = (length: number, value: number): Float64Array =>
    new Float64Array(length).fill(value);
  return {
    numCols,
    numRows: n,
    colCost: filled(numCols, 0)
      .fill(1, 0, 2 * d)
      .fill(C * scale, 2 * d, -1),
    colLower: filled(numCols, 0).fill(bias ? -Infinity : 0, -1),
    colUpper: filled(numCols, Infinity).fill(bias ? Infinity : 0, -1),
    rowLower: filled(n, 1),
    rowUpper: filled(n, Infinity),
    matrix: { format: 'csc', numRows: n, numCols, ...m },
  };
}

function programFailure(reason: string): FisherSketchError {
  return new FisherSketchError(
    'NOT_CONVERGED',
    `The linear program of 'lpsvm' failed: ${reason}. Rescale X, use fewer rows, or choose another method.`,
  );
}

/** A row of weights for each classifier, all times one positive factor. Most of them are 0. */
export async function oneNormWeights(
  backend: Backend,
  x: Data,
  labels: ClassCodes,
  settings: SvmSettings,
): Promise<Matrix> {
  const bytes = 200 * x.data.length + 600 * (x.rows + x.cols);
  requireMemory(bytes, "The linear program of 'lpsvm'", 'Choose another method');
  const columns = await transposeSparse(
    backend,
    isSparse(x) ? x : await backend.perform(allEntries(x)),
  );
  const weights = zeros(classifierCount(labels.classes), x.cols);
  const fail = (error: unknown): never => {
    backend.signal?.throwIfAborted();
    throw programFailure(messageOf(error));
  };
  const solver = await platform.startLinearSolver(backend.signal).catch(fail);
  try {
    for (let k = 0; k < weights.rows; k++) {
      backend.progress.enter('selecting', (k + 1) / weights.rows);
      const signs = await backend.perform(signsFor(labels, k));
      const program = await backend.perform(programFor(columns, signs, settings));
      const parts = await solver.solve(program).catch(fail);
      if (!parts) throw programFailure('it found no optimum');
      await backend.perform(
        eachIndex(x.cols, 2, (j) => (weights.data[k * x.cols + j] = parts[j] - parts[x.cols + j])),
      );
    }
    return weights;
  } finally {
    await solver.close();
  }
}
