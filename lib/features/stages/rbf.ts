// The radial basis function exp(−distance²/width) between rows.
import { multiply, transpose } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { denseDoubles } from '../../backend/copies.js';
import type { Plan } from '../../backend/kernel.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import { medianDistance, rbfOfGram } from '../../backend/kernels/rbf.js';
import { eachSparseRow } from '../../backend/kernels/sparse-rows.js';
import { squaredDistances } from '../../backend/row-lengths.js';
import { transposeSparse } from '../../backend/sparse-algebra.js';
import { scaleGram } from '../../backend/weighted-algebra.js';
import * as is from '../../core/checks.js';
import type { Data, Matrix, SparseMatrix } from '../../core/matrix.js';
import { isSparse, rowVector, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { RowWeights } from '../../core/weights.js';
import { copyViewed, type ViewedRows } from '../../operator/viewed.js';
import { Projector } from '../../predict/projector.js';
import type { StageKind } from '../stage.js';

/** The preprocessed training rows, as columns: d×n. Dense ones have had `centre` subtracted. */
export interface RbfBasis {
  width: number;
  points: Matrix | SparseMatrix<Float64Array>;
  centre: Float64Array | undefined;
}

/**
 * The function's value for every pair of rows, from their Gram matrix, and the means of its rows. The
 * Gram matrix of rows with weights is overwritten. The default width is `widening` times the median squared distance.
 */
export async function rbfMatrix(
  backend: Backend,
  gram: Matrix,
  {
    width: given = 0,
    widening = 1,
    weights,
  }: { width?: number; widening?: number; weights?: RowWeights } = {},
): Promise<{ matrix: Matrix; width: number; means: Float64Array }> {
  const [matrix, means] = [zeros(gram.rows, gram.rows), new Float64Array(gram.rows)];
  if (weights) {
    await scaleGram(
      backend,
      gram,
      weights.roots.map((root) => 1 / root),
    );
    given ||= widening * (await backend.perform(medianDistance(gram, matrix.data, weights.each)));
  }
  const width = await backend.run(rbfOfGram, { gram, width: given, widening, out: matrix, means });
  if (weights)
    await multiply(backend, rowVector(weights.each), matrix, {
      alpha: 1 / weights.total,
      out: rowVector(means),
    });
  return { matrix, width, means };
}

function eachEntry(
  x: Data,
  work: number,
  visit: (row: number, column: number, value: number) => void,
): Steps {
  if (isSparse(x)) {
    return eachSparseRow(x, work, (i, from, to) => {
      for (let at = from; at < to; at++) visit(i, x.indices[at], x.data[at]);
    });
  }
  return eachIndex(x.rows, work * x.cols, (i) => {
    for (let j = 0; j < x.cols; j++) visit(i, j, x.data[i * x.cols + j]);
  });
}

function* innerProducts(x: Data, { points, centre }: RbfBasis): Plan<Matrix> {
  if (!isSparse(points)) return yield* new Projector(points, centre).project(x);
  const out = zeros(x.rows, points.cols);
  yield* eachEntry(x, 4 + points.cols / 8, (i, j, value) => {
    for (let at = points.indptr[j]; value !== 0 && at < points.indptr[j + 1]; at++)
      out.data[i * out.cols + points.indices[at]] += value * points.data[at];
  });
  return out;
}

function* squaresOfPoints({ points }: RbfBasis): Steps<Float64Array> {
  const squares = new Float64Array(points.cols);
  yield* eachEntry(points, 4, (_, point, value) => (squares[point] += value * value));
  return squares;
}

/** Gives the function's value between new preprocessed rows and each training row. */
export const rbfStage: StageKind<RbfBasis> = {
  name: 'rbf',
  replay(basis) {
    const { points, centre, width } = basis;
    let known: Float64Array | undefined;
    return function* (x) {
      const ofPoints = (known ??= yield* squaresOfPoints(basis));
      const ofRows = yield* squaredDistances(x, centre);
      const out = yield* innerProducts(x, basis);
      yield* eachIndex(x.rows, 24 * points.cols, (i) => {
        for (let j = 0, at = i * points.cols; j < points.cols; j++, at++)
          out.data[at] = Math.exp(-Math.max(0, ofRows[i] + ofPoints[j] - 2 * out.data[at]) / width);
      });
      return out;
    };
  },
  width: ({ points }) => points.cols,
  restore(stored, cols, count) {
    const width = stored.field('width', is.positiveNumber);
    return stored.has('points')
      ? {
          width,
          points: stored.matrix('points', cols, count),
          centre: stored.vector('centre', cols),
        }
      : { width, points: stored.sparse('points', cols, count), centre: undefined };
  },
};

export async function rbfBasisOf(
  backend: Backend,
  viewed: ViewedRows,
  mean: Float64Array,
  width: number,
): Promise<RbfBasis> {
  const rows = await copyViewed(backend, viewed);
  if (isSparse(rows))
    return { width, points: await transposeSparse(backend, rows), centre: undefined };
  const m = await backend.perform(denseDoubles(rows));
  await backend.run(addToRows, { m, row: mean, factor: -1 });
  return { width, points: await transpose(backend, m), centre: mean };
}
