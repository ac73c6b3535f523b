// Products of dense data A with thin matrices. A is centred and scaled as it is read.
import { type Matrix, zeros } from '../../core/matrix.js';
import { kernel } from '../kernel.js';
import { columnsOf, type DenseView, rowsOf, setProducts } from './blocked-product.js';

/** out = AM */
export const denseTimes = kernel('denseTimes', (input: DenseView & { m: Matrix; out: Matrix }) =>
  setProducts(rowsOf(input), columnsOf({ x: input.m }), input.out),
);

/** out = AᵀP */
export const denseTransposeTimes = kernel(
  'denseTransposeTimes',
  (input: DenseView & { p: Matrix; out: Matrix }) =>
    setProducts(columnsOf(input), columnsOf({ x: input.p }), input.out),
);

/** out = A(AᵀP), and `projection` = AᵀP if it is given. */
export const denseSweep = kernel(
  'denseSweep',
  function* (input: DenseView & { p: Matrix; out: Matrix; projection?: Matrix }) {
    const projection = input.projection ?? zeros(input.x.cols, input.p.cols);
    yield* denseTransposeTimes.inJavaScript({ ...input, out: projection });
    yield* denseTimes.inJavaScript({ ...input, m: projection });
  },
);

/**
 * out = A(AᵀP), to the precision of 32-bit floats at least. `unit` is the root mean square of A's
 * entries, and P's columns have a length near 1.
 */
export const roughSweep = kernel(
  'roughSweep',
  (input: DenseView & { unit: number; p: Matrix; out: Matrix }) => denseSweep.inJavaScript(input),
);
