// Sparse subspace clustering (Elhamifar and Vidal), by ADMM. Y is n×d, a point a row.
import {
  addTo,
  cholesky,
  choleskySolve,
  combine,
  copyOf,
  multiply,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import { requireMemory } from '../../backend/memory.js';
import { type Matrix, setIdentity, zeros } from '../../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../../core/steps.js';
import { fromCoefficients, type Links } from './links.js';

/** Each step multiplies n×n matrices. */
export const maxLassoRows = 4000;
const maxSteps = 200;
const tolerance = 2e-4;

/**
 * One half of an ADMM step, for the constraint value = sparse: shrinks value + dual into `sparse`,
 * and moves the scaled dual. Returns the largest gap that is left.
 */
function* shrink(
  { data: value }: Matrix,
  { data: sparse }: Matrix,
  { data: dual }: Matrix,
  by: number,
): Steps<number> {
  let gap = 0;
  yield* inChunks(value.length, 4, (begin, end) => {
    let most = gap;
    for (let at = begin; at < end; at++) {
      const moved = value[at] + dual[at];
      dual[at] = Math.max(-by, Math.min(by, moved));
      sparse[at] = moved - dual[at];
      most = Math.max(most, Math.abs(value[at] - sparse[at]));
    }
    gap = most;
  });
  return gap;
}

/** The smallest, over the points, of the largest |cosine| with another. */
function* weakestMatch({ rows, data }: Matrix): Steps<number> {
  let weakest = 1;
  yield* eachIndex(rows, rows, (i) => {
    let best = 0;
    for (let j = 0; j < rows; j++) if (j !== i) best = Math.max(best, Math.abs(data[i * rows + j]));
    // A point that is orthogonal to all others has no representation at any weight.
    if (best > 1e-4) weakest = Math.min(weakest, best);
  });
  return weakest;
}

function* largestAbsoluteSum({ rows, cols, data }: Matrix): Steps<number> {
  let largest = 0;
  yield* eachIndex(rows, 4 * cols, (i) => {
    largest = Math.max(
      largest,
      data.subarray(i * cols, (i + 1) * cols).reduce((sum, value) => sum + Math.abs(value), 0),
    );
  });
  return largest;
}

/**
 * Minimises ‖C‖₁ + (μ/2)‖Y − CY‖² with a zero diagonal in C; or, with `outliers`, ‖C‖₁ + γ‖E‖₁ where
 * Y = CY + E. Both weights are α times the least at which every point is represented at all.
 */
export async function lassoLinks(
  backend: Backend,
  y: Matrix,
  { alpha, outliers }: { alpha: number; outliers: boolean },
): Promise<Links> {
  const n = y.rows;
  requireMemory(
    8 * n * (7 * n + (outliers ? 3 * y.cols : 0)),
    `SSC on ${n} points`,
    "Use method: 'omp', or a sketch",
  );
  const gram = await multiply(backend, y, y, { transposeB: true });
  const mu = alpha / (await backend.perform(weakestMatch(gram)));
  const rho = alpha;
  const factor = await cholesky(backend, gram, { ridge: rho / mu });
  if (!factor) throw overflowError('X');
  const inverse = await choleskySolve(backend, factor, setIdentity(zeros(n, n)));

  const [z, c, dual, right] = [zeros(n, n), zeros(n, n), zeros(n, n), factor];
  const errors = outliers
    ? { sparse: zeros(n, y.cols), dual: zeros(n, y.cols), work: zeros(n, y.cols) }
    : undefined;
  const gamma = outliers ? alpha / (await backend.perform(largestAbsoluteSum(y))) : 0;
  for (let step = 1, gap = 1; step <= maxSteps && gap > tolerance; step++) {
    backend.progress.enter('linking', step / maxSteps);
    // Z(YYᵀ + (ρ/μ)I) = (Y − E + its dual)Yᵀ + (ρ/μ)(C − its dual)
    await combine(backend, [rho / mu, c], [-rho / mu, dual], right);
    await addTo(backend, right, 1, gram);
    if (errors)
      await multiply(
        backend,
        await combine(backend, [1, errors.dual], [-1, errors.sparse], errors.work),
        y,
        { transposeB: true, beta: 1, out: right },
      );
    await multiply(backend, right, inverse, { out: z });
    gap = await backend.perform(shrink(z, c, dual, 1 / rho));
    for (let at = 0; at < n * n; at += n + 1) {
      dual.data[at] += c.data[at];
      gap = Math.max(gap, Math.abs(z.data[at]));
      c.data[at] = 0;
    }
    if (!errors) continue;
    const misfit = await multiply(backend, z, y, {
      alpha: -1,
      beta: 1,
      out: await copyOf(backend, y, errors.work),
    });
    gap = Math.max(
      gap,
      await backend.perform(shrink(misfit, errors.sparse, errors.dual, gamma / mu)),
    );
  }
  const links: Links = [];
  await backend.forEach(n, 16 * n, (i) =>
    links.push(
      fromCoefficients(
        Array.from(c.data.subarray(i * n, (i + 1) * n), (weight, to) => ({ to, weight })),
      ),
    ),
  );
  return links;
}
