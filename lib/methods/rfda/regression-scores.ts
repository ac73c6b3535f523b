// RFDA's Gaussian scores from a ridge regression on the one-hot labels, with no eigenproblem.
// docs/classifier.md derives the formulas. Scores are correct up to a constant for each row.
import { cholesky, choleskySolve, multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { type Matrix, traceOf, zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';

/** P, the inverse of the scatter Q of the regression's residuals. Null if Q is lost in rounding. */
export async function precisionOf(backend: Backend, scatter: Matrix): Promise<Matrix | null> {
  const classes = scatter.rows;
  // Q is zero along the all-ones vector, to which everything that P multiplies is orthogonal.
  const factor = await cholesky(backend, scatter, { constant: traceOf(scatter) / classes ** 2 });
  if (!factor) return null;
  const precision = zeros(classes, classes);
  for (let k = 0; k < classes; k++) precision.data[k * classes + k] = 1;
  return choleskySolve(backend, factor, precision);
}

/** `outputs` are the regression's for new rows, less the classes' shares. It is overwritten. */
export async function scoresOfOutputs(
  backend: Backend,
  outputs: Matrix,
  precision: Matrix,
  { counts, priors }: { counts: Int32Array; priors?: ArrayLike<number> },
): Promise<Matrix> {
  const [n, c] = [counts.reduce((sum, count) => sum + count), counts.length];
  await backend.perform(
    eachIndex(outputs.rows, c, (i) => {
      for (let k = 0; k < c; k++) outputs.data[i * c + k] += counts[k] / n;
    }),
  );
  const scores = await multiply(backend, outputs, precision, { alpha: n });
  const offsets = Array.from(
    counts,
    (count, k) =>
      Math.log(priors?.[k] ?? count / n) - (n / 2) * (precision.data[k * c + k] - 1 / count),
  );
  await backend.perform(
    eachIndex(scores.rows, c, (i) => {
      for (let k = 0; k < c; k++) scores.data[i * c + k] += offsets[k];
    }),
  );
  return scores;
}
