// Xu, Li and Gu's measures of how two subspaces lie. A subspace is a matrix whose rows span it.
import { copyOf, multiply, thinSvd } from '../../backend/algebra.js';
import { type Backend, callChecks, type CallOptions, withBackend } from '../../backend/backend.js';
import { readFiniteMatrix } from '../../backend/inspect.js';
import { argumentError, shapeMismatch } from '../../core/errors.js';
import { requireNotEmpty } from '../../core/input.js';
import type { Matrix, MatrixLike } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { applySketch } from '../../sketch/sketch.js';
import type { SketchOptions } from '../../sketch/spec.js';
import { checkCompression, compressionFor } from './compression.js';
import { roundingOf, spanOf } from './points.js';

async function readBases(
  backend: Backend,
  subspaces: readonly unknown[],
  nameOf: (k: number) => string,
): Promise<Matrix[]> {
  const bases: Matrix[] = [];
  for (const [k, value] of subspaces.entries()) {
    const x = await backend.perform(readFiniteMatrix(value, nameOf(k)));
    requireNotEmpty(x, nameOf(k));
    if (k > 0 && x.cols !== bases[0].cols) {
      throw shapeMismatch(
        `${nameOf(k)} has ${x.cols} columns, but ${nameOf(0)} has ${bases[0].cols}. Give each subspace as rows of one length.`,
      );
    }
    bases.push((await spanOf(backend, x, roundingOf(x))).basis);
  }
  return bases;
}

/** The cosine of a tiny angle rounds to 1, so each angle also takes its sine, from what is left over. */
async function anglesBetween(backend: Backend, a: Matrix, b: Matrix): Promise<Float64Array> {
  const [small, large] = a.rows <= b.rows ? [a, b] : [b, a];
  const overlap = await multiply(backend, small, large, { transposeB: true });
  const leftOver = await multiply(backend, overlap, large, {
    alpha: -1,
    beta: 1,
    out: await copyOf(backend, small),
  });
  const cosines = (await thinSvd(backend, overlap)).values;
  const sines = (await thinSvd(backend, leftOver)).values.reverse();
  return cosines.map((cosine, k) => Math.atan2(sines[k], cosine)).sort();
}

function sumOfSquares(angles: Float64Array, side: (angle: number) => number): number {
  return angles.reduce((sum, angle) => sum + side(angle) ** 2, 0);
}

async function measurePair<Result>(
  A: unknown,
  B: unknown,
  options: unknown,
  measure: (angles: Float64Array, dimensionGap: number) => Result,
): Promise<Result> {
  return withBackend(readOptions(options, callChecks), async (backend) => {
    backend.progress.enter('measuring', 1);
    const [a, b] = await readBases(backend, [A, B], (k) => 'AB'[k]);
    return measure(await anglesBetween(backend, a, b), Math.abs(a.rows - b.rows));
  });
}

/**
 * The principal angles between the spans of the rows of A and B: in radians, ascending, and as many
 * as the smaller dimension. The rows need not be orthonormal or independent.
 */
export function principalAngles(
  A: MatrixLike,
  B: MatrixLike,
  options?: CallOptions,
): Promise<Float64Array> {
  return measurePair(A, B, options, (angles) => angles);
}

/** √Σcos² of the principal angles: 0 for orthogonal subspaces, and √(the smaller dimension) at most. */
export function subspaceAffinity(
  A: MatrixLike,
  B: MatrixLike,
  options?: CallOptions,
): Promise<number> {
  return measurePair(A, B, options, (angles) => Math.sqrt(sumOfSquares(angles, Math.cos)));
}

/** ‖P₁ − P₂‖/√2, in the Frobenius norm, for the projections onto the two subspaces. */
export function subspaceDistance(
  A: MatrixLike,
  B: MatrixLike,
  options?: CallOptions,
): Promise<number> {
  return measurePair(A, B, options, (angles, gap) =>
    Math.sqrt(sumOfSquares(angles, Math.sin) + gap / 2),
  );
}

/**
 * The paper's Δ: over all pairs of the subspaces, the largest change that the sketch makes in their
 * squared affinity, as a share of (the larger dimension − that affinity). Equal subspaces count as 0.
 */
export async function subspaceDistortion(
  subspaces: readonly MatrixLike[],
  sketch: SketchOptions,
  options?: CallOptions,
): Promise<number> {
  const call = readOptions(options, callChecks);
  const wanted = checkCompression(sketch, 'sketch');
  if (!Array.isArray(subspaces) || subspaces.length < 2)
    throw argumentError('subspaces', 'an array of two matrices or more', subspaces);
  return withBackend(call, async (backend) => {
    backend.progress.enter('sketching', 0.5);
    const before = await readBases(backend, subspaces, (k) => `subspaces[${k}]`);
    const spec = compressionFor(wanted, before[0].cols, 0);
    const after: Matrix[] = [];
    for (const x of before)
      after.push((await spanOf(backend, await applySketch(backend, spec, { x }))).basis);
    // Written in sines, which keep their digits when two subspaces nearly coincide.
    const shortfall = async (bases: Matrix[], i: number, j: number): Promise<number> =>
      Math.max(before[i].rows, before[j].rows) -
      Math.min(bases[i].rows, bases[j].rows) +
      sumOfSquares(await anglesBetween(backend, bases[i], bases[j]), Math.sin);
    let largest = 0;
    backend.progress.enter('measuring', 1);
    for (let i = 1; i < before.length; i++) {
      for (let j = 0; j < i; j++) {
        const room = await shortfall(before, i, j);
        if (room > 1e-24)
          largest = Math.max(largest, Math.abs((await shortfall(after, i, j)) - room) / room);
      }
      backend.progress.advance((i / before.length) ** 2);
    }
    return largest;
  });
}
