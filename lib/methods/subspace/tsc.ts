import type { Backend } from '../../backend/backend.js';
import { tooLarge } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { type Links, strongestMatches } from './links.js';

// Links are objects, and a full JavaScript heap ends the process.
const maxLinks = 2 ** 23;

/** Thresholding (Heckel and Bölcskei): link each point to its nearest lines, by exp(−2·angle). */
export async function thresholdingLinks(
  backend: Backend,
  points: Matrix,
  neighbors: number,
): Promise<Links> {
  const count = Math.min(points.rows, neighbors);
  if (points.rows * count > maxLinks) {
    throw tooLarge(
      `${points.rows} rows with ${count} neighbors each pass the limit of ${maxLinks} links. Use fewer neighbors.`,
    );
  }
  backend.progress.enter('linking', 1);
  const matches = await strongestMatches(backend, points, points, count);
  return matches.map((row) =>
    row.map(({ to, weight }) => ({ to, weight: Math.exp(-2 * Math.acos(Math.min(1, weight))) })),
  );
}
