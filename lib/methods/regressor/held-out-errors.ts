// The errors of the winner on training rows that it had not seen, and how much of them their gaps made.
import type { Backend } from '../../backend/backend.js';
import { countingUp } from '../../core/matrix.js';
import { meanOf, meanOver, type Measurements, measurementsAmong } from '../../core/measurements.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { strataOf } from '../../data/training-set.js';
import { effectiveCount } from '../../evaluation/intervals.js';
import { eachRawBlock } from '../../operator/viewed.js';
import type { SearchSetup } from '../../search/setup.js';
import { refitWithoutSome } from '../tuned/refit.js';
import type { RidgeMap, Winner } from '../tuned/winner.js';
import { errorSizes, type ErrorSizes } from './error-sizes.js';
import { type GappyModel, roughGapVariances } from './gap-variance.js';
import type { RegressionJudgement } from './objective.js';
import { fitLinear } from './solve.js';

/** For each of `rows`, its measurement less its prediction. */
export interface Residuals {
  rows: Int32Array;
  values: Float64Array;
}

/** Undefined if no rows can be held out. Those with nothing to go on are not among them. */
export async function heldOutErrors(
  backend: Backend,
  setup: SearchSetup,
  y: Measurements,
  { isSample, judged, features, parts }: Winner<RegressionJudgement, RidgeMap>,
): Promise<Residuals | undefined> {
  const { scope, isBlank, seed } = setup;
  let mean = 0;
  const refitted =
    isSample &&
    (await backend.progress.within(1, () =>
      refitWithoutSome(backend, { ...setup, strata: strataOf(y) }, features, async (rest, rows) => {
        const kept = await backend.perform(measurementsAmong(y, rows));
        mean = await backend.perform(meanOf(kept));
        return fitLinear(rest, kept, { lambda: parts.map.lambda, seed, isRough: true });
      }),
    ));
  if (refitted) {
    const { rows, projected } = refitted;
    return { rows, values: projected.data.map((fit, i) => y.values[rows[i]] - mean - fit) };
  }
  const residuals = judged?.heldOut?.data;
  if (!residuals) return undefined;
  const rowAt = (i: number): number => scope.rows[scope.scored[i]];
  const informed = countingUp(residuals.length).filter((i) => !isBlank?.[rowAt(i)]);
  return { rows: informed.map(rowAt), values: Float64Array.from(informed, (i) => residuals[i]) };
}

/** Errors within a group are alike, so a group is one draw. */
export function* sizesOf(
  { rows, values }: Residuals,
  y: Measurements,
  { groups }: SearchSetup,
): Steps<ErrorSizes> {
  const { weights } = yield* measurementsAmong(y, rows);
  const ofRows = new Float64Array(y.values.length);
  rows.forEach((row, i) => (ofRows[row] = weights?.each[i] ?? 1));
  const ofGroups = new Float64Array(groups.count);
  yield* eachIndex(groups.count, 16 + ofRows.length / groups.count, (g) => {
    for (let k = groups.starts[g]; k < groups.starts[g + 1]; k++)
      ofGroups[g] += ofRows[groups.rows[k]];
  });
  return errorSizes({ values, weights }, effectiveCount(ofGroups));
}

/** The mean over the training rows. Those with nothing but gaps get another interval, and count as 0. */
export async function usualGapVariance(
  backend: Backend,
  { x, profile, isBlank }: SearchSetup,
  model: GappyModel,
): Promise<number> {
  if (profile.gaps === 0) return 0;
  const values = new Float64Array(x.rows);
  await backend.progress.quietly(() =>
    eachRawBlock(backend, x, async (block, first) => {
      values.set(await backend.perform(roughGapVariances(model, block, first)), first);
    }),
  );
  return backend.perform(
    meanOver({ values, weights: profile.weights }, (value, i) => (isBlank?.[i] ? 0 : value)),
  );
}
