import type { Backend } from '../backend/backend.js';
import { blameNonFinite } from '../backend/inspect.js';
import { denseTimes } from '../backend/kernels/dense-products.js';
import { addToRows } from '../backend/kernels/elementwise.js';
import { findNonFinite } from '../backend/kernels/inspection.js';
import { sparseTimes } from '../backend/kernels/sparse-products.js';
import { call, type Plan } from '../backend/kernel.js';
import { requireMemory } from '../backend/memory.js';
import { requireWidth } from '../core/input.js';
import { type Data, isSparse, type Matrix, rowVector, zeros } from '../core/matrix.js';
import type { ExternalMatrix } from '../operator/external.js';

/** The linear map of a trained model, x ↦ (x − mean)·weights, for new rows. */
export class Projector {
  readonly #weights: Matrix;
  readonly #mean: Float64Array | undefined;
  #projectedMean: Float64Array | undefined;

  constructor(weights: Matrix, mean?: Float64Array) {
    this.#weights = weights;
    this.#mean = mean;
  }

  /** The columns of a row as given. */
  get inputs(): number {
    return this.#weights.rows;
  }

  /** The columns of a projected row. */
  get width(): number {
    return this.#weights.cols;
  }

  /** Throws if `x` has another width or is not finite. If it is part of a `whole`, that is blamed. */
  *project(x: Data, whole = x): Plan<Matrix> {
    const m = this.#weights;
    this.#admit(x);
    const out = zeros(x.rows, m.cols);
    if (x.rows === 0) return out;
    if (isSparse(x)) {
      yield* call(sparseTimes, { x, m, out });
      if (this.#mean)
        yield* call(addToRows, { m: out, row: yield* this.#offset(this.#mean), factor: -1 });
    } else {
      yield* call(denseTimes, { x, mean: this.#mean, m, out });
    }
    // NaN in x reaches the result even through a weight of 0.
    if ((yield* call(findNonFinite, { values: out.data })) >= 0) yield* blameNonFinite(whole, 'X');
    return out;
  }

  /** `project`, for rows that are not in memory. */
  async projectExternal(backend: Backend, x: ExternalMatrix): Promise<Matrix> {
    this.#admit(x);
    const { byRow } = await x.runPass(backend, {
      kind: 'times',
      mean: this.#mean,
      operand: this.#weights,
    });
    if ((await backend.run(findNonFinite, { values: byRow.data })) >= 0)
      await x.blameNonFinite(backend);
    return byRow;
  }

  #admit(x: { rows: number; cols: number }): void {
    requireWidth(x, this.#weights.rows, 'X');
    requireMemory(
      3 * 8 * x.rows * this.#weights.cols,
      `Projecting ${x.rows} rows`,
      'Pass fewer rows at a time',
    );
  }

  *#offset(mean: Float64Array): Plan<Float64Array> {
    if (this.#projectedMean) return this.#projectedMean;
    const out = zeros(1, this.#weights.cols);
    yield* call(denseTimes, { x: rowVector(mean), m: this.#weights, out });
    return (this.#projectedMean = out.data);
  }
}
