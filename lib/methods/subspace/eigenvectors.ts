import {
  addTo,
  combine,
  crossProduct,
  multiply,
  norm,
  symmetricEigen,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { type OwnSparse, sparseTimes } from '../../backend/sparse-algebra.js';
import { columnRange, type Matrix, zeros } from '../../core/matrix.js';
import { sketchEntries } from '../../sketch/sketch.js';
import { orthonormalize } from '../../solve/block-search.js';

const maxRounds = 200;
const maxDegree = 60;
// Beyond this growth in one round, the block's weaker columns would drown in the stronger.
const maxGrowth = 1e4;
const tolerance = 1e-6;

/** A Chebyshev polynomial in M, small on [−1, cut] and steep above it, times V. Overwrites V. */
async function filter(backend: Backend, m: OwnSparse, v: Matrix, cut: number): Promise<Matrix> {
  const [centre, radius] = [(cut - 1) / 2, (cut + 1) / 2];
  const degree = Math.min(
    maxDegree,
    Math.acosh(maxGrowth) / Math.acosh(Math.max(1, (1 - centre) / radius)),
  );
  const product = zeros(v.rows, v.cols);
  let [before, now] = [zeros(v.rows, v.cols), v];
  for (let step = 0; step < degree; step++) {
    await addTo(backend, await sparseTimes(backend, m, now, product), -centre, now);
    [before, now] = [
      now,
      await combine(backend, [(step === 0 ? 1 : 2) / radius, product], [-1, before], before),
    ];
  }
  return now;
}

/**
 * The eigenvectors of the `count` largest eigenvalues of a symmetric matrix whose spectrum lies in
 * [−1, 1], by filtered subspace iteration. A block finds repeated eigenvalues, which Lanczos misses.
 */
export async function leadingEigenvectors(
  backend: Backend,
  m: OwnSparse,
  count: number,
  seed: number,
): Promise<{ vectors: Matrix; converged: boolean }> {
  const size = Math.min(m.rows, count + Math.max(10, count >> 1));
  let v = await sketchEntries(backend, {
    kind: 'gaussian',
    dimension: m.rows,
    size,
    seed,
    draw: 0,
  });
  for (let round = 1; ; round++) {
    const basis = await orthonormalize(backend, await orthonormalize(backend, v));
    const image = await sparseTimes(backend, m, basis);
    const { values, vectors } = await symmetricEigen(
      backend,
      await crossProduct(backend, basis, image),
    );
    v = await multiply(backend, basis, vectors);
    const wanted = columnRange(vectors, 0, count);
    const residual = await multiply(
      backend,
      basis,
      columnRange(wanted, 0, count, (k) => -values[k]),
    );
    await multiply(backend, image, wanted, { beta: 1, out: residual });
    const converged = (await norm(backend, residual)) < tolerance * Math.sqrt(count);
    if (converged || round === maxRounds)
      return { vectors: await multiply(backend, basis, wanted), converged };
    v = await filter(backend, m, v, Math.max(-0.5, Math.min(values[values.length - 1], 1 - 1e-4)));
  }
}
