import {
  addTo,
  combine,
  countAbove,
  crossProduct,
  gramOfColumns,
  multiply,
  scaleRows,
  symmetricEigen,
} from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { sparseTimes, transposeSparse } from '../backend/sparse-algebra.js';
import type { EncodedLabels } from '../core/labels.js';
import { columnRange, type Matrix } from '../core/matrix.js';
import { classIndicator } from './targets.js';

/** What turns the projection G into Fisher's directions. */
export interface Discriminant {
  /** c×q: the directions are G times this. */
  rotation: Matrix;
  eigenvalues: Float64Array;
  /** c×q: each class's mean along the directions. */
  centroids: Matrix;
}

export interface Projected {
  /** Z = AG */
  fitted: Matrix;
  /** GᵀG */
  weightGram: Matrix;
  lambda: number;
  /** ‖A‖² */
  squaredNorm: number;
}

async function splitByClass(
  backend: Backend,
  z: Matrix,
  labels: EncodedLabels,
): Promise<{ means: Matrix; deviations: Matrix }> {
  const indicator = await backend.perform(classIndicator(labels));
  const sums = await sparseTimes(backend, await transposeSparse(backend, indicator), z);
  const shares = Float64Array.from(labels.counts, (count) => 1 / count);
  const means = await scaleRows(backend, shares, sums, sums);
  const own = await sparseTimes(backend, indicator, means);
  return { means, deviations: await combine(backend, [1, z], [-1, own], own) };
}

/** VᵀMV */
async function restrict(backend: Backend, m: Matrix, v: Matrix): Promise<Matrix> {
  return crossProduct(backend, v, await multiply(backend, m, v));
}

/** Each direction points away from the first class that is not at its origin. */
function directionSigns({ rows, cols, data }: Matrix): number[] {
  return Array.from({ length: cols }, (_, k) => {
    const column = Array.from({ length: rows }, (_, j) => data[j * cols + k]);
    const reach = column.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return (column.find((value) => Math.abs(value) > 1e-3 * reach) ?? -1) < 0 ? 1 : -1;
  });
}

/**
 * Solves Bv = νWv with vᵀWv = 1, where B and W are the scatter of Z between and within classes,
 * W with λGᵀG added. That holds for an inexact G too. The directions are stretched by `stretch`.
 */
export async function findDiscriminant(
  backend: Backend,
  { fitted, weightGram, lambda, squaredNorm }: Projected,
  labels: EncodedLabels,
  stretch = 1,
): Promise<Discriminant> {
  const { means, deviations } = await splitByClass(backend, fitted, labels);
  const within = await addTo(backend, await gramOfColumns(backend, deviations), lambda, weightGram);
  const weightedMeans = await scaleRows(
    backend,
    Float64Array.from(labels.counts, Math.sqrt),
    means,
  );
  const between = await gramOfColumns(backend, weightedMeans);

  // B + W shows the null space of G whatever the columns' units, and W alone may be near zero.
  const total = await symmetricEigen(backend, await combine(backend, [1, between], [1, within]));
  const noise = Math.max(1e-13 * total.values[0], (1e-20 * squaredNorm) / (squaredNorm + lambda));
  const rank = Math.min(countAbove(total.values, noise), labels.classes.length - 1);
  const basis = columnRange(total.vectors, 0, rank, (k) => 1 / Math.sqrt(total.values[k]));

  const spread = await symmetricEigen(backend, await restrict(backend, within, basis));
  const leastSpread = Number.EPSILON * spread.values[0];
  const whitening = columnRange(
    spread.vectors,
    0,
    rank,
    (k) => 1 / Math.sqrt(Math.max(spread.values[k], leastSpread)),
  );
  const whitened = await multiply(backend, basis, whitening);
  const separation = await multiply(backend, weightedMeans, whitened);
  const { values, vectors } = await symmetricEigen(
    backend,
    await gramOfColumns(backend, separation),
  );

  const shares = values.map((ratio) => Math.max(0, ratio) / (1 + Math.max(0, ratio)));
  const count = countAbove(shares, Math.max(noise, 1e-11 * shares[0]));
  const unsigned = await multiply(
    backend,
    whitened,
    columnRange(vectors, 0, count, () => stretch * Math.sqrt(fitted.rows)),
  );
  const centroids = await multiply(backend, means, unsigned);
  const signs = directionSigns(centroids);
  const signed = (m: Matrix): Matrix => columnRange(m, 0, count, (k) => signs[k]);
  return {
    rotation: signed(unsigned),
    eigenvalues: shares.slice(0, count),
    centroids: signed(centroids),
  };
}
