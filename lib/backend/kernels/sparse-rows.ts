import { invalidArgument } from '../../core/errors.js';
import type { SparseMatrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';

/** Calls `visit` with the positions of each row's entries, where an entry costs `work` operations. */
export function* eachSparseRow(
  { rows, indptr, data }: SparseMatrix,
  work: number,
  visit: (row: number, from: number, to: number) => void,
): Steps {
  let sincePause = 0;
  for (let i = 0; i < rows; i++) {
    const from = indptr[i];
    const to = indptr[i + 1];
    if (!(from >= 0 && from <= to && to <= data.length)) {
      throw invalidArgument(
        'An index is out of range. Do not change a matrix while a call is using it.',
      );
    }
    visit(i, from, to);
    sincePause += (1 + to - from) * work;
    if (sincePause > 2 ** 17) {
      sincePause = 0;
      yield;
    }
  }
}
