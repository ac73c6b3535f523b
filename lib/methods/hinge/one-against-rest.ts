// A squared hinge for each class or tag against the rest, several at a time.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import { svmDescent } from '../../backend/kernels/svm-descent.js';
import { requireMemory } from '../../backend/memory.js';
import { sparseGram, transposeSparse } from '../../backend/sparse-algebra.js';
import {
  type Data,
  isSparse,
  type Matrix,
  Reusable,
  type SparseMatrix,
  zeros,
} from '../../core/matrix.js';
import { streams } from '../../core/random.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import type { HingeFolds } from './folds.js';

/** For each SVM, the rows that it accepts. */
export type Accepted = readonly (Int32Array | Uint32Array)[];

/** The duals at which some SVMs ended, a row for each. Most are 0. */
export type Start = ReturnType<SparseWriter['finish']>;

// A gap of this share of the objective moves an accuracy by a tenth or two of a point.
const usualTolerance = 0.01;
// A lone SVM costs little beside its search, so its last fit goes on until the order of the rows no longer shows.
const loneTolerance = 1e-4;
const maxPasses = 1000;
// The numbers that one call of the kernel holds: its weights, and three for each row and SVM.
const entriesAtOnce = 2 ** 20;
const mostAtOnce = 1024;

// A Gram matrix costs about as much as one fit for so many of its rows.
const rowsPerFit = 320;
const mostGramRows = 2048;

/** The rows' inner products, where they are few enough to make `fits` fits quicker. */
export async function gramIfQuicker(
  backend: Backend,
  x: Matrix | SparseMatrix,
  fits: number,
): Promise<Matrix | undefined> {
  const entriesPerRow = x.data.length / x.rows;
  // A sparse entry costs several dense ones.
  if (x.rows > Math.min(mostGramRows, rowsPerFit * fits, (isSparse(x) ? 8 : 1) * entriesPerRow))
    return undefined;
  requireMemory(8 * x.rows ** 2, `The inner products of ${x.rows} rows`, 'Use fewer rows');
  if (isSparse(x)) return sparseGram(backend, x, await transposeSparse(backend, x));
  return multiply(backend, x, x, { transposeB: true });
}

export class OneAgainstRest {
  readonly #backend: Backend;
  readonly #x: Data;
  readonly #gram: Matrix | undefined;
  readonly #copies: Float64Array | undefined;
  readonly #accepted: Accepted;
  readonly #seed: number;
  readonly #batch: number;
  readonly #memory = [0, 1, 2, 3].map(() => new Reusable());

  /** The rows of `x` should have a length of about 1, like the feature that gives the intercept. */
  constructor(
    backend: Backend,
    { x, gram, copies }: { x: Data; gram?: Matrix; copies?: Float64Array },
    accepted: Accepted,
    seed: number,
  ) {
    const { threads } = backend.info();
    const entries = Math.max(x.cols, gram?.cols ?? 0) + 3 * x.rows;
    const rounds = Math.max(4, Math.floor(entriesAtOnce / entries / threads));
    this.#backend = backend;
    this.#x = x;
    this.#gram = gram;
    this.#copies = copies;
    this.#accepted = accepted;
    this.#seed = seed;
    this.#batch = Math.min(accepted.length, mostAtOnce, rounds * threads);
    requireMemory(
      8 * this.#batch * entries,
      `The hinge on ${x.cols} columns`,
      'Use fewer rows or columns',
    );
  }

  /** The margins of the scored rows, each from the fit that left it out; and where the last fit ended. */
  async heldOut(
    cost: number,
    { folds, scored }: HingeFolds,
  ): Promise<{ margins: Matrix; end: Start }> {
    const backend = this.#backend;
    const { rows } = this.#x;
    const margins = zeros(scored.length, this.#accepted.length);
    const end = new SparseWriter(margins.cols, Float32Array);
    await this.#inBatches(async (first, count) => {
      let top = 0;
      for (const fold of folds) {
        const { signs, duals } = await this.#pose(first, count, fold.held);
        const found = this.#memory[3].shaped(count, rows).data;
        await this.#descend(this.#gram ?? this.#x, { first, signs, duals, cost, margins: found });
        await backend.forEach(count, 4 * rows, (k) => {
          fold.scored.forEach(
            (row, i) =>
              (margins.data[(top + i) * margins.cols + first + k] = found[k * rows + row]),
          );
          if (fold !== folds.at(-1)) return;
          for (let i = 0; i < rows; i++)
            if (duals[k * rows + i] > 0) end.add(i, duals[k * rows + i]);
          end.endRow();
        });
        top += fold.scored.length;
      }
    });
    return { margins, end: end.finish(rows) };
  }

  /** Fits all rows, and hands on each SVM's weights, which end with its intercept. False if one ran out of passes. */
  async fitAll(
    cost: number,
    start: Start | undefined,
    take: (weights: Float64Array) => void,
  ): Promise<boolean> {
    const { rows, cols } = this.#x;
    const tolerance = this.#accepted.length === 1 ? loneTolerance : usualTolerance;
    let converged = true;
    await this.#inBatches(async (first, count) => {
      const { signs, duals } = await this.#pose(first, count, []);
      for (let k = 0; start && k < count; k++)
        for (let at = start.indptr[first + k]; at < start.indptr[first + k + 1]; at++)
          duals[k * rows + start.indices[at]] = start.data[at];
      if (this.#gram) await this.#descend(this.#gram, { first, signs, duals, cost, tolerance });
      const { weights, isClose } = await this.#descend(this.#x, {
        first,
        signs,
        duals,
        cost,
        tolerance,
      });
      converged &&= isClose;
      await this.#backend.forEach(count, 4 * cols, (k) => {
        take(weights.subarray(k * (cols + 1), (k + 1) * (cols + 1)));
      });
    });
    return converged;
  }

  async #inBatches(fit: (first: number, count: number) => Promise<void>): Promise<void> {
    const { progress } = this.#backend;
    const { length } = this.#accepted;
    for (let first = 0; first < length; first += this.#batch) {
      const count = Math.min(this.#batch, length - first);
      await progress.quietly(() => fit(first, count));
      progress.advance((first + count) / length);
    }
  }

  async #pose(
    first: number,
    count: number,
    held: number[],
  ): Promise<Record<'signs' | 'duals', Float64Array>> {
    const { rows } = this.#x;
    const [signs, duals] = [0, 1].map((slot) => this.#memory[slot].shaped(count, rows).data);
    await this.#backend.forEach(count, 2 * rows, (k) => {
      duals.fill(0, k * rows, (k + 1) * rows);
      signs.fill(-1, k * rows, (k + 1) * rows);
      for (const row of this.#accepted[first + k]) signs[k * rows + row] = 1;
      for (const row of held) signs[k * rows + row] = 0;
    });
    return { signs, duals };
  }

  async #descend(
    x: Data,
    {
      first,
      tolerance = usualTolerance,
      ...posed
    }: { first: number; cost: number; tolerance?: number; margins?: Float64Array } & Record<
      'signs' | 'duals',
      Float64Array
    >,
  ): Promise<{ weights: Float64Array; isClose: boolean }> {
    const count = posed.signs.length / x.rows;
    const weights = this.#memory[2].shaped(count, x.cols + 1).data;
    const outcome = new Float64Array(3 * count);
    const random = { seed: this.#seed, stream: streams.svmOrder, draw: first };
    const settings = {
      isGram: x === this.#gram,
      copies: this.#copies,
      squared: true,
      bias: true,
      tolerance,
      maxPasses,
      random,
    };
    await this.#backend.run(svmDescent, { ...posed, ...settings, x, weights, outcome });
    if (!outcome.every(Number.isFinite)) throw overflowError('X');
    const isClose = outcome.every(
      (objective, at) => at % 3 > 0 || outcome[at + 1] <= usualTolerance * objective,
    );
    return { weights, isClose };
  }
}
