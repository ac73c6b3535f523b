import { squaredRowNorms } from '../../backend/row-lengths.js';
import { allocate, type Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { ranked } from './columns.js';

const firstBlock = 32;
const largestBlock = 512;

/** The rows in the order that BSS tries them: the unused ones, longest first, and then the used ones. */
export class Candidates {
  readonly #order: Int32Array;
  /** Equal rows, as those of the words that only one text has, share a number. */
  readonly #kinds: Int32Array;
  #unused: number;

  static *of(basis: Matrix): Steps<Candidates> {
    // Rows that are only rounding would get enormous weights.
    const order = yield* ranked(yield* squaredRowNorms(basis), Number.EPSILON);
    const kinds = allocate(Int32Array, basis.rows);
    const { cols, data } = basis;
    yield* eachIndex(order.length - 1, cols, (k) => {
      const [last, next] = [order[k], order[k + 1]];
      let j = 0;
      while (j < cols && data[last * cols + j] === data[next * cols + j]) j++;
      kinds[next] = kinds[last] + Number(j < cols);
    });
    return new Candidates(order, kinds);
  }

  private constructor(order: Int32Array, kinds: Int32Array) {
    this.#order = order;
    this.#kinds = kinds;
    this.#unused = order.length;
  }

  /** Growing blocks, without the rows that would only repeat the verdict on the one before. */
  *blocks(): Generator<Int32Array> {
    const order = this.#order;
    for (
      let at = 0, size = firstBlock;
      at < order.length;
      size = Math.min(2 * size, largestBlock)
    ) {
      const block = new Int32Array(size);
      let filled = 0;
      for (; at < order.length && filled < size; at++) {
        if (at === 0 || this.#kinds[order[at]] !== this.#kinds[order[at - 1]])
          block[filled++] = order[at];
      }
      if (filled > 0) yield block.subarray(0, filled);
    }
  }

  markUsed(row: number): void {
    const place = this.#order.indexOf(row);
    if (place >= this.#unused) return;
    this.#order.copyWithin(place, place + 1, this.#unused);
    this.#order[--this.#unused] = row;
  }
}
