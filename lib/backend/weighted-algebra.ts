// Matrices whose rows have been multiplied by the roots of their weights. A column of one is centred
// if it is orthogonal to those roots. Without weights, each function here does what it would for ones.
import { type Matrix, rowVector } from '../core/matrix.js';
import type { RowWeights } from '../core/weights.js';
import { centerColumns, multiply, scaleRows } from './algebra.js';
import type { Backend } from './backend.js';
import { centerGram } from './kernels/elementwise.js';

type Weights = RowWeights | undefined;

/** Multiplies each row by the root of its weight. Without weights it gives `m` itself. */
export async function weighRows(
  backend: Backend,
  m: Matrix,
  weights: Weights,
  out?: Matrix,
): Promise<Matrix> {
  return weights ? scaleRows(backend, weights.roots, m, out) : m;
}

/** Undoes `weighRows`. */
export async function unweighRows(backend: Backend, m: Matrix, weights: Weights): Promise<Matrix> {
  const inverses = weights?.roots.map((root) => 1 / root);
  return inverses ? scaleRows(backend, inverses, m) : m;
}

/** In place: multiplies each entry by the factors of its row and of its column. */
export function scaleGram(backend: Backend, gram: Matrix, factors: Float64Array): Promise<void> {
  const { rows, data } = gram;
  return backend.forEach(rows, 2 * rows, (i) => {
    for (let j = 0; j < rows; j++) data[i * rows + j] *= factors[i] * factors[j];
  });
}

/** In place: m += factor·left·rightᵀ. */
export function addOuterProduct(
  backend: Backend,
  m: Matrix,
  factor: number,
  [left, right]: [Float64Array, Float64Array],
): Promise<Matrix> {
  const column = { rows: left.length, cols: 1, data: left };
  return multiply(backend, column, rowVector(right), { alpha: factor, beta: 1, out: m });
}

/** In place: takes from each column its weighted mean. */
export async function centerWeighed(
  backend: Backend,
  m: Matrix,
  weights: Weights,
): Promise<Matrix> {
  if (!weights) return centerColumns(backend, m);
  const sums = await multiply(backend, rowVector(weights.roots), m);
  return addOuterProduct(backend, m, -1 / weights.total, [weights.roots, sums.data]);
}

/** In place: turns the inner products of the rows into those of the rows less their weighted mean. */
export async function centerWeighedGram(
  backend: Backend,
  gram: Matrix,
  weights: Weights,
): Promise<Matrix> {
  if (!weights) {
    await backend.run(centerGram, { m: gram });
    return gram;
  }
  const { roots, total } = weights;
  const { data: means } = await multiply(backend, rowVector(roots), gram, { alpha: 1 / total });
  const grand = means.reduce((sum, mean, i) => sum + (roots[i] * mean) / total, 0);
  const shifts = means.map((mean, i) => mean - (grand * roots[i]) / 2);
  await addOuterProduct(backend, gram, -1, [roots, shifts]);
  return addOuterProduct(backend, gram, -1, [shifts, roots]);
}
