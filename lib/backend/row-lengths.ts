// The squared lengths of rows.
import { allocate, type Data, isSparse, type Matrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import type { RowWeights } from '../core/weights.js';
import { eachSparseRow } from './kernels/sparse-rows.js';

export function* squaredRowNorms({ rows, cols, data }: Matrix): Steps<Float64Array> {
  const squares = allocate(Float64Array, rows);
  yield* eachIndex(rows, cols, (i) => {
    let sum = 0;
    for (let at = i * cols; at < (i + 1) * cols; at++) sum += data[at] * data[at];
    squares[i] = sum;
  });
  return squares;
}

/** From a centre, or from 0. Sparse data must not repeat an entry. */
export function* squaredDistances(x: Data, centre?: Float64Array): Steps<Float64Array> {
  const { rows, cols, data } = x;
  const squares = allocate(Float64Array, rows);
  if (!isSparse(x)) {
    yield* eachIndex(rows, 2 * cols, (i) => {
      for (let j = 0; j < cols; j++) squares[i] += (data[i * cols + j] - (centre?.[j] ?? 0)) ** 2;
    });
    return squares;
  }
  let ofCentre = 0;
  if (centre) yield* eachIndex(cols, 2, (j) => (ofCentre += centre[j] ** 2));
  yield* eachSparseRow(x, 4, (i, from, to) => {
    // A full row needs no share of the centre's length, in whose rounding it could drown.
    let [own, absent] = [0, ofCentre];
    for (let at = from; at < to; at++) {
      const middle = centre?.[x.indices[at]] ?? 0;
      own += (data[at] - middle) ** 2;
      absent -= middle ** 2;
    }
    squares[i] = own + (to - from === cols ? 0 : Math.max(0, absent));
  });
  return squares;
}

/** The mean squared length of the rows, apart from their gaps. */
export function* energyOf(x: Data, weights?: RowWeights): Steps<number> {
  const { rows, cols, data } = x;
  const total = weights?.total ?? rows;
  let energy = 0;
  yield* eachIndex(rows, 8 + (4 * data.length) / rows, (i) => {
    const [from, to] = isSparse(x) ? [x.indptr[i], x.indptr[i + 1]] : [i * cols, (i + 1) * cols];
    const share = (weights ? weights.each[i] : 1) / total;
    let sum = 0;
    for (let at = from; at < to; at++) sum += share * data[at] ** 2 || 0;
    energy += sum;
  });
  return energy;
}
