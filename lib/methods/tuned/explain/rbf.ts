// The parts of an RBF model. A row's squared distance from a training row is a sum over the columns,
// so the change in their RBF value, from its usual one, is split as the change in that sum is.
import { eachInRow } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import type { RbfBasis } from '../../../features/stages/rbf.js';

/** (e⁻ᵃ − e⁻ᵇ)/(b − a) */
function slopeBetween(a: number, b: number): number {
  const apart = Math.abs(a - b);
  return Math.exp(-Math.min(a, b)) * (apart > 0 ? -Math.expm1(-apart) / apart : 1);
}

/** Takes a row's `values` in these `columns`, and the weight of each training row. */
export type RbfSplit = (
  columns: Int32Array,
  values: Float64Array,
  weights: Float64Array,
) => Steps<Float64Array>;

/**
 * In the first `centred` columns a row is compared with the training rows, and in the others with 0.
 * `usualValues` has each training row's mean RBF value.
 */
export function* rbfSplit(
  { points, centre, width }: RbfBasis,
  usualValues: Float64Array,
  centred: number,
): Steps<RbfSplit> {
  const [count, work] = [points.cols, 8 + (8 * points.data.length) / points.rows];
  const [means, meanSquares] = [new Float64Array(points.rows), new Float64Array(points.rows)];
  const [lengths, usual] = [new Float64Array(count), new Float64Array(count)];
  let ofAll = 0;
  yield* eachIndex(points.rows, 2 * work, (j) => {
    eachInRow(points, j, (p, value) => {
      lengths[p] += value ** 2;
      if (j >= centred) return;
      means[j] += value / count;
      meanSquares[j] += value ** 2 / count;
    });
    ofAll += meanSquares[j];
    eachInRow(points, j, (p, value) => (usual[p] += value * (value - 2 * means[j])));
  });
  // The mean squared distance is shrunk to the one that gives the mean RBF value.
  const shrinks = usual.map((own, p) =>
    centred === points.rows && usualValues[p] > 0 && own + ofAll > 0
      ? (-width * Math.log(usualValues[p])) / (own + ofAll)
      : 1,
  );

  return function* (columns, values, weights) {
    const row = values.map((value, k) => value - (centre?.[columns[k]] ?? 0));
    const ownLength = row.reduce((sum, value) => sum + value ** 2, 0);
    const distances = lengths.map((length) => length + ownLength);
    yield* eachIndex(columns.length, work, (k) => {
      eachInRow(points, columns[k], (p, value) => (distances[p] -= 2 * row[k] * value));
    });
    const pulls = distances.map(
      (distance, p) =>
        (weights[p] / width) *
        slopeBetween(distance / width, (shrinks[p] * (usual[p] + ofAll)) / width),
    );
    const total = pulls.reduce((sum, pull) => sum + pull);
    const shrunk = pulls.reduce((sum, pull, p) => sum + pull * shrinks[p], 0);
    const amounts = new Float64Array(columns.length);
    yield* eachIndex(columns.length, work, (k) => {
      const j = columns[k];
      amounts[k] = shrunk * meanSquares[j] - total * row[k] ** 2;
      eachInRow(points, j, (p, value) => {
        amounts[k] += pulls[p] * value * (2 * row[k] - value + shrinks[p] * (value - 2 * means[j]));
      });
    });
    return amounts;
  };
}
