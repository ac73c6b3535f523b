import type { Matrix } from './matrix.js';

// The collector frees a buffer long after its last use, so in a run of fits each large array would be
// written to fresh pages, and the largest would each start a collection. So a fit leaves them for the next.
const spares: WeakRef<ArrayBufferLike>[] = [];
// A batch has a few fits under way at once.
const mostSpares = 8;

/** A buffer of exactly this size, with any contents, if there is one. */
export function takeSpare(bytes: number): ArrayBufferLike | undefined {
  const place = spares.findLastIndex((spare) => spare.deref()?.byteLength === bytes);
  return place < 0 ? undefined : spares.splice(place, 1)[0].deref();
}

/** The same, as a matrix of doubles. */
export function takeSpareMatrix(rows: number, cols: number): Matrix | undefined {
  const buffer = takeSpare(8 * rows * cols);
  return buffer && { rows, cols, data: new Float64Array(buffer) };
}

/** Nothing may use the array's buffer afterwards. */
export function leaveSpare({ buffer }: ArrayBufferView): void {
  if (spares.push(new WeakRef(buffer)) > mostSpares) spares.shift();
}
