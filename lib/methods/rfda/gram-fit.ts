import {
  centerColumns,
  cholesky,
  choleskySolve,
  combine,
  copyOf,
  crossProduct,
  multiply,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import type { EncodedLabels } from '../../core/labels.js';
import { type Matrix, traceOf } from '../../core/matrix.js';
import { type Discriminant, findDiscriminant } from './discriminant.js';

export interface GramFit {
  /** F. A row whose centred inner products with the training rows are k is projected to kF. */
  coefficients: Matrix;
  /** Z = KF */
  fitted: Matrix;
  discriminant: Discriminant;
}

/**
 * RFDA from the centred Gram matrix K alone: (K + λI)F = Ω gives Z, and GᵀG = FᵀZ. `room` is
 * overwritten with the factor. It gives null if rounding has made K + λI indefinite.
 */
export async function fitToGram(
  backend: Backend,
  k: Matrix,
  {
    targets,
    labels,
    lambda,
    room,
  }: { targets: Matrix; labels: EncodedLabels; lambda: number; room?: Matrix },
): Promise<GramFit | null> {
  const squaredNorm = traceOf(k);
  const constant = squaredNorm / k.rows ** 2;
  const factor = await cholesky(backend, k, { constant, out: room, ridge: lambda });
  if (!factor) return null;
  const f = await choleskySolve(backend, factor, await copyOf(backend, targets));
  await centerColumns(backend, f);
  // Z is also Ω − λF, which keeps more digits unless λ is large.
  const fitted = await (lambda * k.rows < squaredNorm
    ? combine(backend, [1, targets], [-lambda, f])
    : multiply(backend, k, f));
  const weightGram = await crossProduct(backend, f, fitted);
  const projected = { fitted, weightGram, lambda, squaredNorm };
  return {
    coefficients: f,
    fitted,
    discriminant: await findDiscriminant(backend, projected, labels),
  };
}
