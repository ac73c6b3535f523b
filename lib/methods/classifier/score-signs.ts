// What a row's scores say of how strange it is.
import type { Plan } from '../../backend/kernel.js';
import { placeOfLargest } from '../../core/largest.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import { product } from '../rfda/decision-rules.js';
import type { RfdaState } from '../rfda/model.js';
import type { ScoreSigns } from '../tuned/familiarity/signs.js';
import { type ClassMap, isHinge } from './scorers.js';

/**
 * The ridge regression's estimate of each row's unit vector, from its scores. Along a direction in which the
 * centroids have the variance b, the rows have 1 + b, and the scores' regression on the centroids gives their place.
 */
function* regressionOutputs({ centroids, priors }: RfdaState, scores: Matrix): Plan<Matrix> {
  const { rows: classes, cols: directions, data } = centroids;
  const [between, offsets] = [new Float64Array(directions), priors.map(Math.log)];
  yield* eachIndex(classes, 4 * directions, (k) => {
    for (let q = 0; q < directions; q++) {
      between[q] += priors[k] * data[k * directions + q] ** 2;
      offsets[k] -= data[k * directions + q] ** 2 / 2;
    }
  });
  const [loadings, linear] = [zeros(classes, directions), zeros(scores.rows, classes)];
  yield* eachIndex(classes, 8 * directions, (k) => {
    for (let q = 0, at = k * directions; q < directions; q++, at++)
      loadings.data[at] = (priors[k] * data[at]) / Math.sqrt(between[q] * (1 + between[q]));
  });
  yield* eachIndex(scores.rows, classes, (i) => {
    for (let k = 0, at = i * classes; k < classes; k++, at++)
      linear.data[at] = scores.data[at] - offsets[k];
  });
  const outputs = yield* product(yield* product(linear, loadings), loadings, true);
  yield* eachIndex(scores.rows, classes, (i) => {
    for (let k = 0; k < classes; k++) outputs.data[i * classes + k] += priors[k];
  });
  return outputs;
}

/** For each held-out row: its class, and the share of that class's weight that stayed in the fit. */
export interface OwnClasses {
  codes: Int32Array;
  sharesLeft: Float64Array;
}

/**
 * Undoes what holding a row out cost its class. With N rows, a class gives its own the output N/(N + α),
 * for some α, and a new row meets the whole class. Returns the factor by which that output grew.
 */
function restoreClass(outputs: Float64Array, own: number, shareLeft: number): number {
  const output = outputs[own];
  if (output <= 0 || output >= 1) return 1;
  const gain = 1 / (shareLeft + (1 - shareLeft) * output);
  for (let k = 0; k < outputs.length; k++) outputs[k] *= k === own ? gain : gain * shareLeft;
  return gain;
}

/**
 * `miss` is the distance from the regression output to the nearest unit vector, and `doubt` the mean score
 * less the best. With the hinge, and for texts, there is only `miss`, which is minus the largest output.
 */
export function* signsOfScores(
  map: ClassMap,
  scores: Matrix,
  isText: boolean,
  heldOut?: OwnClasses,
): Plan<ScoreSigns> {
  const { rows, cols, data } = isHinge(map) ? scores : yield* regressionOutputs(map, scores);
  const miss = new Float64Array(rows);
  const doubt = isText || isHinge(map) ? undefined : new Float64Array(rows);
  yield* eachIndex(rows, 32 + 8 * cols, (i) => {
    const outputs = data.subarray(i * cols, (i + 1) * cols);
    const gain =
      heldOut && !isHinge(map) ? restoreClass(outputs, heldOut.codes[i], heldOut.sharesLeft[i]) : 1;
    const nearest = placeOfLargest(outputs, 0, cols);
    miss[i] = -outputs[nearest];
    if (!doubt) return;
    const best = placeOfLargest(scores.data, i * cols, cols);
    let squares = 0;
    let behind = 0;
    for (let k = 0; k < cols; k++) {
      squares += (outputs[k] - Number(k === nearest)) ** 2;
      behind += (scores.data[i * cols + k] - scores.data[i * cols + best]) / cols;
    }
    miss[i] = Math.sqrt(squares);
    doubt[i] = best === heldOut?.codes[i] ? gain * behind : behind;
  });
  return { miss, doubt };
}
