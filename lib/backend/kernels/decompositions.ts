// Factorisations that the addon leaves to LAPACK, in one call each.
import type * as MlMatrix from 'ml-matrix';
import { notFinite } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import { dot } from './dot.js';

// Loaded on first use, since the native backend never needs it.
let library: typeof MlMatrix;
let isLoaded = false;

function loadLibrary(): Promise<unknown> | undefined {
  if (isLoaded) return undefined;
  return import('ml-matrix').then((loaded) => ([library, isLoaded] = [loaded, true]));
}

/** Scaled to entries of at most 1, since ml-matrix guards against neither overflow nor NaN. */
function* normalized(m: Matrix): Steps<{ matrix: MlMatrix.Matrix; scale: number }> {
  const scale = m.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  if (!m.data.every(Number.isFinite)) {
    throw notFinite('A product of the data overflowed. Scale the values down.');
  }
  const matrix = new library.Matrix(m.rows, m.cols);
  yield* eachIndex(m.rows, 4 * m.cols, (i) => {
    for (let j = 0; j < m.cols; j++) matrix.set(i, j, m.data[i * m.cols + j] / scale);
  });
  return { matrix, scale };
}

function fill(out: Matrix, entry: (i: number, j: number) => number): Steps {
  return eachIndex(out.rows, 4 * out.cols, (i) => {
    for (let j = 0; j < out.cols; j++) out.data[i * out.cols + j] = entry(i, j);
  });
}

/** The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns. */
export const symmetricEigen = kernel(
  'symmetricEigen',
  function* ({ m, values, vectors }: { m: Matrix; values: Float64Array; vectors: Matrix }) {
    if (m.rows === 0) return;
    const { matrix, scale } = yield* normalized(m);
    const found = new library.EigenvalueDecomposition(matrix, { assumeSymmetric: true });
    const ascending = found.eigenvectorMatrix;
    values.set(found.realEigenvalues.map((value) => value * scale).reverse());
    yield* fill(vectors, (i, k) => ascending.get(i, m.rows - 1 - k));
  },
  { interruptible: false, loadLibrary },
);

/** m = U·diag(values)·Vᵀ, largest first, with min(rows, cols) values. */
export const thinSvd = kernel(
  'thinSvd',
  function* ({ m, u, values, vt }: { m: Matrix; u: Matrix; values: Float64Array; vt: Matrix }) {
    if (values.length === 0) return;
    const { matrix, scale } = yield* normalized(m);
    const found = new library.SingularValueDecomposition(matrix, { autoTranspose: true });
    const { leftSingularVectors: left, rightSingularVectors: right } = found;
    values.set(found.diagonal.slice(0, values.length).map((value) => value * scale));
    yield* fill(u, (i, k) => left.get(i, k));
    yield* fill(vt, (k, j) => right.get(j, k));
  },
  { interruptible: false, loadLibrary },
);

/**
 * The first pivots, at most min(rows, cols), of the QR factorisation of Mᵀ with column pivoting:
 * each is the row of M that lies farthest from the span of those before it.
 */
export const pivotRows = kernel(
  'pivotRows',
  function* ({ m: { rows, cols, data }, order }: { m: Matrix; order: Int32Array }) {
    const rest = data.slice();
    const squares = new Float64Array(rows);
    yield* eachIndex(rows, cols, (i) => (squares[i] = dot(rest, i * cols, rest, i * cols, cols)));
    for (let k = 0; k < order.length; k++) {
      const pivot = squares.reduce((best, square, i) => (square > squares[best] ? i : best), 0);
      const length = squares[pivot];
      order[k] = pivot;
      squares[pivot] = -1;
      yield* eachIndex(rows, 3 * cols, (i) => {
        if (squares[i] <= 0) return;
        const share = dot(rest, i * cols, rest, pivot * cols, cols) / length;
        for (let j = 0; j < cols; j++) rest[i * cols + j] -= share * rest[pivot * cols + j];
        squares[i] = dot(rest, i * cols, rest, i * cols, cols);
      });
      yield;
    }
  },
  { interruptible: false },
);
