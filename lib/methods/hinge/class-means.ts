// What the mean rows of the classes or tags show.
import { type Data, isSparse, type SparseMatrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { weightOfRows } from '../../core/total-weight.js';
import type { RowWeights } from '../../core/weights.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import type { Accepted } from './one-against-rest.js';

/** A row for each set of rows. */
export function* meansOf(
  x: Data,
  sets: Accepted,
  weights?: RowWeights,
): Steps<SparseMatrix<Float64Array>> {
  const out = new SparseWriter(sets.length, Float64Array);
  const sums = new Float64Array(x.cols);
  const { cols, data } = x;
  for (const rows of sets) {
    yield* eachIndex(rows.length, 8 + (2 * data.length) / x.rows, (k) => {
      const i = rows[k];
      const copies = weights ? weights.each[i] : 1;
      if (!isSparse(x)) for (let j = 0; j < cols; j++) sums[j] += copies * data[i * cols + j];
      else
        for (let at = x.indptr[i], to = x.indptr[i + 1]; at < to; at++)
          sums[x.indices[at]] += copies * data[at];
    });
    const size = weightOfRows(rows, weights);
    for (let j = 0; j < cols; j++) if (sums[j] !== 0) out.add(j, sums[j] / size);
    sums.fill(0);
    out.endRow();
    yield;
  }
  return out.finish(cols);
}

/** For each column, the deviation of the rows of `means`, of which each counts as its set's size. */
export function* spreadBetween(
  means: SparseMatrix,
  sets: Accepted,
  weights?: RowWeights,
): Steps<Float64Array> {
  const { rows, cols, indptr, indices, data } = means;
  const sizes = sets.map((set) => weightOfRows(set, weights));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const [centres, squares] = [new Float64Array(cols), new Float64Array(cols)];
  yield* eachIndex(rows, (4 * data.length) / rows, (k) => {
    for (let at = indptr[k], share = sizes[k] / total; at < indptr[k + 1]; at++) {
      centres[indices[at]] += share * data[at];
      squares[indices[at]] += share * data[at] ** 2;
    }
  });
  yield* eachIndex(
    cols,
    8,
    (j) => (squares[j] = Math.sqrt(Math.max(0, squares[j] - centres[j] ** 2))),
  );
  return squares;
}
