// Reads chosen rows of dense data, whether it is in memory or in a file.
import type { Backend } from '../backend/backend.js';
import { invalidArgument } from '../core/errors.js';
import { countingUp, type DenseData } from '../core/matrix.js';
import { ExternalMatrix, isPaneled } from './external.js';
import type { Paneled } from './panels.js';

export type DenseSource = DenseData | (ExternalMatrix & Paneled);

export function requirePaneled(x: ExternalMatrix): ExternalMatrix & Paneled {
  if (isPaneled(x)) return x;
  throw invalidArgument(
    'X is split over several machines, and this call needs it on one. Use fitSharded.',
  );
}

/** Holds the wanted rows from the `first` on, at `rows`, with the wanted columns from `left` on. */
export interface Block {
  x: DenseData;
  rows: Int32Array;
  left: number;
  first: number;
}

/** Visits blocks that together hold the given rising rows, and `cols` columns from `left`. */
export type BlockReader = (
  wanted: { rows: Int32Array; left: number; cols: number },
  visit: (block: Block) => Promise<unknown>,
) => Promise<unknown>;

/** Data in memory is one block, and is not copied. */
export function withBlocks<Result>(
  backend: Backend,
  x: DenseSource,
  use: (eachBlock: BlockReader) => Promise<Result>,
): Promise<Result> {
  if (!(x instanceof ExternalMatrix))
    return use(({ rows, left }, visit) => visit({ x, rows, left, first: 0 }));
  return x.withPanels(backend, (reader) =>
    use(async ({ rows, left, cols }, visit) => {
      const mostRows = Math.max(1, Math.floor(reader.panelEntries / cols));
      for (let first = 0, end = 0; first < rows.length; first = end) {
        const top = rows[first];
        while (end < rows.length && rows[end] < top + mostRows) end++;
        const block = await reader.read({ top, left, rows: rows[end - 1] + 1 - top, cols }, 0);
        await visit({
          x: block,
          rows: rows.slice(first, end).map((row) => row - top),
          left: 0,
          first,
        });
      }
    }),
  );
}

/** Visits all of x, in blocks of whole rows. */
export function eachRowBlock(
  backend: Backend,
  x: DenseSource,
  visit: (block: Block) => Promise<unknown>,
): Promise<unknown> {
  const all = { rows: countingUp(x.rows), left: 0, cols: x.cols };
  return withBlocks(backend, x, (eachBlock) => eachBlock(all, visit));
}
