// What a row shows before the stages, which may hide its unit or its negative values.
import { type Data, denseRow, eachInRow, type Matrix } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { stageKinds } from '../../../features/registry.js';
import type { LearntStage } from '../../../features/stage.js';
import { logsStage } from '../../../features/stages/logs.js';
import type { OrdinaryRows } from './signs.js';

/** Each has an entry for each row. */
export interface RawSigns {
  lengths: Float64Array;
  /** Far shorter or longer than every training row. */
  isRescaled: Uint8Array;
  /** With a negative value, of which training had none. */
  isNegative: Uint8Array;
  /** Rescaled, or with such a value for a model that would read it as 0. */
  isImpossible: Uint8Array;
}

// A row is on another scale if it is so many times longer than the longest, or shorter than the shortest.
const lengthAllowance = 2;

/** Each column's usual value, if the first stage that takes a matrix has kept one. */
function usualValues(stages: readonly LearntStage[]): Float64Array | undefined {
  const first = stages.find(({ name }) => !stageKinds[name].reads);
  const { fill, quantiles } = first?.learnt as { fill?: Float64Array; quantiles?: Matrix };
  return quantiles ? denseRow(quantiles, quantiles.rows >> 1) : fill;
}

export function* rawSignsOf(
  x: Data,
  stages: readonly LearntStage[],
  training: OrdinaryRows['raw'],
): Steps<RawSigns> {
  const lengths = new Float64Array(x.rows);
  const [isRescaled, isNegative, isImpossible] = [0, 1, 2].map(() => new Uint8Array(x.rows));
  const signs = { lengths, isRescaled, isNegative, isImpossible };
  if (!training) return signs;
  const usual = usualValues(stages);
  const takesLogs = stages.some(({ name }) => name === logsStage.name);
  yield* eachIndex(x.rows, 8 + (8 * x.data.length) / x.rows, (i) => {
    let [squares, least, known] = [0, 0, x.cols];
    eachInRow(x, i, (j, value) => {
      if (!Number.isNaN(value)) squares += value * value;
      else if (usual) squares += usual[j] ** 2;
      else known--;
      if (value < least) least = value;
    });
    lengths[i] = Math.sqrt(squares * (x.cols / known));
    isNegative[i] = Number(least < 0 && !training.hasNegative);
    isRescaled[i] = Number(
      lengths[i] > lengthAllowance * training.longest ||
        lengths[i] < training.shortest / lengthAllowance,
    );
    isImpossible[i] = isRescaled[i] | (takesLogs ? isNegative[i] : 0);
  });
  return signs;
}
