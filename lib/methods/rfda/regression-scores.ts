// RFDA's Gaussian scores from a ridge regression on the one-hot labels, with no eigenproblem.
// docs/classifier.md derives the formulas. Scores are correct up to a constant for each row.
import { cholesky, choleskySolve, multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import type { EncodedLabels } from '../../core/labels.js';
import { type Matrix, setIdentity, traceOf, zeros } from '../../core/matrix.js';
import { type Priors, priorsFor } from '../../data/priors.js';
import type { ResidualMap } from '../../ridge/residuals.js';

/** The regression of the centred one-hot labels Y. */
export interface ClassRegression {
  /** YᵀU, for the map's U. */
  coordinates: Matrix;
  /** P, the inverse of the residuals' scatter Q = YᵀRY. */
  precision: Matrix;
}

/** Null if Q is lost in rounding. */
export async function regressClasses(
  map: ResidualMap,
  labels: EncodedLabels,
): Promise<ClassRegression | null> {
  const { backend, terms } = map;
  const { counts, codes } = labels;
  const classes = counts.length;
  const coordinates = await map.classCoordinates(labels);
  const scatter = await multiply(backend, coordinates, coordinates, { transposeB: true });
  const precision = setIdentity(zeros(classes, classes));
  await backend.forEach(classes, 4 * classes, (k) => {
    for (let l = 0, at = k * classes; l < classes; l++, at++) {
      const own = counts[k] * (Number(k === l) - counts[l] / codes.length);
      scatter.data[at] = terms.identity * own + terms.weight * scatter.data[at];
    }
  });
  // Q is zero along the all-ones vector, to which everything that P multiplies is orthogonal.
  const factor = await cholesky(backend, scatter, { constant: traceOf(scatter) / classes ** 2 });
  return factor && { coordinates, precision: await choleskySolve(backend, factor, precision) };
}

/** The scored rows of E = RY. */
export async function classResiduals(
  map: ResidualMap,
  { codes, counts }: EncodedLabels,
  { coordinates }: ClassRegression,
): Promise<Matrix> {
  const { places } = map;
  const y = zeros((places ?? codes).length, counts.length);
  const outside = Float64Array.from(counts, (count) => -count / codes.length);
  await map.backend.forEach(y.rows, 8 + y.cols, (i) => {
    y.data.set(outside, i * y.cols);
    y.data[i * y.cols + codes[places ? places[i] : i]]++;
  });
  return map.residuals(y, coordinates);
}

/** `outputs` are the regression's for new rows, less the classes' shares. It is overwritten. */
export async function scoresOfOutputs(
  backend: Backend,
  outputs: Matrix,
  precision: Matrix,
  labels: EncodedLabels,
  given?: Priors,
): Promise<Matrix> {
  const { counts, codes } = labels;
  const [n, c, priors] = [codes.length, counts.length, priorsFor(labels, given)];
  await backend.forEach(outputs.rows, c, (i) => {
    for (let k = 0; k < c; k++) outputs.data[i * c + k] += counts[k] / n;
  });
  const scores = await multiply(backend, outputs, precision, { alpha: n });
  const offsets = Array.from(
    counts,
    (count, k) => Math.log(priors[k]) - (n / 2) * (precision.data[k * c + k] - 1 / count),
  );
  await backend.forEach(scores.rows, c, (i) => {
    for (let k = 0; k < c; k++) scores.data[i * c + k] += offsets[k];
  });
  return scores;
}
