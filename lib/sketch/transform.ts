// Sketches that flip signs, pad to a power of two, transform, and keep some of the entries.
import type { Backend } from '../backend/backend.js';
import {
  bases,
  type FastTransform,
  leastTransformLength,
  transformColumns,
  transformRows,
} from '../backend/kernels/fast-transform.js';
import { distributions, drawDenseRows, rowNumber } from '../backend/kernels/sketch-rows.js';
import { requireMemory } from '../backend/memory.js';
import { tooLarge } from '../core/errors.js';
import { zeros } from '../core/matrix.js';
import { shuffledRange, streams } from '../core/random.js';
import { leftByRows, rightByRows, type RowMaker } from './by-rows.js';
import { type Family, keyOf } from './family.js';
import type { SketchSpec } from './spec.js';

type Basis = (typeof bases)[number];

const mostLength = 2 ** 30;

async function drawSigns(
  backend: Backend,
  spec: SketchSpec,
  stream: number,
  count: number,
  deviation: number,
): Promise<Float64Array> {
  const out = zeros(1, count);
  const distribution = distributions.indexOf('rademacher');
  const random = keyOf(spec, stream);
  await backend.run(drawDenseRows, { random, first: 0, distribution, deviation, out });
  return out.data;
}

/** `group` is how many vectors each thread will hold. */
async function drawTransform(
  backend: Backend,
  spec: SketchSpec,
  basis: Basis,
  group = 1,
): Promise<FastTransform> {
  const { kind, dimension, size } = spec;
  // A Toeplitz matrix is the corner of a circulant so large that no diagonal wraps into it.
  const toeplitz = kind === 'toeplitz';
  const needed = toeplitz ? dimension + size - 1 : Math.max(dimension, size);
  if (needed > mostLength) {
    throw tooLarge(
      `A ${kind} sketch of this dimension and size transforms ${needed} numbers, and the limit is ${mostLength}. Use 'sparse-sign'.`,
    );
  }
  const length = 2 ** (32 - Math.clz32(needed - 1));
  const bytes = 8 * length * (7 + (group + 1) * backend.info().threads);
  requireMemory(bytes, `A ${kind} sketch of dimension ${dimension}`, "Use 'sparse-sign'");
  return {
    basis: bases.indexOf(basis),
    length,
    first: 0,
    weights: await drawSigns(backend, spec, streams.transformSigns, dimension, 1 / Math.sqrt(size)),
    filter:
      basis === 'convolution'
        ? await drawSigns(backend, spec, streams.transformFilter, length, 1)
        : undefined,
    picks: toeplitz
      ? new Int32Array(size).map((_, k) => k)
      : await backend.perform(shuffledRange(keyOf(spec, streams.transformPicks), length, size)),
  };
}

function parity(bits: number): number {
  let folded = bits ^ (bits >>> 16);
  folded ^= folded >>> 8;
  folded ^= folded >>> 4;
  return (0x6996 >>> (folded & 15)) & 1;
}

/** The entry in row j and column k of the whole transform. */
function entryRule({ basis, length, filter }: FastTransform): (j: number, k: number) => number {
  if (filter) return (j, k) => filter[(k - j) & (length - 1)];
  if (bases[basis] === 'hadamard') return (j, k) => 1 - 2 * parity(j & k);
  return (j, k) =>
    Math.SQRT2 * Math.sin(Math.PI * (0.25 + (2 * (Math.imul(j, k) & (length - 1))) / length));
}

function rowsOf(backend: Backend, transform: FastTransform): RowMaker {
  const { weights, picks } = transform;
  const entry = entryRule(transform);
  return (rows, { rows: count, cols, data }) =>
    backend.forEach(count, 8 * cols, (i) => {
      const j = rowNumber(rows, i);
      for (let k = 0; k < cols; k++) data[i * cols + k] = weights[j] * entry(j, picks[k]);
    });
}

/**
 * Whether to transform `vectors` of `width` entries with `stored` in all. Very sparse data and
 * narrow blocks are quicker to multiply by the few rows of S that they meet.
 */
function transformPays(
  { length, picks }: FastTransform,
  vectors: number,
  width: number,
  stored: number,
): boolean {
  const byRows = (64 * Math.min(width, stored) + stored) * picks.length;
  return length >= leastTransformLength && vectors * length * Math.log2(length) < byRows;
}

export function transformFamily(basis: Basis): Family {
  return {
    async right(backend, spec, view, out) {
      const { x, mean, scale, firstColumn: first } = view;
      const transform = await drawTransform(backend, spec, basis);
      if (!transformPays(transform, x.rows, x.cols, x.data.length))
        return rightByRows(backend, rowsOf(backend, transform), view, out);
      const weights = transform.weights.subarray(first, first + x.cols);
      if (scale) await backend.forEach(x.cols, 1, (j) => (weights[j] *= scale[j]));
      await backend.run(transformRows, { ...transform, first, weights, x, mean, out });
    },
    async left(backend, spec, m, out) {
      const transform = await drawTransform(backend, spec, basis, Math.min(8, m.cols));
      if (!transformPays(transform, m.cols, m.rows, m.data.length))
        return leftByRows(backend, rowsOf(backend, transform), m, out);
      await backend.run(transformColumns, { ...transform, x: m, out });
    },
    async entries(backend, spec, out) {
      await rowsOf(backend, await drawTransform(backend, spec, basis))({ first: 0 }, out);
    },
  };
}
