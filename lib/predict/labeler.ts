// The classes of new rows, without a block of scores for all of them.
import type { Backend } from '../backend/backend.js';
import { overflowError } from '../backend/inspect.js';
import { call, type Plan } from '../backend/kernel.js';
import { type LinearScores, linearWinners } from '../backend/kernels/linear-winners.js';
import { fitsInMemory } from '../backend/memory.js';
import { hasCode } from '../core/errors.js';
import type { Data, DenseData, Matrix } from '../core/matrix.js';
import { allocate, isSparse, Reusable, rowRange, rowsBetween } from '../core/matrix.js';
import { eachIndex, inChunks, type Steps } from '../core/steps.js';
import { eachRowBlock } from '../operator/blocks.js';
import type { ExternalMatrix } from '../operator/external.js';
import { isPaneled } from '../operator/external.js';
import type { Projector } from './projector.js';

/** How a model picks the class of a row that it has projected. */
export interface Decider {
  /** Each row's place in the classes. */
  winners(projected: Matrix): Plan<Int32Array>;
  /** If the highest of some linear scores wins: those, or what makes them on first use. */
  linearScores?: LinearScores | (() => Plan<LinearScores>);
}

// The most numbers in a block of projected or gathered rows: few enough for a large cache.
const blockEntries = 2 ** 19;
// Packing the weights as floats costs about as much as scoring this many rows.
const leastScreenedRows = 48;
// Up to this many classes, reading doubles takes longer than multiplying them.
const classesWithinReading = 8;
// Screening pads the classes to a vector. With so few, that costs long rows more than floats save.
const [mostlyPadding, longRow] = [3, 64];

/** The place of each row's highest score. Of equal ones, the first. */
export function* highestScores({ rows, cols, data }: Matrix): Steps<Int32Array> {
  const winners = new Int32Array(rows);
  yield* eachIndex(rows, 2 * cols, (i) => {
    let best = -Infinity;
    for (let k = 0; k < cols; k++) {
      const score = data[i * cols + k];
      if (score <= best) continue;
      if (!Number.isFinite(score)) throw overflowError('X');
      best = score;
      winners[i] = k;
    }
    if (best === -Infinity) throw overflowError('X');
  });
  return winners;
}

export function* labelsAt<Label>(winners: Int32Array, classes: readonly Label[]): Steps<Label[]> {
  const labels = new Array<Label>(winners.length);
  yield* inChunks(winners.length, 4, (begin, end) => {
    for (let i = begin; i < end; i++) labels[i] = classes[winners[i]];
  });
  return labels;
}

export class Labeler {
  readonly #projector: Projector;
  readonly #decider: Decider;
  #scores: LinearScores | undefined;

  constructor(projector: Projector, decider: Decider) {
    this.#projector = projector;
    this.#decider = decider;
  }

  /** Each row's place in the classes. Throws if `x` has another width or is not finite. */
  *winners(backend: Backend, x: Data): Plan<Int32Array> {
    const step = Math.ceil(blockEntries / this.#projector.width);
    const scores = isSparse(x) ? undefined : yield* this.#scoresIfQuicker(backend, x);
    if (!scores && x.rows <= step) return yield* this.#decide(x, x);
    const winners = allocate(Int32Array, x.rows);
    if (scores && !isSparse(x)) {
      yield* call(linearWinners, { x, ...scores, winners });
      yield* this.#settleUndecided(x, winners);
      return winners;
    }
    for (let top = 0; top < x.rows; top += step)
      winners.set(yield* this.#decide(rowsBetween(x, top, Math.min(x.rows, top + step)), x), top);
    return winners;
  }

  /** `winners`, for rows that are not in memory. */
  async winnersOfExternal(backend: Backend, x: ExternalMatrix): Promise<Int32Array> {
    if (x.rows <= x.cols || !isPaneled(x)) {
      const projected = await this.#projector.projectExternal(backend, x);
      return backend.perform(this.#decider.winners(projected));
    }
    const winners = allocate(Int32Array, x.rows);
    await eachRowBlock(backend, x, async ({ x: block, first }) => {
      const plan = this.winners(backend, block);
      winners.set(await backend.progress.quietly(() => backend.perform(plan)), first);
      backend.progress.advance((first + block.rows) / x.rows);
    }).catch((error: unknown) => {
      // A block counts its rows from its own first.
      if (hasCode(error, 'NOT_FINITE')) return x.blameNonFinite(backend);
      throw error;
    });
    return winners;
  }

  *#decide(rows: Data, whole: Data): Plan<Int32Array> {
    return yield* this.#decider.winners(yield* this.#projector.project(rows, whole));
  }

  *#scoresIfQuicker(backend: Backend, x: DenseData): Plan<LinearScores | undefined> {
    const { linearScores } = this.#decider;
    const classes = this.#projector.width;
    if (!linearScores || x.rows < leastScreenedRows || x.cols !== this.#projector.inputs) return;
    if (x.data.BYTES_PER_ELEMENT === 8 && classes <= classesWithinReading) return;
    if (classes <= mostlyPadding && x.cols >= longRow) return;
    // The weights in doubles, and in floats with up to 16 classes of padding.
    if (!backend.info().hasFloatSweep || !fitsInMemory(x.cols * (12 * classes + 96))) return;
    if (typeof linearScores !== 'function') return linearScores;
    // Making the weights costs as much as projecting two rows for each class.
    return (
      this.#scores ?? (x.rows < 2 * classes ? undefined : (this.#scores = yield* linearScores()))
    );
  }

  /** Ties, and rows that are not finite, go the long way: so the labels never depend on the way. */
  *#settleUndecided(x: DenseData, winners: Int32Array): Plan<void> {
    const most = Math.ceil(blockEntries / Math.max(x.cols, this.#projector.width));
    const memory = new Reusable();
    for (let next = winners.indexOf(-1); next >= 0;) {
      const rows: number[] = [];
      for (; next >= 0 && rows.length < most; next = winners.indexOf(-1, next + 1)) rows.push(next);
      const block = memory.shaped(rows.length, x.cols);
      yield* eachIndex(rows.length, 32 + x.cols, (i) => {
        block.data.set(rowRange(x, rows[i], rows[i] + 1).data, i * x.cols);
      });
      (yield* this.#decide(block, x)).forEach((winner, i) => (winners[rows[i]] = winner));
    }
  }
}
