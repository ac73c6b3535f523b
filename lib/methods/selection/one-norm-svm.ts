// The 1-norm SVM, min ‖w‖₁ + C·Σ hinge loss, as a linear program for HiGHS.
import { platform } from '#platform';
import type { ModelData } from 'highs';
import type { Backend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import { type OwnSparse, transposeSparse } from '../../backend/sparse-algebra.js';
import { FisherSketchError, messageOf, notConverged, tooLarge } from '../../core/errors.js';
import type { Data, Matrix } from '../../core/matrix.js';
import { allocate, isSparse, sparseZeros, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { Unavailable } from '../../platform/platform.js';
import { type ClassCodes, classifierCount, signsFor, type SvmSettings } from '../svm/solver.js';
import { ranked } from './columns.js';

type Program = ModelData & { colCost: Float64Array };

// HiGHS's tolerances are absolute, so it is exact only while the objective is of moderate size.
const moderate = { least: 0.1, most: 1e6 };
// HiGHS takes a cost of 1e20 for infinite. No moderate objective pays even this one.
const prohibitiveCost = 1e15;
const mostRescalings = 8;
// Below this, a value is the simplex method's rounding.
const negligible = 1e-9;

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
 * Brings each column's largest entry to 1, in place, since HiGHS drops small entries. Returns the
 * divisors. An intercept is free and absorbs any offset, so with one an offset is taken out first.
 */
function* equilibrate(columns: OwnSparse, hasIntercept: boolean): Steps<Float64Array> {
  const { indptr, data } = columns;
  const scales = allocate(Float64Array, columns.rows);
  yield* eachIndex(columns.rows, 4 + (4 * data.length) / columns.rows, (j) => {
    const values = data.subarray(indptr[j], indptr[j + 1]);
    let [least, most] = values.length < columns.cols ? [0, 0] : [Infinity, -Infinity];
    for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
    const offset = hasIntercept ? Math.max(least, Math.min(most, 0)) : 0;
    scales[j] = Math.max(most - offset, offset - least) || Math.abs(offset) || 1;
    for (let at = 0; at < values.length; at++) values[at] = (values[at] - offset) / scales[j];
  });
  return scales;
}

/**
 * The variables are the positive parts of the scaled columns' weights, their negative parts, the
 * slacks and the intercept. A column's scale is in its cost, so the optimum is that of X as given.
 */
function* programFor(
  columns: OwnSparse,
  scales: Float64Array,
  signs: Float64Array,
  { C, bias }: SvmSettings,
): Steps<Program> {
  const { rows: d, cols: n, indptr, indices, data } = columns;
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
      const factor = k < d ? 1 : -1;
      for (let at = indptr[k % d]; at < indptr[(k % d) + 1]; at++)
        put(indices[at], factor * signs[indices[at]] * data[at]);
    } else if (k < 2 * d + n) put(k - 2 * d, 1);
    else for (let i = 0; i < n; i++) put(i, signs[i]);
    m.starts[k + 1] = stored;
  });
  const filled = (length: number, value: number): Float64Array =>
    new Float64Array(length).fill(value);
  const colCost = filled(numCols, 0).fill(C, 2 * d, -1);
  yield* eachIndex(2 * d, 4, (k) => (colCost[k] = 1 / scales[k % d]));
  return {
    numCols,
    numRows: n,
    colCost,
    colLower: filled(numCols, 0).fill(bias ? -Infinity : 0, -1),
    colUpper: filled(numCols, Infinity).fill(bias ? Infinity : 0, -1),
    rowLower: filled(n, 1),
    rowUpper: filled(n, Infinity),
    matrix: { format: 'csc', numRows: n, numCols, ...m },
  };
}

function programFailure(reason: string): FisherSketchError {
  return notConverged(
    `The linear program of 'lpsvm' failed: ${reason}. Rescale X, use fewer rows, or choose another method.`,
  );
}

/** Solves with the costs times `factor`, and again with another if the objective was extreme. */
async function optimumOf(
  backend: Backend,
  solve: (program: Program) => Promise<Float64Array | null>,
  program: Program,
  factor: number,
): Promise<Float64Array> {
  const costs = program.colCost;
  const colCost = allocate(Float64Array, costs.length);
  for (let round = 0; round < mostRescalings; round++) {
    await backend.forEach(
      costs.length,
      4,
      (k) => (colCost[k] = Math.min(factor * costs[k], prohibitiveCost)),
    );
    const values = await solve({ ...program, colCost });
    if (!values) break;
    let objective = 0;
    await backend.forEach(costs.length, 4, (k) => {
      if (values[k] < negligible) values[k] = 0;
      objective += factor * costs[k] * values[k];
    });
    if (objective === 0 || (objective >= moderate.least && objective <= moderate.most))
      return values;
    factor *= Math.sqrt(moderate.least * moderate.most) / objective;
  }
  throw programFailure('it found no optimum');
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
  const scales = await backend.perform(equilibrate(columns, settings.bias));
  const typicalScale = scales[(await backend.perform(ranked(scales)))[x.cols >> 1]];
  const weights = zeros(classifierCount(labels.classes), x.cols);
  const fail = (error: unknown): never => {
    backend.signal?.throwIfAborted();
    if (error instanceof Unavailable) {
      const remedy = error.remedy ?? 'Choose another method.';
      const message = `The solver of 'lpsvm' did not load (${error.message}). ${remedy}`;
      throw new FisherSketchError('NATIVE_UNAVAILABLE', message);
    }
    if (!/out of memory/i.test(messageOf(error))) throw programFailure(messageOf(error));
    throw tooLarge(
      "The solver of 'lpsvm' ran out of memory. It reserves about 11 GB of address space, so raise any ulimit -v, or choose another method.",
    );
  };
  const solver = await platform.startLinearSolver(backend.signal).catch(fail);
  const solve = (program: Program): Promise<Float64Array | null> =>
    solver.solve(program).catch(fail);
  try {
    for (let k = 0; k < weights.rows; k++) {
      backend.progress.enter('selecting', (k + 1) / weights.rows);
      const signs = await backend.perform(signsFor(labels, k));
      const program = await backend.perform(programFor(columns, scales, signs, settings));
      const parts = await optimumOf(backend, solve, program, typicalScale);
      await backend.forEach(x.cols, 4, (j) => {
        weights.data[k * x.cols + j] = (parts[j] - parts[x.cols + j]) * (typicalScale / scales[j]);
      });
    }
    return weights;
  } finally {
    await solver.close();
  }
}
