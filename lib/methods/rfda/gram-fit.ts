import { combine, crossProduct } from '../../backend/algebra.js';
import { unweighRows, weighRows } from '../../backend/weighted-algebra.js';
import type { EncodedLabels } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import type { RowPath } from '../../ridge/row-path.js';
import { type Discriminant, findDiscriminant } from './discriminant.js';

export interface GramFit {
  /** F. A row whose centred inner products with the training rows are k is projected to kF. */
  coefficients: Matrix;
  /** The training rows, projected. */
  fitted: Matrix;
  discriminant: Discriminant;
}

/**
 * RFDA from the centred Gram matrix K alone: (K + λI)F = Ω gives Z, and GᵀG = FᵀZ. It gives null if
 * rounding has made K + λI indefinite.
 */
export async function fitToGram(
  path: RowPath,
  { targets, labels, lambda }: { targets: Matrix; labels: EncodedLabels; lambda: number },
): Promise<GramFit | null> {
  const { backend, trace: squaredNorm } = path;
  const factor = await path.factor(lambda);
  if (!factor) return null;
  const f = await path.coefficients(factor, targets);
  // Z is also Ω − λF, which keeps more digits unless λ is large.
  const fitted = await (lambda < path.rowEnergy
    ? combine(backend, [1, targets], [-lambda, f])
    : path.times(f));
  const weightGram = await crossProduct(backend, f, fitted);
  const projected = { fitted, weightGram, lambda, squaredNorm };
  return {
    coefficients: await weighRows(backend, f, labels.weights),
    fitted: await unweighRows(backend, fitted, labels.weights),
    discriminant: await findDiscriminant(backend, projected, labels),
  };
}
