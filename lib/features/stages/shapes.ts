import { call } from '../../backend/kernel.js';
import { featuresOf, type Shapes, shapeShares } from '../../backend/kernels/shapes.js';
import * as is from '../../core/checks.js';
import type { StageKind } from '../stage.js';
import { onDenseRows, roomFor, withGapsBridged } from './dense-rows.js';

// The addon takes no more scans, and no more thresholds for a pattern in one.
const mostOfEither = 64;

/** Each row becomes the shares of its positions at which small patterns fire. */
export const shapesStage: StageKind<Shapes> = {
  name: 'shapes',
  derives: true,
  replay: (shapes) =>
    onDenseRows(function* (x) {
      const out = roomFor(Float32Array, x.rows, shapes.thresholds.length);
      yield* call(shapeShares, { ...shapes, x: yield* withGapsBridged(x), out: out.data });
      return out;
    }),
  width: ({ thresholds }) => thresholds.length,
  restore(stored, cols) {
    const scan = is.fieldsOf({
      ofDifferences: is.trueOrFalse,
      dilation: is.integerBetween(1, Math.max(1, cols >> 3)),
      perPattern: is.integerBetween(1, mostOfEither),
    });
    const scans = stored.field('scans', is.listOf(scan));
    stored.require(
      scans.length <= mostOfEither &&
        (cols > 1 || scans.every(({ ofDifferences }) => !ofDifferences)),
      'its scans do not fit its rows',
    );
    return {
      centre: stored.field('centre', is.finiteNumber),
      factor: stored.field('factor', is.positiveNumber),
      scans,
      thresholds: stored.vector('thresholds', featuresOf(scans)),
    };
  },
};
