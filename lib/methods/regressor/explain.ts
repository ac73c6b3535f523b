// Why each row got its value. docs/trust.md says how it is split.
import type { Backend } from '../../backend/backend.js';
import { atOnce, type Steps } from '../../core/steps.js';
import { trustIn } from '../../features/evidence.js';
import { featureSplit } from '../tuned/explain/features.js';
import { type ExplainedPart, largestParts } from '../tuned/explain/parts.js';
import type { ExplainedRows } from '../tuned/model.js';
import { eachStagedBlock, type Scoring } from '../tuned/staged-blocks.js';
import type { RegressorState } from './state.js';

/** Why a row got its value. The contributions and `rest` add up to `prediction`. */
export interface RegressorExplanation {
  prediction: number;
  /** The features that are not listed, and the prediction for a row that is in no way special. */
  rest: number;
  /** The largest first, whatever their sign. They are in the target's unit. */
  parts: ExplainedPart[];
}

export async function explainRows(
  backend: Backend,
  state: RegressorState,
  scoring: Scoring,
  { samples, x, rules, count }: ExplainedRows,
): Promise<RegressorExplanation[]> {
  const { map, targets } = state;
  const explanations: RegressorExplanation[] = [];
  const model = { ...state, averageRow: () => atOnce(map.mean) };
  const split = await backend.perform(featureSplit(model, samples));
  const weigh = (columns: Int32Array): Steps<Float64Array> =>
    atOnce(Float64Array.from(columns, (j) => map.projection.data[j]));
  await eachStagedBlock(backend, state, scoring, x, function* (block) {
    const trust = yield* trustIn(block.given, rules);
    for (let i = 0; i < block.scores.rows; i++) {
      const rate = trust?.[i] ?? 1;
      const prediction = targets.mean + rate * block.scores.data[i];
      const features = yield* split(block, i, weigh);
      explanations.push({
        prediction,
        ...largestParts(features, { count, rate, whole: prediction }),
      });
      yield;
    }
  });
  return explanations;
}
