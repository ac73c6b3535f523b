import { call } from '../../backend/kernel.js';
import { columnQuantiles } from '../../backend/kernels/column-quantiles.js';
import type { DenseData, Matrix } from '../../core/matrix.js';
import type { Stage } from '../stage.js';
import { roomFor } from '../stages/dense-rows.js';
import { ranksStage } from '../stages/ranks.js';
import { type Derivation, mostCopiedValues } from './derivation.js';

// They give every rank to within 1/64, where ranks vary by 0.29.
const quantileCount = 32;

const stage: Stage<{ quantiles: Matrix }> = {
  ...ranksStage,
  *learn(_, x) {
    const quantiles = roomFor(Float64Array, quantileCount, x.cols);
    yield* call(columnQuantiles, { x: x as DenseData, out: quantiles });
    return { quantiles };
  },
};

export const ranks: Derivation = {
  variants: () => [stage],
  summary: "each value is replaced by its rank among its feature's training values",
  preprocess: 'none',
  penalty: 3,
  ofCurves: false,
  mostValues: mostCopiedValues,
  triesRbf: 'unasked',
  rbfPenalty: 3,
};
