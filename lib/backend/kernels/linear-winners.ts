import { type DenseData, type Matrix, rowRange, zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { kernel } from '../kernel.js';
import { columnsOf, rowsOf, setProducts } from './blocked-product.js';

/** Row x has the scores (x − mean)·weights + offsets. */
export interface LinearScores {
  mean?: Float64Array;
  weights: Matrix;
  offsets: Float64Array;
}

const tileRows = 96;
// A lead of this share of the scores' size survives any order of the sums.
const safeLead = 1e-9;

function clearWinner(products: Float64Array, offsets: Float64Array): number {
  let [winner, best, second, size] = [0, -Infinity, -Infinity, 0];
  products.forEach((product, k) => {
    const score = product + offsets[k];
    size += Math.abs(product) + Math.abs(offsets[k]);
    second = Math.max(second, Math.min(best, score));
    if (score > best) [winner, best] = [k, score];
  });
  return best - second > safeLead * size ? winner : -1;
}

/**
 * winners[i] = the place of row i's highest score; or −1 if a score is not finite, or the lead is so
 * small that rounding might undo it. No more than a tile of scores is ever held.
 */
export const linearWinners = kernel(
  'linearWinners',
  function* (input: LinearScores & { x: DenseData; winners: Int32Array }) {
    const { x, mean, weights, offsets, winners } = input;
    const memory = zeros(tileRows, weights.cols);
    for (let top = 0; top < x.rows; top += tileRows) {
      const rows = rowRange(x, top, Math.min(x.rows, top + tileRows));
      const tile = rowRange(memory, 0, rows.rows);
      yield* setProducts(rowsOf({ x: rows, mean }), columnsOf({ x: weights }), tile);
      yield* eachIndex(tile.rows, 8 * tile.cols, (i) => {
        winners[top + i] = clearWinner(rowRange(tile, i, i + 1).data, offsets);
      });
    }
  },
);
