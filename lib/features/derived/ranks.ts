import { call } from '../../backend/kernel.js';
import { columnQuantiles } from '../../backend/kernels/column-quantiles.js';
import type { DenseData, Matrix } from '../../core/matrix.js';
import type { Stage } from '../stage.js';
import { roomFor } from '../stages/dense-rows.js';
import { ranksStage } from '../stages/ranks.js';
import { scaleBy } from '../stages/scale.js';
import { type Derivation, mostCopiedValues } from './derivation.js';

// They give every rank to within 1/64, where ranks vary by 0.29.
export const quantileCount = 32;

const stage: Stage<{ quantiles: Matrix }> = {
  ...ranksStage,
  largeArrayOf: ({ quantiles }) => quantiles.data,
  *learn({ weights }, x) {
    const quantiles = roomFor(Float64Array, quantileCount, x.cols);
    yield* call(columnQuantiles, { x: x as DenseData, copies: weights?.each, out: quantiles });
    return { quantiles };
  },
};

// The ranks are bytes, which take an eighth of the memory. They vary where the values did, so the values' profile serves.
const toShares = { ...scaleBy(() => 0.5 / quantileCount), takesEarlierProfile: true };

export const ranks: Derivation = {
  variants: () => [[stage, toShares]],
  summary: () => "each value is replaced by its rank among its feature's training values",
  fillsGaps: 'with the middle rank',
  preprocess: 'none',
  penalty: 3,
  ofCurves: false,
  mostValues: mostCopiedValues,
  triesRbf: 'unasked',
  rbfPenalty: 3,
};
