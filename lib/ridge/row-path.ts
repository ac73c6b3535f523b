import { choleskySolve, copyOf } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { whiten } from '../backend/kernels/whiten.js';
import { centerWeighedGram, scaleGram } from '../backend/weighted-algebra.js';
import { type Matrix, zeros } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { type RowWeights, weightsAmong } from '../core/weights.js';
import { type DataOperator, keepCentered, replacing } from '../operator/operator.js';
import { type PathMemory, RidgePath } from './path.js';
import { ResidualMap } from './residuals.js';

/** The inner products of some rows with others, as they were before any weights. */
function* blockOf(
  gram: Matrix,
  [rows, cols]: (readonly number[])[],
  weights: RowWeights | undefined,
): Steps<Matrix> {
  const out = zeros(rows.length, cols.length);
  yield* eachIndex(rows.length, cols.length, (i) => {
    const [from, to] = [rows[i] * gram.cols, i * out.cols];
    for (let j = 0; j < cols.length; j++) out.data[to + j] = gram.data[from + cols[j]];
    for (let j = 0; weights && j < cols.length; j++)
      out.data[to + j] /= weights.roots[rows[i]] * weights.roots[cols[j]];
  });
  return out;
}

/** Centres the products of test rows with training rows, given the training block as it came. */
function* centerCross(cross: Matrix, { rows, data }: Matrix, weights?: RowWeights): Steps {
  const means = new Float64Array(rows);
  yield* eachIndex(rows, rows, (i) => {
    const rowsPerShare = weights ? weights.total / weights.each[i] : rows;
    for (let j = 0; j < rows; j++) means[j] += data[i * rows + j] / rowsPerShare;
  });
  // A constant left in each row would do no harm, since F's columns sum to zero.
  yield* eachIndex(cross.rows, rows, (i) => {
    for (let j = 0; j < rows; j++) cross.data[i * rows + j] -= means[j];
  });
}

/** The path of K = AAᵀ, the inner products of the rows. */
export class RowPath extends RidgePath {
  // A centred K is zero along the all-ones vector. Lifting that changes no solution, and spares the
  // factor an eigenvalue of λ.
  protected override lift = this.centered ? this.trace / this.order ** 2 : 0;
  #liftedGram: Matrix | undefined;

  /** The path of inner products that are still to be weighed and centred, which happens in place. */
  static async centering(
    backend: Backend,
    gram: Matrix,
    { memory, weights }: { memory?: PathMemory; weights?: RowWeights } = {},
  ): Promise<RowPath> {
    if (weights) await scaleGram(backend, gram, weights.roots);
    await centerWeighedGram(backend, gram, weights);
    return new RowPath({ backend, rows: gram.rows, centered: true, weights }, gram, memory);
  }

  pendingAt(lambda: number): ResidualMap {
    const { backend, weights, centered } = this;
    const terms = { identity: 0, weight: lambda, constant: 0 };
    const work = this.whiteningAt(lambda, centered && !weights);
    if (!weights) return new ResidualMap(backend, terms, work);
    // The kernel can lift and centre only rows that count equally.
    return new ResidualMap(backend, terms, work, {
      weights,
      whiten: async () => {
        const gram = (this.#liftedGram ??= await this.lifted(work.gram, weights));
        const holds = await backend.run(whiten, { ...work, gram, lift: 0 });
        if (holds) await keepCentered(this, work.whitening);
        return holds;
      },
    });
  }

  /** Copies of a row, which a weight stands for, leave directions empty. */
  override async hasWeakDirections(): Promise<boolean> {
    return (this.weights?.total ?? 0) >= this.order + 1 || super.hasWeakDirections();
  }

  /** F = (K + λI)⁻¹B, from a `factor` of this path. The weights are AᵀF. */
  async coefficients(factor: Matrix, b: Matrix, out?: Matrix): Promise<Matrix> {
    const { backend } = this;
    return keepCentered(this, await choleskySolve(backend, factor, await copyOf(backend, b, out)));
  }

  momentsOf(targets: Matrix): Promise<Matrix> {
    return Promise.resolve(targets);
  }

  serving(operator: DataOperator): DataOperator {
    const held = { rowGram: (room?: Matrix) => this.copy(room), holdsRowGram: true };
    return replacing(this.servingRoughly(operator), held);
  }

  /** `serving`, for a matrix that is good to a few digits, and so can only precondition. */
  servingRoughly(operator: DataOperator): DataOperator {
    const { storage } = operator;
    if (storage.kind === 'sparse') return operator;
    const held = { roughRowGram: () => this.copy(), whole: undefined };
    return replacing(operator, { storage: { ...storage, ...held } });
  }

  /** The path of a fold's training rows, and the products of its test rows with them, centred by those. */
  async fold({
    train,
    test,
  }: Record<'train' | 'test', readonly number[]>): Promise<{ path: RowPath; cross: Matrix }> {
    const { backend, gram } = this;
    const own = await backend.perform(blockOf(gram, [train, train], this.weights));
    const cross = await backend.perform(blockOf(gram, [test, train], this.weights));
    const weights = await backend.perform(weightsAmong(this.weights, train));
    await backend.perform(centerCross(cross, own, weights));
    return { path: await RowPath.centering(backend, own, { weights }), cross };
  }

  /** `resolves` for one of its folds. An outlier among the test rows can drown the rest in its rounding. */
  resolvesFold(fold: RowPath, lambda: number, tolerance: number): boolean {
    return this.resolves(Math.min(lambda, fold.rowEnergy), tolerance);
  }

  protected withoutEmptyDirections(): Matrix {
    return this.gram;
  }
}
