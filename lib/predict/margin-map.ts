// The linear map of a model of the hinge loss. Most of its weights are too small to matter, and are not kept.
import { denseCopy } from '../backend/copies.js';
import type { Plan } from '../backend/kernel.js';
import { call } from '../backend/kernel.js';
import { addToRows } from '../backend/kernels/elementwise.js';
import { eachSparseRow } from '../backend/kernels/sparse-rows.js';
import { requireMemory } from '../backend/memory.js';
import { type Data, isSparse, type Matrix, type SparseMatrix, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { Projector } from './projector.js';

/** A row x has the margins scale·x·weights + intercepts. */
export interface Margins {
  /** A row for each column of x. */
  weights: SparseMatrix<Float32Array>;
  /** It keeps the weights within the range of floats, whatever the units of x. */
  scale: number;
  intercepts: Float64Array;
}

/** With `scale` in them. */
export function* denseWeights({ weights, scale }: Omit<Margins, 'intercepts'>): Steps<Matrix> {
  const out = yield* denseCopy(weights);
  yield* eachIndex(out.data.length, 1, (at) => (out.data[at] *= scale));
  return out;
}

export class MarginMap {
  readonly #margins: Margins;
  #dense: Projector | undefined;

  constructor(margins: Margins) {
    this.#margins = margins;
  }

  *project(x: Data): Plan<Matrix> {
    const out = isSparse(x)
      ? yield* this.#timesSparse(x)
      : yield* (this.#dense ??= new Projector(yield* denseWeights(this.#margins))).project(x);
    if (x.rows > 0) yield* call(addToRows, { m: out, row: this.#margins.intercepts, factor: 1 });
    return out;
  }

  *#timesSparse(x: SparseMatrix): Steps<Matrix> {
    const { weights, scale } = this.#margins;
    const { cols, indptr, indices, data } = weights;
    requireMemory(3 * 8 * x.rows * cols, `Scoring ${x.rows} rows`, 'Pass fewer rows at a time');
    const out = zeros(x.rows, cols);
    const sums = out.data;
    yield* eachSparseRow(x, 4 + cols / 2, (i, from, to) => {
      for (let entry = from, left = i * cols; entry < to; entry++) {
        const j = x.indices[entry];
        const value = scale * x.data[entry];
        for (let at = indptr[j], end = indptr[j + 1]; at < end; at++)
          sums[left + indices[at]] += value * data[at];
      }
    });
    return out;
  }
}
