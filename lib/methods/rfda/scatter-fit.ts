// RFDA of tall data from AᵀA and AᵀΩ alone. Nothing here is larger than d×c or d×d.
import {
  cholesky,
  crossProduct,
  gramOfColumns,
  multiply,
  type Spectrum,
  symmetricEigen,
  whitenedVectors,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { gram as gramKernel, solveTriangular } from '../../backend/kernels/linalg.js';
import { gramRounding } from '../../backend/kernels/small-fit.js';
import type { EncodedLabels } from '../../core/labels.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import type { ClassScatter } from '../../ridge/class-scatter.js';
import type { ColumnPath } from '../../ridge/column-path.js';
import { uncheckedError } from '../../solve/problem.js';
import { countDirections, type Discriminant, fromExactSpectrum } from './discriminant.js';

export interface ScatterFit {
  /** G */
  weights: Matrix;
  discriminant: Discriminant;
  /** A bound on the relative error of G. */
  error: number;
}

interface ScatterGoal {
  lambda: number;
  squaredNorm: number;
  tolerance: number;
  /** Of the directions. */
  stretch: number;
}

/**
 * A bound on what rounding does to G and to the scatter within classes, S_w; or undefined if that is
 * too much. It is rounding over the least eigenvalue of S_w + λI, which tall data lifts far above λ.
 */
async function certifiedError(
  path: ColumnPath,
  { between, summedSquares }: ClassScatter,
  { lambda, tolerance }: ScatterGoal,
): Promise<number | undefined> {
  const [rounding, allowed] = [gramRounding(summedSquares), uncheckedError(tolerance)];
  if (rounding / lambda < allowed) return rounding / lambda;
  const { backend } = path;
  const out = await path.copy();
  await multiply(backend, between, between, { transposeB: true, alpha: -1, beta: 1, out });
  const isLifted = await cholesky(backend, out, { ridge: lambda - rounding / allowed, out });
  return isLifted ? allowed : undefined;
}

/** The eigenpairs of HᵀH that make directions, found in the smaller of H's two sizes. */
async function strongestOf(backend: Backend, h: Matrix, goal: ScatterGoal): Promise<Spectrum> {
  const hasMoreClasses = h.cols > h.rows;
  const out = hasMoreClasses ? zeros(h.rows, h.rows) : await gramOfColumns(backend, h);
  if (hasMoreClasses) await backend.run(gramKernel, { a: h, ofColumns: false, out });
  const spectrum = await symmetricEigen(backend, out);
  const values = spectrum.values.slice(0, countDirections(spectrum.values, h.cols, goal));
  if (!hasMoreClasses) return { values, vectors: spectrum.vectors };
  const scaled = whitenedVectors(spectrum, values.length);
  return { values, vectors: await crossProduct(backend, h, scaled) };
}

/** With LLᵀ = AᵀA + λI and H = L⁻¹AᵀΩ, G is L⁻ᵀH and ΩᵀAG is HᵀH. It overwrites `between`, which is AᵀΩ. */
export async function fitByFactor(
  backend: Backend,
  { factor, between: b }: { factor: Matrix; between: Matrix },
  labels: EncodedLabels,
  goal: ScatterGoal,
): Promise<Omit<ScatterFit, 'error'>> {
  await backend.run(solveTriangular, { factor, transposed: false, b });
  const spectrum = await strongestOf(backend, b, goal);
  const discriminant = await backend.perform(fromExactSpectrum(spectrum, labels, goal.stretch));
  await backend.run(solveTriangular, { factor, transposed: true, b });
  return { weights: b, discriminant };
}

/** `fitByFactor`; or undefined, where the result would need a check against the data. */
export async function fitToScatter(
  path: ColumnPath,
  scatter: ClassScatter,
  labels: EncodedLabels,
  goal: ScatterGoal,
): Promise<ScatterFit | undefined> {
  const error = await certifiedError(path, scatter, goal);
  if (error === undefined) return undefined;
  const factor = await path.factor(goal.lambda);
  if (!factor) return undefined;
  const { between } = scatter;
  return { ...(await fitByFactor(path.backend, { factor, between }, labels, goal)), error };
}
