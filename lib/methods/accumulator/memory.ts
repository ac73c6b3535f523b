// The large matrices of running sums: their limit, and their reuse.
import { requireMemory } from '../../backend/memory.js';
import { tooLarge } from '../../core/errors.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { grouped } from '../../core/printable.js';
import { leaveSpare, takeSpareMatrix } from '../../core/spares.js';
import type { RunningSums } from './state.js';

// At this width a d×d matrix takes half a gigabyte.
const mostColumns = 8192;
// The one that is kept, the next, and one whose origin has moved.
const workingMatrices = 3;

function requireBytes(bytes: number, cols: number): void {
  requireMemory(
    bytes,
    `Working on the statistics of ${cols} columns`,
    'Use fitRfda or fewer columns',
  );
}

/** Call before the first rows are gathered. */
export function requireRoomFor(cols: number): void {
  if (cols > mostColumns) {
    throw tooLarge(
      `X has ${grouped(cols)} columns. Statistics of rows hold a number for each pair of columns, so their limit is ${grouped(mostColumns)}. Use fitRfda, which needs no such matrix for wide data.`,
    );
  }
  requireBytes(8 * workingMatrices * cols * cols, cols);
}

/** A matrix with any contents. Fresh pages would cost a fifth of the time of adding 1,000 rows. */
export function spare(rows: number, cols = rows): Matrix {
  const reused = takeSpareMatrix(rows, cols);
  if (reused) return reused;
  requireBytes(8 * rows * cols, cols);
  return zeros(rows, cols);
}

/** Leaves the matrices of `old` for reuse, unless `kept` has them too. */
export function discard(old: RunningSums | undefined, kept?: RunningSums): void {
  for (const part of ['sums', 'products'] as const)
    if (old && old[part] !== kept?.[part]) leaveSpare(old[part].data);
}
