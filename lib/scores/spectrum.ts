import { requireMemory } from '../backend/memory.js';
import { notConverged } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import { type DataOperator, isWide } from '../operator/operator.js';
import { type ResolvedSpectrum, resolvedSpectrum } from '../solve/resolved-spectrum.js';

/** Call before forming `count` matrices of the size of the smaller Gram matrix. */
function requireSquares({ rows, cols }: DataOperator, count: number): void {
  const bytes = 8 * count * Math.min(rows, cols) ** 2;
  requireMemory(bytes, `Decomposing ${rows}×${cols} data`, 'Use fewer rows or columns');
}

/** AAᵀ for wide data, and AᵀA for tall. */
export function smallerGram(operator: DataOperator): Promise<Matrix> {
  requireSquares(operator, 2);
  operator.backend.progress.enter('gram', 0.3);
  return isWide(operator) ? operator.rowGram() : operator.columnGram();
}

/**
 * A's squared singular values above rounding, with U if A is wide and V if it is tall. Throws if a
 * column is lost in rounding although it counts at the ridge `lambda`.
 */
export async function spectrumOf(
  operator: DataOperator,
  gram: Matrix,
  lambda: number,
): Promise<ResolvedSpectrum> {
  const { backend, rows } = operator;
  requireSquares(operator, 6);
  backend.progress.enter('decomposing', 0.4);
  const spectrum = await resolvedSpectrum(operator, gram);
  const { nullLevel } = spectrum;
  const counts = lambda > 0 && nullLevel > 1e-8 * lambda;
  if (!counts || rows * (await operator.statistics()).smallestVariance > nullLevel) return spectrum;
  throw notConverged(
    "Some of X's columns are so much smaller than others that rounding hides their share at this lambda. Pass standardize: true, or rescale them.",
  );
}
