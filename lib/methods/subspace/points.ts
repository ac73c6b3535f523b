// Rows as directions: dense, and of unit length.
import {
  cholesky,
  countAbove,
  gramOfColumns,
  multiply,
  symmetricEigen,
  thinSvd,
} from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { denseCopy } from '../../backend/copies.js';
import { overflowError } from '../../backend/inspect.js';
import { requireMemory } from '../../backend/memory.js';
import { invalidArgument } from '../../core/errors.js';
import { columnRange, type Data, isSparse, type Matrix, rowRange } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { openOperator } from '../../operator/open.js';
import { unprepared } from '../../operator/statistics.js';

export function rowDot(a: Matrix, i: number, b: Matrix, j: number): number {
  const { cols, data } = a;
  let sum = 0;
  for (let k = 0; k < cols; k++) sum += data[i * cols + k] * b.data[j * cols + k];
  return sum;
}

/** In place. A row no longer than `negligible` becomes zero. */
export function* normalizeRows(m: Matrix, negligible = 0): Steps<Matrix> {
  const { cols, data } = m;
  yield* eachIndex(m.rows, 4 * cols, (i) => {
    let largest = 0;
    for (let at = i * cols; at < (i + 1) * cols; at++)
      largest = Math.max(largest, Math.abs(data[at]));
    if (largest === 0) return;
    // In two steps, so that no square overflows or vanishes.
    for (let at = i * cols; at < (i + 1) * cols; at++) data[at] /= largest;
    const length = Math.sqrt(rowDot(m, i, m, i));
    const factor = largest * length > negligible ? 1 / length : 0;
    for (let at = i * cols; at < (i + 1) * cols; at++) data[at] *= factor;
  });
  return m;
}

/** A dense copy, with each row scaled to unit length. Zero rows stay zero. */
export function* unitRows(x: Data): Steps<Matrix> {
  requireMemory(
    32 * x.rows * x.cols,
    `Working on ${x.rows}×${x.cols} points`,
    'Use fewer columns, or a sketch',
  );
  return yield* normalizeRows(yield* denseCopy(x));
}

/** A row whose squares vanish would pass for a zero row. */
function requireZeroRow(x: Data, i: number): void {
  const [from, to] = isSparse(x) ? [x.indptr[i], x.indptr[i + 1]] : [i * x.cols, (i + 1) * x.cols];
  if (x.data.subarray(from, to).every((value) => value === 0 || Math.abs(value) > 1e-140)) return;
  throw invalidArgument(
    `Row ${i} of X has values so small that their products vanish. Scale them up.`,
  );
}

/** Unit rows with the same inner products as those of `x`, in no more columns than there are rows. */
export async function compactUnitRows(backend: Backend, x: Data): Promise<Matrix> {
  const n = x.rows;
  if (x.cols <= n) return backend.perform(unitRows(x));
  requireMemory(32 * n * n, `Working on ${n} points`, 'Use a sketch with fewer columns than that');
  const operator = await openOperator(backend, x, unprepared);
  const gram = await operator.rowGram();
  await backend.forEach(n, x.data.length / n, (i) => {
    if (gram.data[i * n + i] < 1e-280) requireZeroRow(x, i);
  });
  const factors = Float64Array.from({ length: n }, (_, i) =>
    gram.data[i * n + i] > 0 ? gram.data[i * n + i] ** -0.5 : 0,
  );
  await backend.forEach(n, n, (i) => {
    for (let j = 0; j < n; j++) gram.data[i * n + j] *= factors[i] * factors[j];
  });
  // The rows of a Cholesky factor have those inner products. The ridge allows for dependent rows.
  const factor = await cholesky(backend, gram, { ridge: 16 * n * Number.EPSILON, out: gram });
  if (!factor) throw overflowError('X');
  await backend.forEach(n, n, (i) =>
    factor.data.fill(0, i * n + (factors[i] > 0 ? i + 1 : 0), (i + 1) * n),
  );
  return backend.perform(normalizeRows(factor));
}

/** Drops the leading singular directions, such as the light that all faces share, in place. */
export async function removeLeading(
  backend: Backend,
  points: Matrix,
  count: number,
): Promise<Matrix> {
  if (count === 0) return points;
  const leading = async (m: Matrix): Promise<Matrix> =>
    columnRange((await symmetricEigen(backend, m)).vectors, 0, count);
  if (points.cols <= points.rows) {
    const v = await leading(await gramOfColumns(backend, points));
    await multiply(backend, await multiply(backend, points, v), v, {
      transposeB: true,
      alpha: -1,
      beta: 1,
      out: points,
    });
  } else {
    const u = await leading(await multiply(backend, points, points, { transposeB: true }));
    await multiply(backend, u, await multiply(backend, u, points, { transposeA: true }), {
      alpha: -1,
      beta: 1,
      out: points,
    });
  }
  return backend.perform(normalizeRows(points, 1e-5));
}

export interface Span {
  /** Orthonormal rows, in the order of how much of the given rows they hold. */
  basis: Matrix;
  /** Whether each given row lies in the span of the others. */
  redundant: boolean;
}

export async function spanOf(backend: Backend, x: Data, rounding = Number.EPSILON): Promise<Span> {
  const { u, values, vt } = await thinSvd(backend, await backend.perform(unitRows(x)));
  const noise = Math.max(Math.max(x.rows, x.cols) * Number.EPSILON, 4 * rounding) * values[0];
  const rank = countAbove(values, noise);
  let redundant = true;
  await backend.forEach(u.rows, rank, (i) => {
    let leverage = 0;
    for (let k = 0; k < rank; k++) leverage += u.data[i * u.cols + k] ** 2;
    redundant &&= leverage < 1 - 1e-10;
  });
  return { basis: rowRange(vt, 0, rank), redundant };
}

/** The relative rounding of the caller's numbers, below which a direction is not real. */
export function roundingOf({ data }: Data): number {
  return data.BYTES_PER_ELEMENT < 8 ? 2 ** -23 : Number.EPSILON;
}
