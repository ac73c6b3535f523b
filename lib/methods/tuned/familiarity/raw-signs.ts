// What a row shows before the stages, which may hide its unit, its negative values or its outliers.
import { filledAndRooted } from '../../../backend/kernels/preprocess.js';
import { type Data, denseRow, eachInRow } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { isOneView, viewOf } from '../../../features/passes.js';
import { stageKinds } from '../../../features/registry.js';
import type { LearntStage } from '../../../features/stage.js';
import { logsStage } from '../../../features/stages/logs.js';
import { rbfStage } from '../../../features/stages/rbf.js';
import type { View } from '../../../operator/view.js';
import { countOutliers, rankQuantilesIn } from './outliers.js';
import type { OrdinaryRows } from './signs.js';

/** Each has an entry for each row. */
export interface RawSigns {
  sizes: Float64Array;
  /** Far smaller or larger than every training row. */
  isRescaled: Uint8Array;
  /** With a negative value, of which training had none. */
  isNegative: Uint8Array;
  /** Rescaled, or with such a value for a model that would read it as 0, or with far more outliers than any training row. */
  isOutOfBounds: Uint8Array;
}

/** A row must pass the most extreme of so many training rows by this factor. A few say little of the range. */
const allowanceFor = (rows: number): number => 2 ** (1 + 2 / rows);

/** Undefined unless the stages are one view, apart from reading samples and RBF. */
export function onlyView(stages: readonly LearntStage[], cols: number): View | undefined {
  const inner = stages.filter(({ name }) => !stageKinds[name].reads && name !== rbfStage.name);
  return isOneView({ stages: inner }) ? viewOf(inner, cols) : undefined;
}

/**
 * A row's size is in proportion to its unit. It comes from its sum of squares in the model's only view,
 * which training has at hand, or else from that of its values.
 */
export function sizeFrom(squares: number, areRoots: boolean): number {
  return Math.min(areRoots ? squares : Math.sqrt(squares), Number.MAX_VALUE);
}

export function* rawSignsOf(
  x: Data,
  stages: readonly LearntStage[],
  { raw: training, strangeness }: OrdinaryRows,
): Steps<RawSigns> {
  const sizes = new Float64Array(x.rows);
  const [isRescaled, isNegative, isOutOfBounds] = [0, 1, 2].map(() => new Uint8Array(x.rows));
  const signs = { sizes, isRescaled, isNegative, isOutOfBounds };
  if (!training) return signs;
  const [view, quantiles] = [onlyView(stages, x.cols), rankQuantilesIn(stages)];
  const usual = quantiles ? denseRow(quantiles, quantiles.rows >> 1) : view?.fill;
  const { root = false, weights } = view ?? {};
  const allowance = allowanceFor(strangeness.length);
  const takesLogs = stages.some(({ name }) => name === logsStage.name);
  yield* eachIndex(x.rows, 8 + (8 * x.data.length) / x.rows, (i) => {
    let [squares, least, known] = [0, 0, x.cols];
    eachInRow(x, i, (j, value) => {
      const viewed = filledAndRooted(value, usual ? usual[j] : NaN, root);
      if (Number.isNaN(viewed)) known--;
      else squares += (viewed * (weights ? weights[j] : 1)) ** 2;
      if (value < least) least = value;
    });
    sizes[i] = sizeFrom(squares * (x.cols / known), root);
    isNegative[i] = Number(least < 0 && !training.hasNegative);
    isRescaled[i] = Number(
      sizes[i] > allowance * training.largest || sizes[i] < training.smallest / allowance,
    );
    isOutOfBounds[i] = isRescaled[i] | (takesLogs ? isNegative[i] : 0);
  });
  const { mostOutliers } = training;
  if (quantiles && mostOutliers !== undefined)
    (yield* countOutliers(x, quantiles)).forEach((count, i) => {
      if (count > allowance * mostOutliers + 1) isOutOfBounds[i] = 1;
    });
  return signs;
}
