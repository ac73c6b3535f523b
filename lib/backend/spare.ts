// The collector frees a buffer long after its last use, so in a run of fits each Gram matrix would
// be written to fresh pages. Their faults cost a small fit a tenth of its time.
import { type Matrix, zeros } from '../core/matrix.js';

let spare: WeakRef<Float64Array> | undefined;

/** A matrix that may hold anything. */
export function spareMatrix(rows: number, cols: number): Matrix {
  const data = spare?.deref();
  if (data?.length !== rows * cols) return zeros(rows, cols);
  spare = undefined;
  return { rows, cols, data };
}

/** Offers a matrix that nothing will read again to the next `spareMatrix`. */
export function giveUp({ data }: Matrix): void {
  spare = new WeakRef(data);
}
