// How strange new rows are beside the held-out training rows, and why.
import type { Backend } from '../../../backend/backend.js';
import type { Plan } from '../../../backend/kernel.js';
import { squaredDistances } from '../../../backend/row-lengths.js';
import { FisherSketchError } from '../../../core/errors.js';
import { placeOfLargest } from '../../../core/largest.js';
import type { Data, Matrix } from '../../../core/matrix.js';
import { medianOf } from '../../../core/median.js';
import { eachIndex, type Steps } from '../../../core/steps.js';
import { type EvidenceRules, knownShares, trustIn } from '../../../features/evidence.js';
import type { RawMatrix } from '../../../operator/viewed.js';
import type { TunedState } from '../state.js';
import { eachStagedBlock, type Scoring, type StagedBlock } from '../staged-blocks.js';
import { type RawSigns, rawSignsOf } from './raw-signs.js';
import {
  fold,
  type OrdinaryRows,
  type ScoreSigns,
  squaredDistance,
  standardized,
} from './signs.js';

/** What makes rows unfamiliar. `factor` is their usual size over that of the training rows. */
export type Cause = { kind: 'scale'; factor: number } | { kind: 'negative' | 'absent' | 'shift' };

export interface Comparison {
  familiarity: Float64Array;
  /** How many rows are under `unfamiliarBelow`. */
  unfamiliar: number;
  /** The commonest among those, if there are any. */
  cause: Cause | undefined;
}

export interface SignedScoring extends Scoring {
  signsOf(scores: Matrix): Plan<ScoreSigns>;
}

const unfamiliarBelow = 0.05;
const causes = ['scale', 'negative', 'absent', 'shift'] as const;
// The most that a row gets if it has a fault that hardly a training row had.
const shareOfFaults = 0.01;
// A row that lacks more of the model's importance than this is unfamiliar for that reason, if it is at all.
const notableAbsence = 0.1;

/** Past the last of n quantiles the share goes on falling, with a tail that is the heavier the fewer they are. */
function shareAsStrange(strangeness: number, quantiles: Float64Array): number {
  const { length } = quantiles;
  const excess = strangeness - quantiles[length - 1];
  if (!(excess <= 0)) return (1 + excess / length) ** -length / (1 + length) || 0;
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (quantiles[middle] < strangeness) low = middle + 1;
    else high = middle;
  }
  return (1 + length - low) / (1 + length);
}

function* strangenessOf(
  { given, staged, scores }: StagedBlock,
  signs: ScoreSigns,
  { miss, doubt, novelty, far, means }: OrdinaryRows,
): Plan<Float64Array> {
  const sums = signs.miss.map(
    (sign, i) =>
      (miss ? standardized(sign, miss) : 0) +
      (doubt && signs.doubt ? standardized(signs.doubt[i], doubt) : 0),
  );
  // Unknown terms count in a text's length of 1, and are then dropped.
  if (novelty)
    (yield* squaredDistances(given)).forEach(
      (known, i) => (sums[i] += standardized(1 - known, novelty)),
    );
  if (!far || !means) return sums;
  const folded = yield* fold(staged, means.cols);
  yield* eachIndex(sums.length, 2 * (miss ? means.cols : means.data.length), (i) => {
    const best = placeOfLargest(scores.data, i * scores.cols, scores.cols);
    let distance = squaredDistance(folded, i, means, best);
    for (let k = 0; !miss && k < means.rows; k++)
      distance = Math.min(distance, squaredDistance(folded, i, means, k));
    sums[i] += standardized(Math.log(distance + far.floor), far);
  });
  return sums;
}

/** For each row, the share of the model's importance that is on its gaps. */
function* absentShares(given: Data, rules: EvidenceRules): Steps<Float64Array> {
  const importance = yield* rules.importance();
  return (yield* knownShares(given, (j) => importance[j])).map((share) => 1 - share);
}

function causeOf({ isRescaled, isNegative }: RawSigns, i: number, lacksMuch: boolean): number {
  if (isRescaled[i]) return causes.indexOf('scale');
  if (isNegative[i]) return causes.indexOf('negative');
  return causes.indexOf(lacksMuch ? 'absent' : 'shift');
}

export async function compareRows(
  backend: Backend,
  { state, rules, scoring }: { state: TunedState; rules: EvidenceRules; scoring: SignedScoring },
  x: RawMatrix,
): Promise<Comparison> {
  const { ordinary } = state;
  if (!ordinary)
    throw new FisherSketchError(
      'BAD_MODEL',
      'This model was stored by an earlier release, which kept nothing to judge familiarity by. Train it again.',
    );
  const [familiarity, sizes] = [new Float64Array(x.rows), new Float64Array(x.rows)];
  const votes = new Int32Array(causes.length);
  let rescaled = 0;
  await eachStagedBlock(backend, state, scoring, x, function* (block) {
    const strangeness = yield* strangenessOf(block, yield* scoring.signsOf(block.scores), ordinary);
    const trust = yield* trustIn(block.given, rules);
    const raw = yield* rawSignsOf(block.given, state.stages, ordinary);
    const absent = yield* absentShares(block.given, rules);
    yield* eachIndex(strangeness.length, 64, (i) => {
      const isDoubted = trust !== undefined && trust[i] < 1;
      let share = shareAsStrange(strangeness[i], ordinary.strangeness);
      if (isDoubted || raw.isOutOfBounds[i]) share = Math.min(share, shareOfFaults);
      if (trust?.[i] === 0) share = ordinary.blankShare;
      familiarity[block.first + i] = share;
      if (share >= unfamiliarBelow) return;
      votes[causeOf(raw, i, isDoubted || absent[i] > notableAbsence)]++;
      if (raw.isRescaled[i]) sizes[rescaled++] = raw.sizes[i];
    });
  });
  const unfamiliar = votes.reduce((sum, count) => sum + count);
  const kind = causes[placeOfLargest(votes, 0, votes.length)];
  if (unfamiliar === 0) return { familiarity, unfamiliar, cause: undefined };
  if (kind !== 'scale') return { familiarity, unfamiliar, cause: { kind } };
  const usual = await backend.perform(medianOf(sizes.subarray(0, rescaled)));
  return { familiarity, unfamiliar, cause: { kind, factor: usual / (ordinary.raw?.usual ?? 1) } };
}
