// From the weights of a model's columns to those of the features that its user knows.
import { copyRows } from '../backend/copy-rows.js';
import { denseDoubles } from '../backend/copies.js';
import type { Matrix, SparseMatrix } from '../core/matrix.js';
import { eachIndex, type Steps } from '../core/steps.js';
import { importanceOf } from '../scores/importance.js';
import type { NamedFeatures } from './stage.js';

/** For each feature, the most important of its columns. */
function* leadingColumns(
  { names, owners }: Required<NamedFeatures>,
  importance: Float64Array,
): Steps<Int32Array> {
  const leaders = new Int32Array(names.length).fill(-1);
  yield* eachIndex(owners.length, 4, (j) => {
    const owner = owners[j];
    if (owner >= 0 && (leaders[owner] < 0 || importance[j] > importance[leaders[owner]]))
      leaders[owner] = j;
  });
  return leaders;
}

/** From that of the columns. */
export function* importanceOfFeatures(
  features: NamedFeatures | undefined,
  importance: Float64Array,
): Steps<Float64Array> {
  if (!features?.owners) return importance;
  const leaders = yield* leadingColumns({ ...features, owners: features.owners }, importance);
  return Float64Array.from(leaders, (column) => importance[column]);
}

/** A row of weights for each feature. */
export function* weightsOfFeatures(
  features: NamedFeatures | undefined,
  weights: Matrix | SparseMatrix,
  relevance: Float64Array,
): Steps<{ weights: Matrix; relevance: Float64Array }> {
  if (!features?.owners) return { weights: yield* denseDoubles(weights), relevance };
  const importance = yield* importanceOf(weights, relevance);
  const leaders = yield* leadingColumns({ ...features, owners: features.owners }, importance);
  return {
    weights: yield* denseDoubles(yield* copyRows(weights, leaders)),
    relevance: Float64Array.from(leaders, (column) => relevance[column]),
  };
}
