import type { Spectrum } from '../backend/algebra.js';
import { copyOf, countAbove, crossProduct, multiply, symmetricEigen } from '../backend/algebra.js';
import { columnRange, type Matrix, zeros } from '../core/matrix.js';
import { type DataOperator, isWide, keepCentered } from '../operator/operator.js';

// An eigenvalue this far below the largest still has about eight digits.
const resolution = 1e-8;

export interface ResolvedSpectrum extends Spectrum {
  /** Eigenvalues up to this size cannot be told from zero, and were left out. */
  nullLevel: number;
}

function joinColumns(blocks: readonly Matrix[], rows: number): Matrix {
  const out = zeros(
    rows,
    blocks.reduce((sum, block) => sum + block.cols, 0),
  );
  for (let i = 0, at = 0; i < rows; i++) {
    for (const { cols, data } of blocks) {
      out.data.set(data.subarray(i * cols, (i + 1) * cols), at);
      at += cols;
    }
  }
  return out;
}

/** The smaller Gram matrix times V, from the data itself. */
async function gramTimes(operator: DataOperator, v: Matrix): Promise<Matrix> {
  return isWide(operator)
    ? operator.sweep(await keepCentered(operator, await copyOf(operator.backend, v)))
    : operator.transposeTimes(await keepCentered(operator, await operator.times(v)));
}

/**
 * The non-zero eigenpairs of the smaller Gram matrix, including those that forming it drowned in
 * rounding. Those are found again by applying the data itself to the leftover subspace.
 */
export async function resolvedSpectrum(
  operator: DataOperator,
  gram: Matrix,
): Promise<ResolvedSpectrum> {
  const { backend } = operator;
  const blocks: Matrix[] = [];
  const found: number[] = [];
  let { values, vectors } = await symmetricEigen(backend, gram);
  let nullLevel = 0;
  for (;;) {
    const count = countAbove(values, Math.max(nullLevel, resolution * values[0]));
    if (count === 0) break;
    blocks.push(columnRange(vectors, 0, count));
    found.push(...values.subarray(0, count));
    if (count === values.length) break;
    // The leftover vectors lean towards the last one found by about ε·largest/last.
    const leaning = 16 * Number.EPSILON * (values[0] / values[count - 1]);
    nullLevel = Math.max(nullLevel, leaning ** 2 * values[count - 1]);
    const rest = columnRange(vectors, count, vectors.cols);
    const restricted = await crossProduct(backend, rest, await gramTimes(operator, rest));
    const inner = await symmetricEigen(backend, restricted);
    values = inner.values;
    vectors = await multiply(backend, rest, inner.vectors);
  }
  return { values: Float64Array.from(found), vectors: joinColumns(blocks, gram.rows), nullLevel };
}
