// What a row shows before the stages, which may hide its unit, its negative values or its outliers.
import { type Data, denseRow, eachInRow } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { stageKinds } from '../../../features/registry.js';
import type { LearntStage } from '../../../features/stage.js';
import { logsStage } from '../../../features/stages/logs.js';
import { countOutliers, rankQuantilesIn } from './outliers.js';
import type { OrdinaryRows } from './signs.js';

/** Each has an entry for each row. */
export interface RawSigns {
  lengths: Float64Array;
  /** Far shorter or longer than every training row. */
  isRescaled: Uint8Array;
  /** With a negative value, of which training had none. */
  isNegative: Uint8Array;
  /** Rescaled, or with such a value for a model that would read it as 0, or with far more outliers than any training row. */
  isOutOfBounds: Uint8Array;
}

// A row must pass the most extreme training row by this factor.
const allowance = 2;

/** Each column's usual value, if the first stage that takes a matrix has kept one. */
function usualValues(stages: readonly LearntStage[]): Float64Array | undefined {
  const quantiles = rankQuantilesIn(stages);
  if (quantiles) return denseRow(quantiles, quantiles.rows >> 1);
  const first = stages.find(({ name }) => !stageKinds[name].reads);
  return (first?.learnt as { fill?: Float64Array } | undefined)?.fill;
}

export function* rawSignsOf(
  x: Data,
  stages: readonly LearntStage[],
  training: OrdinaryRows['raw'],
): Steps<RawSigns> {
  const lengths = new Float64Array(x.rows);
  const [isRescaled, isNegative, isOutOfBounds] = [0, 1, 2].map(() => new Uint8Array(x.rows));
  const signs = { lengths, isRescaled, isNegative, isOutOfBounds };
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
      lengths[i] > allowance * training.longest || lengths[i] < training.shortest / allowance,
    );
    isOutOfBounds[i] = isRescaled[i] | (takesLogs ? isNegative[i] : 0);
  });
  const [quantiles, { mostOutliers }] = [rankQuantilesIn(stages), training];
  if (quantiles && mostOutliers !== undefined)
    (yield* countOutliers(x, quantiles)).forEach((count, i) => {
      if (count > allowance * mostOutliers + 1) isOutOfBounds[i] = 1;
    });
  return signs;
}
