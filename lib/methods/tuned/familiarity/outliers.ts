// Ranks hide how far a value lies beyond the training values, so a model of ranks counts the far ones.
import { type Data, denseRow, isSparse, type Matrix } from '../../../core/matrix.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import type { LearntStage } from '../../../features/stage.js';
import { ranksStage } from '../../../features/stages/ranks.js';

// A column's bulk is its values without this share at either end, which no single row moves.
const outerShare = 0.1;
// An outlier lies so many widths of the bulk outside it: six deviations from the centre of a normal law.
const reach = 2;

export function rankQuantilesIn(stages: readonly LearntStage[]): Matrix | undefined {
  const ranks = stages.find(({ name }) => name === ranksStage.name);
  return (ranks?.learnt as { quantiles: Matrix } | undefined)?.quantiles;
}

/** For each row. A column whose bulk is one value has none. */
export function* countOutliers(x: Data, quantiles: Matrix): Steps<Int32Array> {
  const outer = Math.floor(outerShare * quantiles.rows);
  const [least, most] = [outer, quantiles.rows - 1 - outer].map((k) => denseRow(quantiles, k));
  const { cols } = x;
  yield* eachIndex(cols, 8, (j) => {
    const margin = reach * (most[j] - least[j]) || Infinity;
    least[j] -= margin;
    most[j] += margin;
  });
  const counts = new Int32Array(x.rows);
  yield* eachIndex(x.rows, 4 * cols, (i) => {
    const row = isSparse(x) ? denseRow(x, i) : x.data.subarray(i * cols, (i + 1) * cols);
    let count = 0;
    for (let j = 0; j < cols; j++) if (row[j] < least[j] || row[j] > most[j]) count++;
    counts[i] = count;
  });
  return counts;
}
