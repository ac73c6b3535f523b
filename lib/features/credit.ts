import { scaleRows } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import type { Matrix } from '../core/matrix.js';
import { atOnce } from '../core/steps.js';
import { stageKinds } from './registry.js';
import type { LearntStage } from './stage.js';

/**
 * The weights of the columns that the stages give, times their relevance, passed back to the columns
 * that the stages take. Undefined if those are the same columns.
 */
export async function creditInputs(
  backend: Backend,
  stages: readonly LearntStage[],
  weights: Matrix,
  relevance: Float64Array,
): Promise<Matrix | undefined> {
  if (!stages.some(({ name }) => 'credit' in stageKinds[name])) return undefined;
  let credited = await scaleRows(backend, relevance, weights);
  for (const { name, learnt } of stages.toReversed())
    credited = await backend.perform(
      stageKinds[name].credit?.(learnt, credited) ?? atOnce(credited),
    );
  return credited;
}
