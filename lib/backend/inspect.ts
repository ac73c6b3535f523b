import type { FisherSketchError } from '../core/errors.js';
import { argumentError, invalidArgument, notFinite } from '../core/errors.js';
import { toData } from '../core/input.js';
import { type Data, isSparse, type SparseMatrix } from '../core/matrix.js';
import { isObject } from '../core/options.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { call, type Plan } from './kernel.js';
import { findBadIndex, findNonFinite } from './kernels/inspection.js';
import { requireMemory } from './memory.js';

function rowHolding({ indptr }: SparseMatrix, position: number): number {
  return indptr.findIndex((start) => start > position) - 1;
}

function* requireSoundIndices(x: SparseMatrix, name: string): Plan<void> {
  const stored = x.data.length;
  const row = yield* call(findBadIndex, { indices: x.indptr, bound: stored + 1, ascending: true });
  if (row >= 0) {
    const expected = `from ${x.indptr[row - 1]} to ${stored}`;
    throw argumentError(
      `${name}.indptr[${row}]`,
      expected,
      x.indptr[row],
      'Row starts never fall.',
    );
  }
  const at = yield* call(findBadIndex, { indices: x.indices, bound: x.cols, ascending: false });
  if (at >= 0) {
    const where = `${name}.indices[${at}], in row ${rowHolding(x, at)},`;
    const remedy = 'Count columns from 0, and check cols.';
    throw argumentError(where, `a column from 0 to ${x.cols - 1}`, x.indices[at], remedy);
  }
}

export function notFiniteError(
  name: string,
  value: number,
  row: number,
  column: number,
): FisherSketchError {
  return notFinite(
    `${name} has ${value} at row ${row}, column ${column}. Fill in or drop the values that are not finite.`,
  );
}

function* requireFinite(x: Data, name: string): Plan<void> {
  const at = yield* call(findNonFinite, { values: x.data });
  if (at >= 0) throw notFiniteAt(x, name, at);
}

function notFiniteAt(x: Data, name: string, at: number): FisherSketchError {
  return isSparse(x)
    ? notFiniteError(name, x.data[at], rowHolding(x, at), x.indices[at])
    : notFiniteError(name, x.data[at], Math.floor(at / x.cols), at % x.cols);
}

/** `blameNonFinite` for data in which NaN is a gap, and no fault. */
export function* blameInfinity(x: Data, name: string): Steps<never> {
  yield* eachIndex(x.data.length, 1, (at) => {
    if (Math.abs(x.data[at]) === Infinity) throw notFiniteAt(x, name, at);
  });
  throw overflowError(name);
}

export function overflowError(name: string): FisherSketchError {
  return notFinite(`${name} has values so large that their products overflow. Scale them down.`);
}

/** For a result that is not finite: names the value of `x` that is to blame, or else the overflow. */
export function* blameNonFinite(x: Data, name: string): Plan<never> {
  yield* requireFinite(x, name);
  throw overflowError(name);
}

/**
 * Checks a user's matrix. Looking for NaN in dense data would cost a pass, so that is left to the
 * caller, whose own first pass shows it; `readFiniteMatrix` is for callers without such a pass.
 */
export function* readMatrix(value: unknown, name: string, { allowsGaps = false } = {}): Plan<Data> {
  if (isObject(value) && value.external === true) {
    throw invalidArgument(
      `${name} is a file from openMatrix, and this call needs it in memory. Load it with readDataset.`,
    );
  }
  const reserve = (bytes: number): void => {
    requireMemory(
      bytes,
      `Copying ${name}`,
      'Pass it as { rows, cols, data } in a Float32Array or Float64Array, which is not copied',
    );
  };
  const x = yield* toData(value, name, { reserve, allowsGaps });
  if (isSparse(x)) {
    yield* requireSoundIndices(x, name);
    if (!allowsGaps) yield* requireFinite(x, name);
  }
  return x;
}

export function* readFiniteMatrix(value: unknown, name: string): Plan<Data> {
  const x = yield* readMatrix(value, name);
  if (!isSparse(x)) yield* requireFinite(x, name);
  return x;
}
