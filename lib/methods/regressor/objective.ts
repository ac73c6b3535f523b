// The objective of a measurement: the likelihood of held-out rows under a normal law of errors.
import type { Backend } from '../../backend/backend.js';
import { holdOutRows } from '../../backend/kernels/held-out-residuals.js';
import { outcomes } from '../../backend/kernels/residual-blocks.js';
import { rowVector } from '../../core/matrix.js';
import { type Measurements, measurementsAmong } from '../../core/measurements.js';
import { effectiveCount } from '../../evaluation/intervals.js';
import { fewestScoredRows, type Judgement, type Objective } from '../../search/objective.js';
import type { SearchSetup } from '../../search/setup.js';
import { allowanceForLuck, groupsToCompare, likenessOfResiduals } from './luck.js';
import { ridgeTargets } from './solve.js';

/** `heldOut` is one row, with the residual of each scored row. */
export type RegressionJudgement = Judgement & { rmse: number };

// An error below this share of the targets' deviation is rounding, and says nothing of a candidate.
const leastError = 1e-12;

/**
 * How many measurements these rows tell as much as. Rows of one group that have the same value are replicates
 * of one. Counting each of them would let a candidate buy off its penalty by luck.
 */
function countMeasured({ values, weights }: Measurements, groups: readonly Int32Array[]): number {
  if (groups.length === values.length)
    return weights ? effectiveCount(weights.each) : values.length;
  const masses = groups.flatMap((group) => {
    const byValue = new Map<number, number>();
    for (const i of group)
      byValue.set(values[i], (byValue.get(values[i]) ?? 0) + (weights?.each[i] ?? 1));
    return [...byValue.values()];
  });
  return effectiveCount(Float64Array.from(masses));
}

/** Rows are judged as `predict` would answer them: one with nothing to go on gets the mean. */
export async function regressionObjective(
  backend: Backend,
  { scope, groups, isBlank }: SearchSetup,
  y: Measurements,
  deviation: number,
): Promise<Objective<RegressionJudgement>> {
  const searched = await backend.perform(measurementsAmong(y, scope.rows));
  const all = await backend.perform(ridgeTargets(searched));
  const targets = Float64Array.from(scope.scored, (place) => all.data[place]);
  const scored = await backend.perform(measurementsAmong(searched, scope.scored));
  const [{ weights }, evidence] = [scored, countMeasured(scored, scope.groups)];
  const total = weights?.total ?? targets.length;
  const [members, starts] = [
    new Int32Array(targets.length),
    new Int32Array(scope.groups.length + 1),
  ];
  scope.groups.forEach((group, g) => {
    members.set(group, starts[g]);
    starts[g + 1] = starts[g] + group.length;
  });
  const compared = groupsToCompare(scope.groups, scored.values);
  const blanks = isBlank ? members.filter((i) => isBlank[scope.rows[scope.scored[i]]]) : [];
  return {
    canJudge: groups.count > 1 && targets.length - blanks.length >= fewestScoredRows,
    async judge(map) {
      const moments = (await map.sumsOfAllRows(all))?.data;
      const out = new Float64Array(targets.length);
      const given = { targets, moments, weights, members, starts, out };
      let likeness = 0;
      const outcome = await map.through(async (own) => {
        const input = Object.assign(own, given);
        const result = await backend.perform(holdOutRows(input));
        if (result === outcomes.scored)
          likeness = await backend.perform(likenessOfResiduals(input, compared, weights));
        return result;
      });
      if (outcome !== outcomes.scored) return undefined;
      for (const i of blanks) out[i] = targets[i];
      let squares = 0;
      for (let i = 0; i < out.length; i++) {
        squares += out[i] * out[i];
        if (weights) out[i] /= weights.roots[i];
      }
      const rmse = Math.sqrt(squares / total);
      return {
        rmse,
        loss:
          evidence *
          (Math.log(Math.max(rmse / deviation, leastError)) + allowanceForLuck(likeness, evidence)),
        heldOut: rowVector(out),
      };
    },
  };
}
