import { call } from '../../backend/kernel.js';
import { rankRows } from '../../backend/kernels/row-transforms.js';
import type { Matrix } from '../../core/matrix.js';
import type { StageKind } from '../stage.js';
import { onDenseRows, roomFor } from './dense-rows.js';

/** Each value becomes twice its mid-rank among its column's `quantiles`. A gap gets the middle rank. */
export const ranksStage: StageKind<{ quantiles: Matrix }> = {
  name: 'ranks',
  derives: true,
  replay: ({ quantiles }) =>
    onDenseRows(function* (x) {
      const out = roomFor(Uint8Array, x.rows, x.cols);
      yield* call(rankRows, { x, quantiles, out: out.data });
      return out;
    }),
  restore(stored, cols) {
    const quantiles = stored.matrix('quantiles', undefined, cols);
    stored.require(quantiles.rows > 0 && quantiles.rows < 128, 'its ranks do not fit a byte');
    return { quantiles };
  },
};
