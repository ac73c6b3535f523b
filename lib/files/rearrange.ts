import * as layout from '../backend/kernels/sparse-layout.js';
import { requireMemory } from '../backend/memory.js';
import type { DenseMatrix, FloatData, SparseMatrix } from '../core/matrix.js';
import { allocate, isSparse, sparseTop, sparseZeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { transposeInto } from '../core/transpose.js';

function denseLike({ data }: DenseMatrix, rows: number, cols: number): DenseMatrix {
  requireMemory(rows * cols * data.BYTES_PER_ELEMENT, 'Rearranging the data', 'Use less of it');
  const Kind = data instanceof Float32Array ? Float32Array : Float64Array;
  return { rows, cols, data: allocate<DenseMatrix['data']>(Kind, rows * cols) };
}

export function* transposeSparse(x: SparseMatrix): Steps<SparseMatrix> {
  const stored = x.indptr[x.rows];
  requireMemory(12 * stored + 8 * x.cols, 'Transposing the data', 'Use less of it');
  const out = sparseZeros(x.cols, x.rows, stored);
  yield* layout.transposeSparse.inJavaScript({ x, out });
  return sparseTop(out, out.rows);
}

export function* transposed(x: FloatData): Steps<FloatData> {
  if (isSparse(x)) return yield* transposeSparse(x);
  const out = denseLike(x, x.cols, x.rows);
  yield* transposeInto(x, out.data);
  return out;
}

/**
 * Moves column j to `placeOf(j)`, or drops it if that is not in [0, cols). It reuses the memory of
 * `x`, and a dense `x` must fill every place.
 */
export function* moveColumns<M extends FloatData>(
  x: M,
  cols: number,
  placeOf: (column: number) => number,
): Steps<M> {
  const { rows, data } = x;
  if (!isSparse(x)) {
    const row = new Float64Array(cols);
    yield* eachIndex(rows, 4 * x.cols, (i) => {
      for (let j = 0; j < x.cols; j++) {
        const place = placeOf(j);
        if (place >= 0 && place < cols) row[place] = data[i * x.cols + j];
      }
      data.set(row, i * cols);
    });
    return { ...x, cols, data: data.subarray(0, rows * cols) };
  }
  const { indptr, indices } = x;
  let [k, kept] = [0, 0];
  yield* eachIndex(rows, (4 * data.length) / (rows + 1), (i) => {
    for (; k < indptr[i + 1]; k++) {
      const place = placeOf(indices[k]);
      if (place < 0 || place >= cols) continue;
      indices[kept] = place;
      data[kept++] = data[k];
    }
    indptr[i + 1] = kept;
  });
  return { ...x, cols, data: data.subarray(0, kept), indices: indices.subarray(0, kept) };
}

/** Drops the other rows. It reuses the memory of `x`. */
export function* keepRows(x: FloatData, keeps: (row: number) => boolean): Steps<FloatData> {
  const sparse = isSparse(x) ? x : undefined;
  let [rows, stored, begin] = [0, 0, 0];
  yield* eachIndex(x.rows, 4 + x.data.length / x.rows, (i) => {
    const end = sparse ? sparse.indptr[i + 1] : begin + x.cols;
    if (keeps(i)) {
      x.data.copyWithin(stored, begin, end);
      sparse?.indices.copyWithin(stored, begin, end);
      stored += end - begin;
      rows++;
      if (sparse) sparse.indptr[rows] = stored;
    }
    begin = end;
  });
  const dense = { rows, cols: x.cols, data: x.data.subarray(0, stored) };
  if (!sparse) return dense;
  return {
    ...dense,
    indices: sparse.indices.subarray(0, stored),
    indptr: sparse.indptr.subarray(0, rows + 1),
  };
}
