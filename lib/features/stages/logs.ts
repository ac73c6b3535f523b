import { call } from '../../backend/kernel.js';
import { logRows } from '../../backend/kernels/row-transforms.js';
import type { StageKind } from '../stage.js';
import { onDenseRows, roomFor } from './dense-rows.js';

/** Each row becomes its logarithms, less their mean. Gaps are left to a later stage. */
export const logsStage: StageKind = {
  name: 'logs',
  derives: true,
  replay: () =>
    onDenseRows(function* (x) {
      const out = roomFor(Float64Array, x.rows, x.cols);
      yield* call(logRows, { x, out });
      return out;
    }),
  restore: () => ({}),
};
