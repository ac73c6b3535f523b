import { call } from '../../backend/kernel.js';
import { rankRows } from '../../backend/kernels/row-transforms.js';
import type { Matrix } from '../../core/matrix.js';
import type { StageKind } from '../stage.js';
import { onDenseRows, roomFor } from './dense-rows.js';

/** Each value becomes its mid-rank among its column's `quantiles`, from 0 to 1. A gap becomes ½. */
export const ranksStage: StageKind<{ quantiles: Matrix }> = {
  name: 'ranks',
  makesDense: true,
  replay: ({ quantiles }) =>
    onDenseRows(function* (x) {
      const out = roomFor(Float32Array, x.rows, x.cols);
      yield* call(rankRows, { x, quantiles, out: out.data });
      return out;
    }),
  restore(stored, cols) {
    const quantiles = stored.matrix('quantiles', undefined, cols);
    stored.require(quantiles.rows > 0, 'its ranks have no quantiles');
    return { quantiles };
  },
};
