// Fits the candidate that the search chose.
import { weighRows } from '../../backend/weighted-algebra.js';
import { overflowError } from '../../backend/inspect.js';
import { tolerate } from '../../core/errors.js';
import type { EncodedLabels } from '../../core/labels.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { meanOf, type Measurements } from '../../core/measurements.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { type DataOperator, keepCentered } from '../../operator/operator.js';
import { type RidgeResult, solveRidge } from '../../solve/ridge.js';
import type { Fitter, RidgeMap } from '../tuned/winner.js';

// The second is for a fit that only measures errors, and for a λ so small that rounding hides the first.
const [tolerance, looseTolerance] = [1e-7, 1e-4];

/** A column of the values less their mean, each times the root of its weight. */
export function* ridgeTargets(y: Measurements): Steps<Matrix> {
  const { values, weights } = y;
  const [mean, out] = [yield* meanOf(y), zeros(values.length, 1)];
  yield* eachIndex(
    values.length,
    4,
    (i) => (out.data[i] = (values[i] - mean) * (weights?.roots[i] ?? 1)),
  );
  return out;
}

export async function fitLinear(
  operator: DataOperator,
  y: Measurements,
  { lambda, seed, isRough }: { lambda: number; seed: number; isRough?: boolean },
): Promise<RidgeMap> {
  const targets = await keepCentered(operator, await operator.backend.perform(ridgeTargets(y)));
  const solver = operator.holdsRowGram ? 'exact' : 'auto';
  const solveTo = (within: number): Promise<RidgeResult> =>
    solveRidge(operator, targets, { solver, tolerance: within, lambda, seed });
  const fine = isRough ? undefined : await solveTo(tolerance).catch(tolerate('NOT_CONVERGED'));
  const { problem, solution } = fine ?? (await solveTo(looseTolerance));
  return { projection: solution.weights, mean: problem.statistics.mean, lambda };
}

/** The rows above the mean are class 0, and the others class 1. */
function halvesOf({ values }: Measurements, mean: number): EncodedLabels {
  const codes = Int32Array.from(values, (value) => Number(value <= mean));
  const low = codes.reduce((sum, code) => sum + code);
  return { classes: [0, 1], codes, counts: Int32Array.of(codes.length - low, low) };
}

export function fitterFor(
  y: Measurements,
  { mean, seed }: { mean: number; seed: number },
): Fitter<RidgeMap> {
  return {
    linear: (operator, lambda) => fitLinear(operator, y, { lambda, seed }),
    async rbf({ path, means }, lambda) {
      const { backend } = path;
      const factor = await path.factor(lambda);
      if (!factor) throw overflowError('X');
      const coefficients = await path.coefficients(factor, await backend.perform(ridgeTargets(y)));
      return { projection: await weighRows(backend, coefficients, y.weights), mean: means, lambda };
    },
    relevance: async (operator) => (await operator.statistics()).variances.map(Math.sqrt),
    sides: () => halvesOf(y, mean),
  };
}
