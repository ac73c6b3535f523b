// Fits the candidate that the search chose.
import type { Backend } from '../../backend/backend.js';
import { overflowError } from '../../backend/inspect.js';
import type { EncodedLabels } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { priorsFor } from '../../data/priors.js';
import type { DataOperator } from '../../operator/operator.js';
import { classTargets } from '../../ridge/class-targets.js';
import type { FeatureSpace } from '../../search/spaces.js';
import { directReport } from '../../solve/ridge.js';
import { gaussianScorer } from '../rfda/decision-rules.js';
import { fitToGram } from '../rfda/gram-fit.js';
import type { RfdaState } from '../rfda/model.js';
import { settleOptions } from '../rfda/options.js';
import { train } from '../rfda/train.js';

// An error of this size in G moves no probability by more than the fourth digit.
const tolerance = 1e-4;

export function fitLinear(
  operator: DataOperator,
  labels: EncodedLabels,
  lambda: number,
): Promise<RfdaState> {
  const solver = operator.holdsRowGram ? 'exact' : 'auto';
  return train(operator, labels, { ...settleOptions({ tolerance, solver }), lambda });
}

/** RFDA whose features are a row's RBF values with the training rows. */
export async function fitRbf(
  { path, means }: NonNullable<FeatureSpace['rbf']>,
  labels: EncodedLabels,
  lambda: number,
): Promise<RfdaState> {
  const { backend } = path;
  const targets = await backend.perform(classTargets(labels));
  const fit = await fitToGram(path, { targets, labels, lambda });
  if (!fit) throw overflowError('X');
  return {
    ...fit.discriminant,
    classes: labels.classes,
    lambda,
    mean: means,
    projection: fit.coefficients,
    priors: priorsFor(labels),
    voters: null,
    featureNames: undefined,
    report: { ...backend.usage, ...directReport([]) },
  };
}

export function classScores(backend: Backend, rfda: RfdaState, projected: Matrix): Promise<Matrix> {
  return backend.perform(gaussianScorer(rfda, rfda.priors)(projected));
}
