import { cholesky } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import { mostPasses, svmDescent } from '../../backend/kernels/svm-descent.js';
import { fitsInMemory, requireMemory } from '../../backend/memory.js';
import { squaredRowNorms } from '../../backend/row-lengths.js';
import { notConverged } from '../../core/errors.js';
import type { EncodedLabels } from '../../core/labels.js';
import type { Data, Matrix } from '../../core/matrix.js';
import { allocate, isSparse, placesWhere, traceOf, zeros } from '../../core/matrix.js';
import { streams } from '../../core/random.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { openOperator } from '../../operator/open.js';
import { unprepared } from '../../operator/statistics.js';

export const svmLosses = ['hinge', 'squared-hinge'] as const;

export interface SvmSettings {
  C: number;
  loss: (typeof svmLosses)[number];
  bias: boolean;
  tolerance: number;
  maxIterations?: number;
  seed: number;
}

export const svmDefaults: SvmSettings = {
  C: 1,
  loss: 'hinge',
  bias: true,
  tolerance: 1e-6,
  seed: 0,
};

export type ClassCodes = Pick<EncodedLabels, 'classes' | 'codes' | 'weights'>;

export interface SvmSolution {
  weights: Matrix;
  intercepts: Float64Array;
  supportVectors: Int32Array;
  objective: number;
  gap: number;
  iterations: number;
  converged: boolean;
}

export function classifierCount(classes: readonly unknown[]): number {
  return classes.length === 2 ? 1 : classes.length;
}

/** 1 for the rows that classifier k accepts, and −1 for the rest. */
export function* signsFor({ classes, codes }: ClassCodes, k: number): Steps<Float64Array> {
  const accepted = classes.length === 2 ? 1 : k;
  const signs = allocate(Float64Array, codes.length);
  yield* eachIndex(codes.length, 2, (i) => (signs[i] = codes[i] === accepted ? 1 : -1));
  return signs;
}

/** 1/‖w‖ of the classifier for which that is least. */
export function* marginOf(weights: Matrix): Steps<number> {
  const squares = yield* squaredRowNorms(weights);
  return 1 / Math.sqrt(squares.reduce((most, square) => Math.max(most, square)));
}

/** Small data can afford the many passes that badly scaled columns take. */
function affordablePasses({ rows, data }: Data): number {
  return Math.min(mostPasses, Math.max(1000, Math.floor(2 ** 32 / (data.length + 64 * rows))));
}

/** For wide dense data: n×n rows with nearly the same inner products, and so the same duals. */
async function narrowTwin(backend: Backend, x: Data): Promise<Matrix | null> {
  const { rows, cols } = x;
  if (isSparse(x) || cols < 4 * rows || rows > 2048 || !fitsInMemory(16 * rows ** 2)) return null;
  const operator = await openOperator(backend, x, unprepared);
  const gram = await operator.rowGram();
  const ridge = 4 * Number.EPSILON * traceOf(gram);
  const factor = await cholesky(backend, gram, { ridge, out: gram });
  await backend.forEach(rows, rows, (i) => gram.data.fill(0, i * rows + i + 1, (i + 1) * rows));
  return factor;
}

/** Trains one SVM for two classes, and one against the rest for each of more. `x` is finite. */
export async function solveSvm(
  backend: Backend,
  x: Data,
  labels: ClassCodes,
  { C, loss, bias, tolerance, maxIterations, seed }: SvmSettings,
): Promise<SvmSolution> {
  const count = classifierCount(labels.classes);
  const bytes = 8 * (count + 1) * x.cols + 48 * x.rows;
  requireMemory(bytes, `Training on ${x.cols} columns`, 'Use fewer columns or classes');
  const weights = zeros(count, x.cols);
  const intercepts = new Float64Array(count);
  const supports = allocate(Uint8Array, x.rows);
  const totals = { objective: 0, gap: 0, iterations: 0 };
  backend.progress.enter('solving', 0.05);
  const twin = await narrowTwin(backend, x);
  for (let k = 0; k < count; k++) {
    backend.progress.enter('solving', (k + 1) / count);
    const signs = await backend.perform(signsFor(labels, k));
    const duals = allocate(Float64Array, x.rows);
    const random = { seed, stream: streams.svmOrder, draw: k };
    const problem = { signs, cost: C, squared: loss !== 'hinge', bias, tolerance, random, duals };
    const outcome = new Float64Array(3);
    let passes = 0;
    // The last descent is on X itself, so the gap that is reported owes nothing to the twin.
    for (const rows of twin ? [twin, x] : [x]) {
      const w = allocate(Float64Array, rows.cols + 1);
      const maxPasses =
        maxIterations === undefined ? affordablePasses(rows) : Math.max(0, maxIterations - passes);
      await backend.run(svmDescent, {
        ...problem,
        x: rows,
        copies: labels.weights?.each,
        isGram: false,
        maxPasses,
        weights: w,
        outcome,
      });
      if (!outcome.every(Number.isFinite)) throw overflowError('X, or C,');
      passes += outcome[2];
      weights.data.set(w.subarray(0, rows.cols), k * x.cols);
      intercepts[k] = w[rows.cols];
    }
    const gap = outcome[1] / outcome[0];
    if (gap > tolerance && maxIterations !== undefined) {
      throw notConverged(
        `The SVM's duality gap is ${gap.toPrecision(2)} after ${maxIterations} passes, and the tolerance is ${tolerance}. Raise maxIterations, lower C, or scale the columns to like sizes.`,
      );
    }
    await backend.forEach(x.rows, 2, (i) => (supports[i] |= Number(duals[i] > 0)));
    totals.objective += outcome[0];
    totals.gap = Math.max(totals.gap, gap);
    totals.iterations = Math.max(totals.iterations, passes);
  }
  const supportVectors = await backend.perform(placesWhere(x.rows, (i) => supports[i] === 1));
  return { weights, intercepts, supportVectors, ...totals, converged: totals.gap <= tolerance };
}
