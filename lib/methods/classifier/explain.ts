// Why each row got its label. docs/trust.md says how the lead is split.
import type { Backend } from '../../backend/backend.js';
import { shortfalls } from '../../backend/kernels/calibrate.js';
import { placeOfLargest } from '../../core/largest.js';
import { denseRow } from '../../core/matrix.js';
import { trustIn } from '../../features/evidence.js';
import { featureSplit } from '../tuned/explain/features.js';
import { type ExplainedPart, largestParts } from '../tuned/explain/parts.js';
import type { ExplainedRows } from '../tuned/model.js';
import { eachStagedBlock } from '../tuned/staged-blocks.js';
import { averageRow, type ClassPair, weightsBetween } from './linear-parts.js';
import { scorerOf } from './scorers.js';
import type { ClassifierState } from './state.js';

/** Why a row got its label. The contributions and `rest` add up to `lead`. */
export interface Explanation<L> {
  label: L;
  /** The runner-up. */
  against: L;
  /** The logarithm of the label's probability over the runner-up's. */
  lead: number;
  /** The features that are not listed, the priors, and the lead of a row that is in no way special. */
  rest: number;
  /** The largest first, whatever their sign. */
  parts: ExplainedPart[];
}

/**
 * The two likeliest classes, and the lead. `rate` turns a difference of their scores into log-odds.
 * This is what `Predictor` computes, but in logarithms, where no probability underflows.
 */
function leadOf(
  { calibration: { beta, kappa }, priors, map }: ClassifierState,
  scores: Float64Array,
  behind: Float64Array,
  trust: number,
): { pair: ClassPair; lead: number; rate: number } {
  const logs = priors.map(
    (prior, k) => Math.log(prior) - trust * (beta * behind[k] + Math.log(map.priors[k])),
  );
  const first = placeOfLargest(logs, 0, logs.length);
  const second = placeOfLargest(logs.with(first, -Infinity), 0, logs.length);
  const apart = scores[first] - scores[second];
  const bending = apart === 0 ? 1 / kappa : (behind[second] - behind[first]) / apart;
  return { pair: [first, second], lead: logs[first] - logs[second], rate: trust * beta * bending };
}

export async function explainRows<L>(
  backend: Backend,
  state: ClassifierState,
  classes: readonly L[],
  { samples, x, rules, count }: ExplainedRows,
): Promise<Explanation<L>[]> {
  const explanations: Explanation<L>[] = [];
  const { map, stages } = state;
  const model = { ...state, averageRow: () => averageRow(map, stages) };
  const split = await backend.perform(featureSplit(model, samples));
  await eachStagedBlock(backend, state, scorerOf(map), x, function* (block) {
    const trust = yield* trustIn(block.given, rules);
    const behind = yield* shortfalls(block.scores, state.calibration.kappa);
    for (let i = 0; i < behind.rows; i++) {
      const scores = denseRow(block.scores, i);
      const { pair, lead, rate } = leadOf(state, scores, denseRow(behind, i), trust?.[i] ?? 1);
      const features = yield* split(block, i, (columns) => weightsBetween(map, pair, columns));
      const { rest, parts } = largestParts(features, { count, rate, whole: lead });
      explanations.push({ label: classes[pair[0]], against: classes[pair[1]], lead, rest, parts });
      yield;
    }
  });
  return explanations;
}
