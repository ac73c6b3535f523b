import { FisherSketchError } from './errors.js';
import { countNewBuffers } from './new-buffers.js';
import { eachIndex, type Steps } from './steps.js';

export type FloatArray = Float64Array | Float32Array;
export type IndexArray = Int32Array | Uint32Array;
/** What the kernels read as it is, in a dense matrix. */
export type DenseValues =
  FloatArray | Int8Array | Uint8Array | Uint8ClampedArray | Int16Array | Uint16Array;
export type NumberList =
  | readonly number[]
  | FloatArray
  | IndexArray
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | BigInt64Array
  | BigUint64Array;

/** A row-major matrix: entry (i, j) is `data[i * cols + j]`. A row is a sample. */
export interface DenseMatrix<Data = FloatArray> {
  rows: number;
  cols: number;
  data: Data;
}

/**
 * Compressed sparse rows: row i holds `data[k]` in column `indices[k]`, for k from `indptr[i]` up
 * to `indptr[i + 1]`. Indices may be unsorted, and repeated ones add up, as in SciPy.
 */
export interface SparseMatrix<Data = FloatArray> extends DenseMatrix<Data> {
  indptr: IndexArray;
  indices: IndexArray;
}

/** The forms that are surely dense. The last is ml-matrix's `Matrix`. */
export type DenseLike =
  | (DenseMatrix<NumberList> & { indptr?: undefined })
  | readonly NumberList[]
  | { data: NumberList; dims: readonly number[] }
  | { data: NumberList; shape: readonly number[] }
  | { rows: number; columns: number; getRow(index: number): number[] };

/** CSR in any lists of numbers, such as the 64-bit indices that SciPy may give. */
export type SparseLike = DenseMatrix<NumberList> & { indptr: NumberList; indices: NumberList };

/**
 * Anything that is taken as a matrix: `{ rows, cols, data }`, dense or sparse; an array of rows;
 * a tensor of two dimensions; ml-matrix's `Matrix`; or the result of `openMatrix`, which serves RFDA and the scores.
 */
export type MatrixLike =
  DenseMatrix<NumberList> | SparseLike | DenseLike | { rows: number; cols: number; external: true };

/** A dense matrix of doubles, as every result is. */
export type Matrix = DenseMatrix<Float64Array>;

/** A user's dense matrix, once its form has been checked. */
export type DenseData = DenseMatrix<DenseValues>;

/** A user's matrix, once its form has been checked. */
export type Data = DenseData | SparseMatrix;

/** A matrix of floats, such as files are read into. */
export type FloatData = DenseMatrix | SparseMatrix;

/** The most rows, columns or stored sparse entries that a matrix can have. */
export const maxDimension = 2 ** 31 - 1;

export function isSparse(matrix: Data): matrix is SparseMatrix {
  return 'indptr' in matrix;
}

export function allocate<T extends ArrayBufferView>(
  Kind: new (length: number) => T,
  length: number,
): T {
  try {
    const array = new Kind(length);
    countNewBuffers(array.byteLength);
    return array;
  } catch (cause) {
    const message = `Could not allocate an array of ${length} numbers. Use less data at a time.`;
    throw new FisherSketchError('TOO_LARGE', message, { cause });
  }
}

export function zeros(rows: number, cols: number): Matrix {
  return { rows, cols, data: allocate(Float64Array, rows * cols) };
}

/** Makes `m` the columns of the identity from `first` on. */
export function setIdentity(m: Matrix, first = 0): Matrix {
  m.data.fill(0);
  for (let k = 0; k < m.cols; k++) m.data[(first + k) * m.cols + k] = 1;
  return m;
}

export function sparseZeros(
  rows: number,
  cols: number,
  stored: number,
): SparseMatrix<Float64Array> {
  return {
    rows,
    cols,
    data: allocate(Float64Array, stored),
    indptr: allocate(Int32Array, rows + 1),
    indices: allocate(Int32Array, stored),
  };
}

export function rowVector(data: Float64Array): Matrix {
  return { rows: 1, cols: data.length, data };
}

/** Rows [begin, end), sharing memory with the matrix. */
export function rowRange<Values extends DenseValues>(
  { cols, data }: DenseMatrix<Values>,
  begin: number,
  end: number,
): DenseMatrix<Values> {
  return { rows: end - begin, cols, data: data.subarray(begin * cols, end * cols) as Values };
}

/** `rowRange` for any data. The `indptr` of a sparse range need not start at 0. */
export function rowsBetween(x: Data, begin: number, end: number): Data {
  if (!isSparse(x)) return rowRange(x, begin, end);
  return { ...x, rows: end - begin, indptr: x.indptr.subarray(begin, end + 1) };
}

/** Visits the stored entries of row i. */
export function eachInRow(
  x: Data,
  i: number,
  visit: (column: number, value: number) => void,
): void {
  if (!isSparse(x)) for (let j = 0; j < x.cols; j++) visit(j, x.data[i * x.cols + j]);
  else for (let at = x.indptr[i]; at < x.indptr[i + 1]; at++) visit(x.indices[at], x.data[at]);
}

/** A copy of the first `count` values of row i. Repeated sparse entries add up. */
export function denseRow(x: Data, i: number, count = x.cols): Float64Array {
  if (!isSparse(x)) return new Float64Array(x.data.subarray(i * x.cols, i * x.cols + count));
  const out = allocate(Float64Array, count);
  for (let at = x.indptr[i]; at < x.indptr[i + 1]; at++)
    if (x.indices[at] < count) out[x.indices[at]] += x.data[at];
  return out;
}

/** The first `rows` rows, sharing memory with `x`. */
export function sparseTop(x: SparseMatrix<Float64Array>, rows: number): SparseMatrix<Float64Array> {
  const stored = x.indptr[rows];
  return {
    rows,
    cols: x.cols,
    data: x.data.subarray(0, stored),
    indptr: x.indptr.subarray(0, rows + 1),
    indices: x.indices.subarray(0, stored),
  };
}

/** A copy of columns [begin, end) of a small matrix, each times `factor(its new number)`. */
export function columnRange(
  m: Matrix,
  begin: number,
  end: number,
  factor: (column: number) => number = () => 1,
): Matrix {
  const out = zeros(m.rows, end - begin);
  for (let j = 0; j < out.cols; j++) {
    const weight = factor(j);
    for (let i = 0; i < m.rows; i++)
      out.data[i * out.cols + j] = m.data[i * m.cols + begin + j] * weight;
  }
  return out;
}

/** 0, 1, 2… */
export function countingUp(count: number): Int32Array {
  const numbers = allocate(Int32Array, count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

export function traceOf({ rows, data }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < rows; i++) sum += data[i * rows + i];
  return sum;
}

/** Memory that a loop reuses, since a fresh buffer costs page faults. Its contents are stale. */
export class Reusable {
  #data: Float64Array = new Float64Array(0);

  shaped(rows: number, cols: number): Matrix {
    if (this.#data.length < rows * cols) this.#data = allocate(Float64Array, rows * cols);
    return { rows, cols, data: this.#data.subarray(0, rows * cols) };
  }
}

/** The places below `count` at which `holds`, rising. */
export function* placesWhere(count: number, holds: (place: number) => boolean): Steps<Int32Array> {
  const places = allocate(Int32Array, count);
  let found = 0;
  yield* eachIndex(count, 4, (place) => {
    if (holds(place)) places[found++] = place;
  });
  return places.slice(0, found);
}
