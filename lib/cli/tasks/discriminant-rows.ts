// What `predict` and `transform` write for the two kinds of discriminant.
import type { Matrix } from '../../core/matrix.js';
import { integerBetween } from '../../core/options.js';
import type { Classifier } from '../../evaluation/learner.js';
import { samplesOf } from '../data.js';
import { asUsage } from '../flags.js';
import { matrixRows, predictionRows, type Rows } from '../rows.js';
import { probabilityRows } from './class-summary.js';
import type { Work } from './task.js';

/** The result of `transform`, for a discriminant that has `all` directions. */
export async function directionRows(
  all: number,
  { options }: Work,
  transform: (components: number) => Promise<Matrix>,
): Promise<Rows> {
  const components = asUsage(() => integerBetween(1, all)(options.components ?? all, 'components'));
  const columns = Array.from({ length: components }, (_, k) => `direction${k + 1}`);
  return matrixRows(await transform(components), columns);
}

/** The result of `predict`, for a model that has probabilities. */
export async function predictWithProbabilities(
  model: Required<Pick<Classifier, 'classes' | 'predict' | 'predictProba'>>,
  { data, options, session }: Work,
): Promise<Rows> {
  const predicted = await model.predict(samplesOf(data), session.call);
  if (!options.probabilities) return predictionRows(predicted);
  const probabilities = await model.predictProba(samplesOf(data), session.call);
  return predictionRows(predicted, probabilityRows(probabilities, model.classes));
}
