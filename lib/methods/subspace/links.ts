import { combine } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { findNeighbors } from '../../backend/neighbors.js';
import { type OwnSparse, transposeSparse } from '../../backend/sparse-algebra.js';
import { type Matrix, sparseZeros } from '../../core/matrix.js';

/** For each point, other points and the weight of its link to each. */
export type Links = { to: number; weight: number }[][];

/** Scales a point's coefficients to a largest of 1, and drops the signs and the zeros. */
export function fromCoefficients(coefficients: Links[number]): Links[number] {
  const largest = coefficients.reduce((most, { weight }) => Math.max(most, Math.abs(weight)), 0);
  return coefficients
    .map(({ to, weight }) => ({ to, weight: Math.abs(weight) / largest }))
    .filter(({ weight }) => weight > 1e-5);
}

/** W + Wᵀ, with sorted indices. */
export async function symmetricAffinity(backend: Backend, links: Links): Promise<OwnSparse> {
  const n = links.length;
  const both = sparseZeros(n, n, 2 * links.reduce((sum, row) => sum + row.length, 0));
  const { indptr, indices, data } = both;
  const work = 8 + data.length / n;
  const next = new Int32Array(n);
  await backend.forEach(n, work, (i) => {
    indptr[i + 1] += links[i].length;
    for (const { to } of links[i]) indptr[to + 1]++;
  });
  for (let i = 0; i < n; i++) indptr[i + 1] += next[i] = indptr[i];
  const put = (row: number, column: number, weight: number): void => {
    indices[next[row]] = column;
    data[next[row]++] = weight;
  };
  await backend.forEach(n, work, (i) => {
    for (const { to, weight } of links[i]) {
      put(i, to, weight);
      put(to, i, weight);
    }
  });
  // Transposing sorts, and adds up the links that go both ways.
  return transposeSparse(backend, both);
}

/** For each row i of `queries`, the `count` points other than i with the largest |inner product|. */
export async function strongestMatches(
  backend: Backend,
  queries: Matrix,
  points: Matrix,
  count: number,
): Promise<Links> {
  const none = new Float64Array(points.rows);
  const search = (signed: Matrix): Promise<{ indices: Int32Array; scores: Matrix }> =>
    backend.perform(findNeighbors(signed, points, none, count + 1));
  const found = [await search(queries), await search(await combine(backend, [-1, queries], [0]))];
  const matches: Links = [];
  await backend.forEach(queries.rows, 200 * count, (i) => {
    const candidates = found.flatMap(({ indices, scores: { cols, data } }) =>
      Array.from({ length: cols }, (_, k) => ({
        to: indices[i * cols + k],
        weight: data[i * cols + k],
      })),
    );
    const real = candidates.filter(({ to, weight }) => to !== i && weight > 1e-12);
    matches.push(real.sort((a, b) => b.weight - a.weight || a.to - b.to).slice(0, count));
  });
  return matches;
}
