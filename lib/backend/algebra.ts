// Dense linear algebra in the words of the algorithms. Each returns `out`, or a new matrix.
import { columnRange, type Matrix, zeros } from '../core/matrix.js';
import type { Backend } from './backend.js';
import * as decompositions from './kernels/decompositions.js';
import * as elementwise from './kernels/elementwise.js';
import * as linalg from './kernels/linalg.js';

export interface ProductOptions {
  transposeA?: boolean;
  transposeB?: boolean;
  alpha?: number;
  beta?: number;
  out?: Matrix;
}

/** alpha·AB + beta·out */
export async function multiply(
  backend: Backend,
  a: Matrix,
  b: Matrix,
  options: ProductOptions = {},
): Promise<Matrix> {
  const { transposeA = false, transposeB = false, alpha = 1, beta = 0 } = options;
  const out = options.out ?? zeros(transposeA ? a.cols : a.rows, transposeB ? b.rows : b.cols);
  await backend.run(linalg.gemm, { a, b, transposeA, transposeB, alpha, beta, out });
  return out;
}

/** AᵀB */
export function crossProduct(backend: Backend, a: Matrix, b: Matrix): Promise<Matrix> {
  return multiply(backend, a, b, { transposeA: true });
}

/** AᵀA */
export async function gramOfColumns(backend: Backend, a: Matrix): Promise<Matrix> {
  const out = zeros(a.cols, a.cols);
  await backend.run(linalg.gram, { a, ofColumns: true, out });
  return out;
}

/** alpha·A + beta·B */
export async function combine(
  backend: Backend,
  [alpha, a]: [number, Matrix],
  [beta, b]: [number, Matrix?],
  out = zeros(a.rows, a.cols),
): Promise<Matrix> {
  await backend.run(elementwise.combine, { alpha, a, beta, b, out });
  return out;
}

/** target += factor·B */
export function addTo(
  backend: Backend,
  target: Matrix,
  factor: number,
  b: Matrix,
): Promise<Matrix> {
  return combine(backend, [1, target], [factor, b], target);
}

export function copyOf(backend: Backend, a: Matrix, out?: Matrix): Promise<Matrix> {
  return combine(backend, [1, a], [0], out);
}

/** tr(AᵀB) */
export function innerProduct(backend: Backend, a: Matrix, b: Matrix): Promise<number> {
  return backend.run(elementwise.innerProduct, { a, b });
}

/** The Frobenius norm. */
export async function norm(backend: Backend, a: Matrix): Promise<number> {
  return Math.sqrt(await innerProduct(backend, a, a));
}

/** diag(factors)·A */
export async function scaleRows(
  backend: Backend,
  factors: Float64Array,
  a: Matrix,
  out = zeros(a.rows, a.cols),
): Promise<Matrix> {
  await backend.run(elementwise.scaleRows, { factors, a, beta: 0, out });
  return out;
}

/** Subtracts each column's mean, in place. */
export async function centerColumns(backend: Backend, m: Matrix): Promise<Matrix> {
  await backend.run(elementwise.centerColumns, { m });
  return m;
}

export async function transpose(backend: Backend, m: Matrix): Promise<Matrix> {
  const out = zeros(m.cols, m.rows);
  await backend.run(elementwise.transpose, { m, out });
  return out;
}

/**
 * L, in the lower triangle of the result, with LLᵀ = M + ridge·I + constant·11ᵀ; or null if that
 * is not positive definite. `out` may be M itself.
 */
export async function cholesky(
  backend: Backend,
  m: Matrix,
  { ridge = 0, constant = 0, out = zeros(m.rows, m.rows) } = {},
): Promise<Matrix | null> {
  return (await backend.run(linalg.cholesky, { m, ridge, constant, out })) === 1 ? out : null;
}

/** B = (LLᵀ)⁻¹B, in place. */
export async function choleskySolve(backend: Backend, factor: Matrix, b: Matrix): Promise<Matrix> {
  await backend.run(linalg.solveTriangular, { factor, transposed: false, b });
  await backend.run(linalg.solveTriangular, { factor, transposed: true, b });
  return b;
}

export interface Spectrum {
  /** Largest first. */
  values: Float64Array;
  /** One a column. */
  vectors: Matrix;
}

export async function symmetricEigen(backend: Backend, m: Matrix): Promise<Spectrum> {
  const spectrum = { values: new Float64Array(m.rows), vectors: zeros(m.rows, m.rows) };
  await backend.run(decompositions.symmetricEigen, { m, ...spectrum });
  return spectrum;
}

/** M = U·diag(values)·Vᵀ, largest first. */
export async function thinSvd(
  backend: Backend,
  m: Matrix,
): Promise<{ u: Matrix; values: Float64Array; vt: Matrix }> {
  const rank = Math.min(m.rows, m.cols);
  const parts = { u: zeros(m.rows, rank), values: new Float64Array(rank), vt: zeros(rank, m.cols) };
  await backend.run(decompositions.thinSvd, { m, ...parts });
  return parts;
}

/** How many of the descending `values` exceed `threshold`. */
export function countAbove(values: Float64Array, threshold: number): number {
  return values.findLastIndex((value) => value > threshold) + 1;
}

/** V·diag(1/(values + ridge))·VᵀB */
export async function spectralSolve(
  backend: Backend,
  { values, vectors }: Spectrum,
  ridge: number,
  b: Matrix,
): Promise<Matrix> {
  const inverses = values.map((value) => 1 / (value + ridge));
  const inside = await crossProduct(backend, vectors, b);
  return multiply(backend, vectors, await scaleRows(backend, inverses, inside));
}

/** The first `count` vectors, each over the root of its value. */
export function whitenedVectors({ values, vectors }: Spectrum, count = values.length): Matrix {
  return columnRange(vectors, 0, count, (k) => 1 / Math.sqrt(values[k]));
}
