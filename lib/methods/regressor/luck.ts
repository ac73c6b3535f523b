// With about as many columns as rows and a weak ridge, all held-out residuals are nearly one random number
// times a pattern. Their size is then often small by luck, and a search would take that for a good fit.
import { call, type Plan } from '../../backend/kernel.js';
import { gram } from '../../backend/kernels/linalg.js';
import type { ResidualInput } from '../../backend/kernels/residual-blocks.js';
import { zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import type { RowWeights } from '../../core/weights.js';

// So many groups show how alike the residuals of all are.
const mostComparedGroups = 16;
// With fewer, the best of some thirty candidates is still often a lucky one.
const standardErrors = 3;

/** A few groups, evenly spaced by their targets, so that the order of the rows does not matter. */
export function groupsToCompare(groups: readonly Int32Array[], values: Float64Array): Int32Array[] {
  const least = groups.map((rows) => rows.reduce((low, i) => Math.min(low, values[i]), Infinity));
  const order = [...groups.keys()].sort((g, h) => least[g] - least[h]);
  const count = Math.min(groups.length, mostComparedGroups);
  return Array.from(
    { length: count },
    (_, k) => groups[order[Math.floor(((k + 0.5) * groups.length) / count)]],
  );
}

/** The mean squared correlation of two groups' residuals, whose covariance is R summed over their rows. */
export function* likenessOfResiduals(
  { vectors: { cols, data }, identity, weight, constant }: ResidualInput,
  groups: readonly Int32Array[],
  weights: RowWeights | undefined,
): Plan<number> {
  const count = groups.length;
  const [sums, masses] = [new Float64Array(count * cols), new Float64Array(count)];
  yield* eachIndex(count, cols * groups[0].length, (k) => {
    for (const row of groups[k]) {
      const root = weights?.roots[row] ?? 1;
      masses[k] += root * root;
      for (let j = 0; j < cols; j++) sums[k * cols + j] += root * data[row * cols + j];
    }
  });
  const out = zeros(count, count);
  yield* call(gram, { a: { rows: count, cols, data: sums }, ofColumns: false, out });
  const covariance = (k: number, l: number): number =>
    weight * out.data[k * count + l] - constant * masses[k] * masses[l];
  const deviations = masses.map((mass, k) => Math.sqrt(identity * mass + covariance(k, k)));
  let total = 0;
  for (let k = 0; k < count; k++)
    for (let l = 0; l < k; l++) total += (covariance(k, l) / deviations[k] / deviations[l]) ** 2;
  const likeness = total / Math.max(1, (count * (count - 1)) / 2);
  // Rounding may have spoilt a deviation.
  return likeness < 1 ? likeness : 1;
}

/** What to add to ln RMSE, whose standard error is 1/√(2ν) if the `count` residuals are as good as ν independent ones. */
export function allowanceForLuck(likeness: number, count: number): number {
  const independent = count / (1 + (count - 1) * likeness);
  return standardErrors * (1 / Math.sqrt(2 * independent) - 1 / Math.sqrt(2 * count));
}
