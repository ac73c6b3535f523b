import { call } from '../../backend/kernel.js';
import { filterRows } from '../../backend/kernels/row-transforms.js';
import * as is from '../../core/checks.js';
import type { Matrix } from '../../core/matrix.js';
import type { StageKind } from '../stage.js';
import { onDenseRows, roomFor, withGapsBridged } from './dense-rows.js';

export interface Slopes {
  /** Of the derivative: 1 or 2. */
  order: number;
  filters: Matrix;
  /** Whether a row is left at its own size. How high a spectrum's peaks are tells how much there is. */
  keepsSize?: boolean;
}

/** Each row is standardised, unless it keeps its size, and then `filters` take its derivative. */
export const slopesStage: StageKind<Slopes> = {
  name: 'slopes',
  derives: true,
  replay: ({ filters, keepsSize }) =>
    onDenseRows(function* (x) {
      const out = roomFor(Float64Array, x.rows, x.cols);
      yield* call(filterRows, { x: yield* withGapsBridged(x), filters, keepsSize, out });
      return out;
    }),
  restore(stored, cols) {
    const filters = stored.matrix('filters');
    const { rows: window } = filters;
    stored.require(
      window === filters.cols && window > 0 && window <= cols,
      'its filters do not fit its rows',
    );
    return {
      order: stored.field('order', is.integerBetween(1, 2)),
      filters,
      ...(stored.has('keepsSize') && { keepsSize: stored.field('keepsSize', is.trueOrFalse) }),
    };
  },
};
