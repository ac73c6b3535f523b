import { copyOf } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import type { Matrix } from '../../core/matrix.js';
import { fromCoefficients, type Links, strongestMatches } from './links.js';
import { rowDot } from './points.js';

// A squared length that is only rounding. Going on from there would link to unrelated points.
const explained = 1e-8;

/** The least-squares fit of one point by those chosen for it, kept as a growing Cholesky factor. */
class Fit {
  readonly chosen: number[] = [];
  readonly #factor: number[][] = [];
  /** The point's coordinates in the orthonormal basis of the chosen ones. */
  readonly #coordinates: number[] = [];
  done = false;

  add(points: Matrix, own: number, other: number): void {
    const row: number[] = [];
    const known = (values: number[]): number =>
      row.reduce((sum, value, k) => sum + value * values[k], 0);
    this.chosen.forEach((earlier, k) =>
      row.push(
        (rowDot(points, other, points, earlier) - known(this.#factor[k])) / this.#factor[k][k],
      ),
    );
    const fresh = 1 - known(row);
    this.done = fresh < explained;
    if (this.done) return;
    this.#coordinates.push(
      (rowDot(points, own, points, other) - known(this.#coordinates)) / Math.sqrt(fresh),
    );
    this.#factor.push([...row, Math.sqrt(fresh)]);
    this.chosen.push(other);
    this.done = this.#coordinates.reduce((left, value) => left - value * value, 1) < explained;
  }

  coefficients(): number[] {
    const weights = [...this.#coordinates];
    for (let k = weights.length - 1; k >= 0; k--) {
      weights[k] /= this.#factor[k][k];
      for (let j = 0; j < k; j++) weights[j] -= this.#factor[k][j] * weights[k];
    }
    return weights;
  }
}

/** Orthogonal matching pursuit: write each point in terms of `neighbors` others, chosen greedily. */
export async function pursuitLinks(
  backend: Backend,
  points: Matrix,
  neighbors: number,
): Promise<Links> {
  const { rows, cols, data } = points;
  const fits = Array.from({ length: rows }, () => new Fit());
  const residuals = await copyOf(backend, points);
  for (let step = 1; step <= neighbors && fits.some(({ done }) => !done); step++) {
    backend.progress.enter('linking', step / neighbors);
    const matches = await strongestMatches(backend, residuals, points, 1);
    await backend.forEach(rows, 200 + 2 * (step + 1) * cols, (i) => {
      const fit = fits[i];
      fit.done ||= matches[i].length === 0;
      if (fit.done) return;
      fit.add(points, i, matches[i][0].to);
      residuals.data.set(data.subarray(i * cols, (i + 1) * cols), i * cols);
      fit.coefficients().forEach((weight, k) => {
        for (let j = 0, from = fit.chosen[k] * cols; j < cols; j++)
          residuals.data[i * cols + j] -= weight * data[from + j];
      });
    });
  }
  const links: Links = [];
  await backend.forEach(rows, 200, (i) =>
    links.push(
      fromCoefficients(
        fits[i].coefficients().map((weight, k) => ({ to: fits[i].chosen[k], weight })),
      ),
    ),
  );
  return links;
}
