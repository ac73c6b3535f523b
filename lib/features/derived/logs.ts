import { call } from '../../backend/kernel.js';
import { emptyTally, partsOfTally, tallyColumns } from '../../backend/kernels/preprocess.js';
import type { DenseData } from '../../core/matrix.js';
import { atOnce, inChunks } from '../../core/steps.js';
import { weightOfAll } from '../../core/total-weight.js';
import type { Stage } from '../stage.js';
import { fill } from '../stages/fill.js';
import { logsStage } from '../stages/logs.js';
import { type Derivation, mostCopiedValues } from './derivation.js';

/** `fill`, from the columns' means alone. On wide data a whole profile would cost more than the logarithms. */
const fillWithoutProfile: Stage = {
  ...fill,
  takesEarlierProfile: true,
  *learn(profile, x) {
    const total = weightOfAll(profile);
    const tally = emptyTally(x.cols);
    yield* call(tallyColumns, { x: x as DenseData, copies: profile.weights?.each, tally });
    const { shift, sum, gaps } = partsOfTally(tally);
    const means = new Float64Array(x.cols);
    yield* inChunks(x.cols, 8, (begin, end) => {
      for (let j = begin; j < end; j++)
        if (gaps[j] < total) means[j] = shift[j] + sum[j] / (total - gaps[j]);
    });
    return { fill: means };
  },
};

export const logs: Derivation = {
  variants: () => [[{ ...logsStage, learn: () => atOnce({}) }, fillWithoutProfile]],
  summary: () => "each value is replaced by its logarithm, less its row's mean of those",
  fillsGaps: 'with the mean logarithms of the training rows',
  preprocess: 'none',
  penalty: 3,
  ofCurves: false,
  dropsNegatives: true,
  mostValues: mostCopiedValues,
  triesRbf: 'named',
};
