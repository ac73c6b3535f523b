// What each linear model makes of each feature, in one form, so that all are ranked alike.
import { type CallOptions, withBackend } from '../backend/backend.js';
import { fitsInMemory } from '../backend/memory.js';
import { encodeLabels } from '../core/encode-labels.js';
import type { EncodedLabels, Label } from '../core/labels.js';
import type { Matrix } from '../core/matrix.js';
import { fitWeighted } from '../data/weighted-set.js';
import { type InputMatrix, openOperator } from '../operator/open.js';
import { classSumsOf } from '../ridge/class-targets.js';
import { columnRelevance } from '../scores/importance.js';

export interface FeatureWeights {
  /** d×c: how much each feature speaks for each class. */
  weights: Matrix;
  /** For each feature, the factor that turns its weights into its importance. */
  relevance: Float64Array | undefined;
  classes: readonly Label[];
  featureNames: readonly string[] | undefined;
}

/**
 * `FeatureWeights.relevance` for weights in the units of X. Without labels, or without room for
 * them, it is each column's standard deviation.
 */
export function relevanceIn(
  x: InputMatrix,
  {
    y,
    standardize = false,
    weights,
  }: { y?: readonly Label[]; standardize?: boolean; weights?: Float64Array },
  call: CallOptions,
): Promise<Float64Array> {
  return withBackend({ ...call, onProgress: undefined }, async (backend) => {
    const relevanceFor = async (X: InputMatrix, labels?: EncodedLabels): Promise<Float64Array> => {
      const operator = await openOperator(
        backend,
        X,
        { center: true, standardize },
        labels?.weights,
      );
      const { variances } = await operator.statistics();
      if (!labels || !fitsInMemory(16 * (x.rows + x.cols) * labels.classes.length))
        return variances.map(Math.sqrt);
      const relevance = await columnRelevance(operator, await classSumsOf(operator, labels));
      return standardize
        ? relevance.map((factor, j) => factor * Math.sqrt(variances[j]))
        : relevance;
    };
    if (!y) return relevanceFor(x);
    const set = { X: x, y: await backend.perform(encodeLabels(y)), weights };
    return fitWeighted(backend, set, (weighted) => relevanceFor(weighted.X, weighted.y));
  });
}
