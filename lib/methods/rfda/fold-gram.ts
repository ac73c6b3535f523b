import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { centerGram } from '../../backend/kernels/elementwise.js';
import { fitsInMemory } from '../../backend/memory.js';
import type { EncodedLabels } from '../../core/labels.js';
import { type Matrix, traceOf, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { Split } from '../../evaluation/splits.js';
import type { DataOperator } from '../../operator/operator.js';
import { gramRounding } from '../../solve/problem.js';
import { decisionRuleFor, type Verdicts } from './decision-rules.js';
import { fitToGram } from './gram-fit.js';
import type { RfdaSettings } from './options.js';
import { classTargets } from './targets.js';
import { priorsOf, votersOf } from './train.js';

/** Whether factoring an n×n matrix for each fold and λ is cheaper than refitting, and fits. */
export function gramPays({ rows, cols, storage }: DataOperator): boolean {
  const mostRows = Math.max(512, storage.kind === 'dense' ? cols : Math.min(cols, 4096));
  return rows <= mostRows && fitsInMemory(4 * 8 * rows ** 2);
}

/** Whether rounding in a Gram matrix with this trace leaves G within the tolerance at λ. */
export function gramResolves(trace: number, lambda: number, tolerance: number): boolean {
  return gramRounding(trace) < tolerance * lambda;
}

function* blockOf(gram: Matrix, rows: readonly number[], cols: readonly number[]): Steps<Matrix> {
  const out = zeros(rows.length, cols.length);
  yield* eachIndex(rows.length, cols.length, (i) => {
    const from = rows[i] * gram.cols;
    for (let j = 0; j < cols.length; j++) out.data[i * out.cols + j] = gram.data[from + cols[j]];
  });
  return out;
}

/** Centres the products of test rows with training rows, given the training block as it came. */
function* centerCross(cross: Matrix, { rows, data }: Matrix): Steps {
  const means = new Float64Array(rows);
  yield* eachIndex(rows, rows, (i) => {
    for (let j = 0; j < rows; j++) means[j] += data[i * rows + j] / rows;
  });
  // A constant left in each row would do no harm, since F's columns sum to zero.
  yield* eachIndex(cross.rows, rows, (i) => {
    for (let j = 0; j < rows; j++) cross.data[i * rows + j] -= means[j];
  });
}

/**
 * A fold's blocks of the Gram matrix of all rows, centred by its training rows: K among those, and C
 * of its test rows with them.
 */
export async function foldBlocks(
  backend: Backend,
  gram: Matrix,
  { train, test }: Split,
): Promise<{ k: Matrix; cross: Matrix }> {
  const k = await backend.perform(blockOf(gram, train, train));
  const cross = await backend.perform(blockOf(gram, test, train));
  await backend.perform(centerCross(cross, k));
  await backend.run(centerGram, { m: k });
  return { k, cross };
}

/** Classifies the test rows at λ, or gives null if the Gram matrix is not accurate enough. */
export type GramFold = (lambda: number) => Promise<Verdicts | null>;

/** A fold seen through the Gram matrix of all rows: (K + λI)F = Ω gives CF for the projected test rows. */
export async function openGramFold(
  backend: Backend,
  gram: Matrix,
  split: Split,
  labels: EncodedLabels,
  settings: RfdaSettings,
): Promise<GramFold> {
  const { k, cross } = await foldBlocks(backend, gram, split);
  const squaredNorm = traceOf(k);
  const wholeTrace = traceOf(gram);
  const targets = await backend.perform(classTargets(labels));
  const priors = priorsOf(labels, settings);
  const room = zeros(k.rows, k.rows);
  return async (lambda) => {
    // An outlier among the test rows can drown the training block in its rounding.
    if (!gramResolves(wholeTrace, Math.min(lambda, squaredNorm / k.rows), settings.tolerance))
      return null;
    const fit = await fitToGram(backend, k, { targets, labels, lambda, room });
    if (!fit) return null;
    const { coefficients, fitted, discriminant } = fit;
    const classify = decisionRuleFor(discriminant, priors, votersOf(fitted, labels, settings));
    return backend.perform(classify(await multiply(backend, cross, coefficients)));
  };
}
