import {
  addTo,
  combine,
  countAbove,
  crossProduct,
  gramOfColumns,
  multiply,
  scaleRows,
  type Spectrum,
  symmetricEigen,
  whitenedVectors,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { sparseTimes } from '../../backend/sparse-algebra.js';
import type { EncodedLabels } from '../../core/labels.js';
import { columnRange, type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { classSizes } from '../../core/weights.js';
import { classIndicator, rootsOfSizes } from '../../ridge/class-targets.js';

/** What turns the projection G into Fisher's directions. */
export interface Discriminant {
  /** c×q: the directions are G times this. */
  rotation: Matrix;
  eigenvalues: Float64Array;
  /** c×q: each class's mean along the directions. */
  centroids: Matrix;
}

type Scale = Pick<Projected, 'lambda' | 'squaredNorm'>;

export interface Projected {
  /** Z = AG */
  fitted: Matrix;
  /** GᵀG */
  weightGram: Matrix;
  lambda: number;
  /** ‖A‖² */
  squaredNorm: number;
  /** If G is exact but for rounding: a bound on its error. */
  rounding?: number;
}

// Directions come from ΩᵀZ alone where rounding moves no share of scatter by more than this part.
const shareAccuracy = 1e-7;

/** Of rows that have been multiplied by the roots of their weights. */
function* classMeans({ cols, data }: Matrix, labels: EncodedLabels): Steps<Matrix> {
  const [{ codes, weights }, { sizes }] = [labels, classSizes(labels)];
  const means = zeros(sizes.length, cols);
  yield* eachIndex(codes.length, 2 * cols, (i) => {
    const share = (weights ? weights.roots[i] : 1) / sizes[codes[i]];
    for (let j = 0, own = codes[i] * cols; j < cols; j++)
      means.data[own + j] += share * data[i * cols + j];
  });
  return means;
}

/** VᵀMV */
async function restrict(backend: Backend, m: Matrix, v: Matrix): Promise<Matrix> {
  return crossProduct(backend, v, await multiply(backend, m, v));
}

/** Turns each direction, in place, away from the first class that is not at its origin. */
function* orient(discriminant: Discriminant): Steps<Discriminant> {
  const { rotation, centroids } = discriminant;
  const { rows, cols, data } = centroids;
  const [reach, signs] = [new Float64Array(cols), new Float64Array(cols)];
  yield* eachIndex(rows, 2 * cols, (i) => {
    for (let k = 0; k < cols; k++) reach[k] = Math.max(reach[k], Math.abs(data[i * cols + k]));
  });
  yield* eachIndex(cols, rows, (k) => {
    let i = 0;
    while (i < rows && !(Math.abs(data[i * cols + k]) > 1e-3 * reach[k])) i++;
    signs[k] = i < rows && data[i * cols + k] > 0 ? -1 : 1;
  });
  yield* eachIndex(rows, 4 * cols, (i) => {
    for (let k = 0; k < cols; k++) {
      data[i * cols + k] *= signs[k];
      rotation.data[i * cols + k] *= signs[k];
    }
  });
  return discriminant;
}

/** Below this, a share of scatter is rounding. */
function noiseLevel(largest: number, { lambda, squaredNorm }: Scale): number {
  return Math.max(1e-13 * largest, (1e-20 * squaredNorm) / (squaredNorm + lambda));
}

/** How many of the descending shares of scatter make a direction. */
export function countDirections(shares: Float64Array, classes: number, scale: Scale): number {
  const least = Math.max(noiseLevel(shares[0], scale), 1e-11 * shares[0]);
  return Math.min(countAbove(shares, least), classes - 1);
}

/**
 * For an exact G, the scatter of Z is P = ΩᵀZ in all, P² between classes and P − P² within them. So
 * P's eigenvectors are the directions, and its eigenvalues their shares. Each value given makes one.
 */
export function* fromExactSpectrum(
  { values: eigenvalues, vectors }: Spectrum,
  labels: EncodedLabels,
  stretch: number,
): Steps<Discriminant> {
  const { sizes, total } = classSizes(labels);
  const count = eigenvalues.length;
  const lengths = eigenvalues.map((share) => stretch * Math.sqrt(total / (share * (1 - share))));
  const [rotation, centroids] = [zeros(sizes.length, count), zeros(sizes.length, count)];
  yield* eachIndex(sizes.length, 4 * count, (i) => {
    const perRow = 1 / Math.sqrt(sizes[i]);
    for (let k = 0; k < count; k++) {
      const entry = vectors.data[i * vectors.cols + k] * lengths[k];
      rotation.data[i * count + k] = entry;
      centroids.data[i * count + k] = entry * eigenvalues[k] * perRow;
    }
  });
  return yield* orient({ rotation, eigenvalues, centroids });
}

/**
 * Solves Bv = νWv with vᵀWv = 1, where B and W are the scatter of Z between and within classes,
 * W with λGᵀG added. That holds for an inexact G too. The directions are stretched by `stretch`.
 */
export async function findDiscriminant(
  backend: Backend,
  projected: Projected,
  labels: EncodedLabels,
  stretch = 1,
): Promise<Discriminant> {
  const { fitted, weightGram, lambda, rounding = Infinity } = projected;
  const classes = labels.classes.length;
  const means = await backend.perform(classMeans(fitted, labels));
  const weightedMeans = await scaleRows(backend, rootsOfSizes(labels), means);
  if (rounding < shareAccuracy / 10) {
    const { values, vectors } = await symmetricEigen(backend, weightedMeans);
    const spectrum = { values: values.slice(0, classes - 1), vectors };
    if (rounding < shareAccuracy * Math.min(values[classes - 2], 1 - values[0]))
      return backend.perform(fromExactSpectrum(spectrum, labels, stretch));
  }

  const own = await sparseTimes(backend, await backend.perform(classIndicator(labels)), means);
  const deviations = await combine(backend, [1, fitted], [-1, own], own);
  const within = await addTo(backend, await gramOfColumns(backend, deviations), lambda, weightGram);
  const between = await gramOfColumns(backend, weightedMeans);

  // B + W shows the null space of G whatever the columns' units, and W alone may be near zero.
  const total = await symmetricEigen(backend, await combine(backend, [1, between], [1, within]));
  const noise = noiseLevel(total.values[0], projected);
  const rank = Math.min(countAbove(total.values, noise), classes - 1);
  const basis = whitenedVectors(total, rank);

  const spread = await symmetricEigen(backend, await restrict(backend, within, basis));
  const leastSpread = Number.EPSILON * spread.values[0];
  const floored = spread.values.map((value) => Math.max(value, leastSpread));
  const whitened = await multiply(backend, basis, whitenedVectors({ ...spread, values: floored }));
  const separation = await multiply(backend, weightedMeans, whitened);
  const { values, vectors } = await symmetricEigen(
    backend,
    await gramOfColumns(backend, separation),
  );

  const shares = values.map((ratio) => Math.max(0, ratio) / (1 + Math.max(0, ratio)));
  const count = countAbove(shares, Math.max(noise, 1e-11 * shares[0]));
  const rotation = await multiply(
    backend,
    whitened,
    columnRange(vectors, 0, count, () => stretch * Math.sqrt(labels.weights?.total ?? fitted.rows)),
  );
  const centroids = await multiply(backend, means, rotation);
  return backend.perform(orient({ rotation, eigenvalues: shares.slice(0, count), centroids }));
}
