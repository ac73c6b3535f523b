// Why each row got its label. docs/trust.md says how the lead is split.
import type { Backend } from '../../../backend/backend.js';
import { shortfalls } from '../../../backend/kernels/calibrate.js';
import { placeOfLargest } from '../../../core/largest.js';
import { denseRow } from '../../../core/matrix.js';
import { type EvidenceRules, trustIn } from '../../../features/evidence.js';
import type { RawMatrix } from '../../../operator/viewed.js';
import { rankFeatures } from '../../../scores/importance.js';
import { eachStagedBlock } from '../staged-blocks.js';
import type { ClassifierState } from '../state.js';
import { featureSplit } from './features.js';
import type { ClassPair } from './linear.js';
import type { Explanation } from './parts.js';

export interface ExplainedRows<L> {
  /** As the user gave them, and as a matrix. */
  samples: unknown;
  x: RawMatrix;
  classes: readonly L[];
  /** The most parts of a row. */
  count: number;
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
  rules: EvidenceRules,
  { samples, x, classes, count }: ExplainedRows<L>,
): Promise<Explanation<L>[]> {
  const explanations: Explanation<L>[] = [];
  if (x.rows === 0) return explanations;
  const split = await backend.perform(featureSplit(state, samples));
  await eachStagedBlock(backend, state, x, function* (block) {
    const trust = yield* trustIn(block.given, rules);
    const behind = yield* shortfalls(block.scores, state.calibration.kappa);
    for (let i = 0; i < behind.rows; i++) {
      const scores = denseRow(block.scores, i);
      const { pair, lead, rate } = leadOf(state, scores, denseRow(behind, i), trust?.[i] ?? 1);
      const features = yield* split(block, i, pair);
      const sizes = features.amounts.map((amount) => Math.abs(rate * amount));
      const parts = rankFeatures(sizes, count).map(({ index: place }) => ({
        ...features.featureAt(place),
        contribution: rate * features.amounts[place],
      }));
      const rest = parts.reduce((left, { contribution }) => left - contribution, lead);
      explanations.push({ label: classes[pair[0]], against: classes[pair[1]], lead, rest, parts });
      yield;
    }
  });
  return explanations;
}
