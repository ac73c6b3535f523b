import { Backend } from '../backend/backend.js';
import { readFiniteMatrix } from '../backend/inspect.js';
import { shapeMismatch } from '../core/errors.js';
import { type Data, isSparse, type MatrixLike, type NumberList } from '../core/matrix.js';
import { isList } from '../core/options.js';

function read(value: unknown, name: string): Data {
  const flat = isList(value) && !isList(value[0]);
  const matrix = flat ? { rows: 1, cols: value.length, data: value } : value;
  return new Backend({ backend: 'js' }).performSync(readFiniteMatrix(matrix, name));
}

/** Calls `visit` once for each place where either matrix stores something. */
function eachPair(a: Data, b: Data, visit: (inA: number, inB: number) => void): void {
  if (!isSparse(a) && !isSparse(b)) {
    for (let at = 0; at < a.data.length; at++) visit(a.data[at], b.data[at]);
    return;
  }
  for (let i = 0; i < a.rows; i++) {
    const row = new Map<number, [number, number]>();
    [a, b].forEach((m, side) => {
      const [from, to] = isSparse(m) ? m.indptr.subarray(i, i + 2) : [i * m.cols, (i + 1) * m.cols];
      for (let at = from; at < to; at++) {
        const column = isSparse(m) ? m.indices[at] : at - from;
        const pair = row.get(column) ?? [0, 0];
        pair[side] += m.data[at];
        row.set(column, pair);
      }
    });
    for (const pair of row.values()) visit(...pair);
  }
}

/**
 * ‖estimate − exact‖ / ‖exact‖ in the Frobenius norm, for two matrices or two lists of numbers. If
 * `exact` is all zeros, that is 0 for an equal estimate and Infinity for any other.
 */
export function relativeError(
  estimate: MatrixLike | NumberList,
  exact: MatrixLike | NumberList,
): number {
  const a = read(estimate, 'estimate');
  const b = read(exact, 'exact');
  if (a.rows !== b.rows || a.cols !== b.cols) {
    throw shapeMismatch(
      `estimate is ${a.rows}×${a.cols}, but exact is ${b.rows}×${b.cols}. Compare matrices of one shape.`,
    );
  }
  // Halving and scaling keep the differences and their squares in range.
  let largestGap = 0;
  let largest = 0;
  eachPair(a, b, (guess, truth) => {
    largestGap = Math.max(largestGap, Math.abs(guess / 2 - truth / 2));
    largest = Math.max(largest, Math.abs(truth));
  });
  if (largestGap === 0) return 0;
  if (largest === 0) return Infinity;
  let gaps = 0;
  let squares = 0;
  eachPair(a, b, (guess, truth) => {
    gaps += ((guess / 2 - truth / 2) / largestGap) ** 2;
    squares += (truth / largest) ** 2;
  });
  return 2 * (largestGap / largest) * Math.sqrt(gaps / squares);
}
