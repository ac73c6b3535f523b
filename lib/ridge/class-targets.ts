import type { EncodedLabels } from '../core/labels.js';
import { type Matrix, type SparseMatrix, zeros } from '../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';
import { classSizes } from '../core/weights.js';
import type { DataOperator } from '../operator/operator.js';
import { gatherScatter, rowReaderOf } from './class-scatter.js';

/** n×c, with a 1 in each row's class, or the root of its weight. */
export function* classIndicator({ codes, counts, weights }: EncodedLabels): Steps<SparseMatrix> {
  const rows = codes.length;
  const indptr = new Int32Array(rows + 1);
  const data = new Float64Array(rows);
  yield* inChunks(rows, 2, (begin, end) => {
    data.fill(1, begin, end);
    for (let i = begin + 1; i <= end; i++) indptr[i] = i;
  });
  return { rows, cols: counts.length, data: weights?.roots ?? data, indptr, indices: codes };
}

/** The root of each class's size. Ω takes this vector to zero. */
export function rootsOfSizes(labels: EncodedLabels): Float64Array {
  return classSizes(labels).sizes.map(Math.sqrt);
}

/**
 * Ω (n×c), with 1/√nⱼ where the row is in class j, less its column means. Centring leaves G as it
 * is, and spares F a part of size 1/λ.
 */
export function* classTargets(labels: EncodedLabels): Steps<Matrix> {
  const { codes, weights } = labels;
  const roots = rootsOfSizes(labels);
  const out = zeros(codes.length, roots.length);
  const { rows, cols, data } = out;
  const total = weights?.total ?? rows;
  yield* eachIndex(rows, 2 * cols, (i) => {
    const root = weights ? weights.roots[i] : 1;
    for (let k = 0; k < cols; k++) data[i * cols + k] = (-root * roots[k]) / total;
    data[i * cols + codes[i]] += root / roots[codes[i]];
  });
  return out;
}

/** AᵀΩ (d×c): each class's sum of the rows of A, over the root of its size. Tall data needs no Ω for it. */
export async function classSumsOf(operator: DataOperator, labels: EncodedLabels): Promise<Matrix> {
  const reader = rowReaderOf(operator);
  if (reader) return (await gatherScatter(operator, reader, labels, { wantsGram: false })).between;
  return operator.transposeTimes(await operator.backend.perform(classTargets(labels)));
}
