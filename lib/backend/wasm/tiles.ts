import type { DenseView } from '../kernels/blocked-product.js';

/** Columns [left, left + cols) of dense data. */
export interface Panel {
  x: DenseView['x'];
  left: number;
  cols: number;
}

/** What copying one entry costs, in multiply-adds. */
export const copyWork = 6;

/** Copies some of a panel's rows as doubles. It is the only way that data enters the module. */
export function copyTile(
  { x, left, cols }: Panel,
  top: number,
  rows: number,
  target: Float64Array,
  at = 0,
): void {
  if (cols === x.cols) {
    target.set(x.data.subarray(top * cols, (top + rows) * cols), at);
    return;
  }
  for (let i = 0, from = top * x.cols + left; i < rows; i++, from += x.cols)
    target.set(x.data.subarray(from, from + cols), at + i * cols);
}

export function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}
