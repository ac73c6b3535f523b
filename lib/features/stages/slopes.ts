import { call } from '../../backend/kernel.js';
import { filterRows } from '../../backend/kernels/row-transforms.js';
import type { Matrix } from '../../core/matrix.js';
import type { StageKind } from '../stage.js';
import { onDenseRows, roomFor, withGapsBridged } from './dense-rows.js';

/** Each row is standardised, and then `filters` take its derivative. */
export const slopesStage: StageKind<{ filters: Matrix }> = {
  name: 'slopes',
  derives: true,
  replay: ({ filters }) =>
    onDenseRows(function* (x) {
      const out = roomFor(Float64Array, x.rows, x.cols);
      yield* call(filterRows, { x: yield* withGapsBridged(x), filters, out });
      return out;
    }),
  restore(stored, cols) {
    const filters = stored.matrix('filters');
    const { rows: window } = filters;
    stored.require(
      window === filters.cols && window > 0 && window <= cols,
      'its filters do not fit its rows',
    );
    return { filters };
  },
};
