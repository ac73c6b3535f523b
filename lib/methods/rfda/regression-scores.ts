// RFDA's Gaussian scores from a ridge regression on the one-hot labels, with no eigenproblem.
// docs/classifier.md derives the formulas. Scores are correct up to a constant for each row.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { centredIndicator, invertScatter } from '../../backend/kernels/score-classes.js';
import type { EncodedLabels } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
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
  const coordinates = await map.classCoordinates(labels);
  const precision = await map.backend.perform(invertScatter(coordinates, map.terms, labels.counts));
  return precision && { coordinates, precision };
}

/** The scored rows of E = RY. */
export async function classResiduals(
  map: ResidualMap,
  { codes, counts }: EncodedLabels,
  { coordinates }: ClassRegression,
): Promise<Matrix> {
  const { places } = map;
  const scored = places?.map((place) => codes[place]) ?? codes;
  const y = await map.backend.perform(centredIndicator({ codes: scored, counts }));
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
