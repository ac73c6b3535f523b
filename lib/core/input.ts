import { fitsSingles, isDenseValues, isFloatArray, isIndexArray } from './array-kind.js';
import * as is from './checks.js';
import { argumentError, invalidArgument, shapeMismatch, tooLarge } from './errors.js';
import type { Data, DenseValues, FloatArray, IndexArray, Matrix, SparseMatrix } from './matrix.js';
import { allocate, maxDimension, zeros } from './matrix.js';
import { isList, isObject } from './options.js';
import { eachIndex, inChunks, type Steps } from './steps.js';
import { isByColumns, isTensor, refuseRawFloats, tensorAsMatrix } from './tensor.js';
import { transposeInto } from './transpose.js';

const dimension = is.integerBetween(0, Number.MAX_SAFE_INTEGER);

function checkDimension(value: unknown, name: string): number {
  const size = dimension(value, name);
  if (size <= maxDimension) return size;
  throw tooLarge(`${name} is ${size}, and the limit is ${maxDimension}. Split the data.`);
}

export interface Intake {
  /** Throws if a copy of this many bytes would not fit. */
  reserve?: (bytes: number) => void;
  /** Takes null and undefined for NaN. */
  allowsGaps?: boolean;
}

function toNumber(value: unknown, where: () => string, { allowsGaps }: Intake): number {
  if (allowsGaps && (value === null || value === undefined)) return NaN;
  if (typeof value === 'bigint') return Number(value);
  throw argumentError(where(), 'a number', value, 'Convert, fill in or drop such values first.');
}

/** Copies list[begin, end) to out[offset + begin...], refusing anything that is not a number. */
function copyNumbers(
  list: ArrayLike<unknown>,
  begin: number,
  end: number,
  out: FloatArray,
  offset: number,
  where: (index: number) => string,
  intake: Intake,
): void {
  for (let k = begin; k < end; k++) {
    const value = list[k];
    out[offset + k] = typeof value === 'number' ? value : toNumber(value, () => where(k), intake);
  }
}

/** A buffer that can shrink is never borrowed: its memory could vanish under a kernel. */
function canBorrow(array: ArrayBufferView): boolean {
  return !('resizable' in array.buffer && array.buffer.resizable === true);
}

function checkList(list: unknown, name: string): ArrayLike<unknown> {
  if (!isList(list)) throw argumentError(name, 'a typed array', list);
  if (list.length === 0 && ArrayBuffer.isView(list)) {
    try {
      new Uint8Array(list.buffer, 0, 0);
    } catch {
      throw invalidArgument(
        `${name} is detached: its buffer was transferred. Pass a copy that this thread still owns.`,
      );
    }
  }
  return list;
}

function* toFloats(list: ArrayLike<unknown>, name: string, intake: Intake): Steps<FloatArray> {
  if (isFloatArray(list) && canBorrow(list)) return list;
  const single = fitsSingles(list);
  intake.reserve?.(list.length * (single ? 4 : 8));
  const out = allocate<FloatArray>(single ? Float32Array : Float64Array, list.length);
  yield* inChunks(out.length, 4, (begin, end) => {
    copyNumbers(list, begin, end, out, 0, (k) => `${name}[${k}]`, intake);
  });
  return out;
}

function* toIndices(list: ArrayLike<unknown>, name: string): Steps<IndexArray> {
  if (isIndexArray(list) && canBorrow(list)) return list;
  const out = allocate(Int32Array, list.length);
  yield* eachIndex(out.length, 8, (k) => {
    const index = typeof list[k] === 'bigint' ? Number(list[k]) : list[k];
    if (typeof index === 'number') out[k] = index;
    if (out[k] !== index) throw argumentError(`${name}[${k}]`, 'a 32-bit whole number', index);
  });
  return out;
}

function* fromRows(
  count: number,
  rowAt: (index: number) => unknown,
  name: string,
  intake: Intake,
): Steps<Matrix> {
  const listAt = (i: number): ArrayLike<unknown> => {
    const row = rowAt(i);
    if (isList(row)) return checkList(row, `${name}[${i}]`);
    const isTextOrObject = row !== null && ['string', 'object'].includes(typeof row);
    const remedy = isTextOrObject
      ? "For texts and objects, use fitClassifier, or task: 'auto'."
      : 'Pass an array of rows, such as [[1, 2, 3]] for one sample.';
    throw argumentError(`${name}[${i}]`, 'an array of numbers', row, remedy);
  };
  const cols = count === 0 ? 0 : listAt(0).length;
  intake.reserve?.(8 * count * cols);
  const out = zeros(count, cols);
  const { data } = out;
  yield* eachIndex(count, 4 * cols, (i) => {
    const row = listAt(i);
    if (row.length !== cols) {
      throw shapeMismatch(
        `Row ${i} of ${name} has ${row.length} values, but row 0 has ${cols}. Give every row the same columns.`,
      );
    }
    if (isDenseValues(row)) data.set(row, i * cols);
    else
      copyNumbers(row, 0, cols, data, i * cols, (j) => `${name} at row ${i}, column ${j}`, intake);
  });
  return out;
}

/** A copy, row after row, of data that runs column after column. */
function* inRowOrder(data: DenseValues, cols: number, intake: Intake): Steps<DenseValues> {
  const [rows, single] = [data.length / cols, fitsSingles(data)];
  intake.reserve?.(data.length * (single ? 4 : 8));
  const out = allocate<FloatArray>(single ? Float32Array : Float64Array, data.length);
  yield* transposeInto({ rows: cols, cols: rows, data }, out);
  return out;
}

function* toSparse(
  value: Record<string, unknown>,
  rows: number,
  cols: number,
  data: FloatArray,
  name: string,
): Steps<SparseMatrix> {
  const indptr = yield* toIndices(checkList(value.indptr, `${name}.indptr`), `${name}.indptr`);
  const indices = yield* toIndices(checkList(value.indices, `${name}.indices`), `${name}.indices`);
  const stored = checkDimension(data.length, `${name}.data.length`);
  if (indptr.length !== rows + 1) {
    const remedy = 'It needs one entry a row, and one more for the end.';
    throw argumentError(`${name}.indptr.length`, `rows + 1 = ${rows + 1}`, indptr.length, remedy);
  }
  if (indices.length !== stored) {
    const remedy = 'Each stored value needs its column.';
    throw argumentError(
      `${name}.indices.length`,
      `data.length = ${stored}`,
      indices.length,
      remedy,
    );
  }
  if (indptr[0] !== 0) throw argumentError(`${name}.indptr[0]`, '0', indptr[0]);
  if (indptr[rows] !== stored) {
    throw argumentError(`${name}.indptr[${rows}]`, `data.length = ${stored}`, indptr[rows]);
  }
  return { rows, cols, data, indptr, indices };
}

/**
 * Brings any accepted matrix into one of the two forms that kernels read, borrowing what they can.
 * It checks types and sizes; the values and the sparse indices are for backend/inspect.ts.
 */
export function* toData(value: unknown, name: string, intake: Intake = {}): Steps<Data> {
  if (Array.isArray(value))
    return yield* fromRows(value.length, (i): unknown => value[i], name, intake);
  if (isObject(value) && typeof value.getRow === 'function') {
    const matrix = value as { getRow(index: number): unknown };
    return yield* fromRows(
      checkDimension(value.rows, `${name}.rows`),
      (i) => matrix.getRow(i),
      name,
      intake,
    );
  }
  if (isTensor(value)) return yield* toData(tensorAsMatrix(value, name), name, intake);
  if (!isObject(value) || !('data' in value && 'rows' in value)) {
    const remedy = 'Pass an array of rows, { rows, cols, data }, or that with indptr and indices.';
    throw argumentError(name, 'a matrix', value, remedy);
  }
  const rows = checkDimension(value.rows, `${name}.rows`);
  const cols = checkDimension(value.cols, `${name}.cols`);
  const list = checkList(value.data, `${name}.data`);
  refuseRawFloats(value, name);
  const asFloats = toFloats(list, `${name}.data`, intake);
  if (value.indptr !== undefined || value.indices !== undefined) {
    return yield* toSparse(value, rows, cols, yield* asFloats, name);
  }
  const data = isDenseValues(list) && canBorrow(list) ? list : yield* asFloats;
  if (data.length !== rows * cols) {
    throw shapeMismatch(
      `${name}.data has ${data.length} values, but ${rows} rows of ${cols} columns need ${rows * cols}. Correct rows or cols.`,
    );
  }
  return { rows, cols, data: isByColumns(value) ? yield* inRowOrder(data, cols, intake) : data };
}

export function requireNotEmpty(
  { rows, cols }: { rows: number; cols: number },
  name: string,
): void {
  if (rows > 0 && cols > 0) return;
  throw invalidArgument(
    `${name} is empty: it has ${rows} rows and ${cols} columns. Pass at least one of each.`,
  );
}

/** For new rows, which must have the columns that a model was trained on. */
export function requireWidth(
  { rows, cols }: { rows: number; cols: number },
  trained: number,
  name: string,
): void {
  if (cols === trained || rows === 0) return;
  throw shapeMismatch(
    `${name} has ${cols} columns, but the model was trained on ${trained}. Pass the same features, in the same order.`,
  );
}
