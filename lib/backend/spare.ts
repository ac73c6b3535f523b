// The collector frees a buffer long after its last use, so in a run of fits each Gram matrix would
// be written to fresh pages. Their faults cost a small fit a tenth of its time.
import { type Matrix, zeros } from '../core/matrix.js';

// A batch has a few fits under way at once.
const mostSpares = 8;
const spares: WeakRef<Float64Array>[] = [];

/** A matrix that may hold anything. */
export function spareMatrix(rows: number, cols: number): Matrix {
  const data = spares.pop()?.deref();
  return data?.length === rows * cols ? { rows, cols, data } : zeros(rows, cols);
}

/** Offers a matrix that nothing will read again to the next `spareMatrix`. */
export function offerSpare({ data }: Matrix): void {
  if (spares.push(new WeakRef(data)) > mostSpares) spares.shift();
}
