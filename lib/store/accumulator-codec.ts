import { type Matrix, zeros } from '../core/matrix.js';
import { Accumulator } from '../methods/accumulator/model.js';
import { printWords } from '../methods/accumulator/state.js';
import type { Codec } from './codec.js';

const triangle = (order: number): number => (order * (order + 1)) / 2;

/** The lower triangle, row by row. */
function packed({ rows, data }: Matrix): Float64Array {
  const lower = zeros(1, triangle(rows)).data;
  for (let i = 0; i < rows; i++) lower.set(data.subarray(i * rows, i * rows + i + 1), triangle(i));
  return lower;
}

function unpacked(lower: Float64Array, order: number): Matrix {
  const m = zeros(order, order);
  for (let i = 0; i < order; i++)
    m.data.set(lower.subarray(triangle(i), triangle(i + 1)), i * order);
  return m;
}

export const accumulatorCodec: Codec<Accumulator> = {
  kind: 'accumulator',

  encode(accumulator) {
    const state = Accumulator.stateOf(accumulator);
    if (!state) return { fields: {}, tensors: {} };
    const { classes, featureNames, products, ...tensors } = state;
    return {
      fields: { classes, featureNames },
      tensors: { ...tensors, products: packed(products) },
    };
  },

  decode(stored) {
    if (!stored.has('classes') && !stored.has('sums')) return new Accumulator();
    const classes = stored.classes('classes', 1);
    const sums = stored.matrix('sums', classes.length);
    const { rows, cols } = sums;
    const counts = stored.positive('counts', rows);
    const columnRounding = stored.vector('columnRounding', cols);
    const isSound = counts.every(Number.isSafeInteger) && columnRounding.every((size) => size >= 0);
    stored.require(cols > 0 && isSound, 'its statistics are out of range');
    return new Accumulator({
      classes,
      counts,
      sums,
      columnRounding,
      sizes: stored.positive('sizes', rows),
      origin: stored.vector('origin', cols),
      products: unpacked(stored.vector('products', triangle(cols)), cols),
      prints: stored.integers('prints', printWords * cols),
      classRounding: stored.positive('classRounding', rows),
      featureNames: stored.names('featureNames', cols),
    });
  },
};
