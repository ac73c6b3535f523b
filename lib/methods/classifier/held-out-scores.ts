// Each row's scores under the model that was fitted without its group.
import { outcomes } from '../../backend/kernels/residual-blocks.js';
import { scoreRows } from '../../backend/kernels/score-classes.js';
import type { EncodedLabels } from '../../core/labels.js';
import { countingUp, type Matrix, zeros } from '../../core/matrix.js';
import { classSizes } from '../../core/weights.js';
import type { ResidualMap } from '../../ridge/residuals.js';
import type { SearchScope } from '../../search/scope.js';
import { type Calibrated, calibratedFrom } from './calibration.js';
import { type Truth, truthAmong } from './truth.js';

/** The labels of a scope, arranged for holding rows out. */
export interface HoldOutPlan {
  /** Of all the scope's rows. */
  labels: EncodedLabels;
  /** Of their classes. */
  sizes: Float64Array;
  scored: Truth;
  /** The rows that can be held out, group by group. A group that holds the whole of a class cannot. */
  members: Int32Array;
  /** Where each group starts in `members`, and where the last ends. */
  starts: Int32Array;
  /** Of `members`. */
  truth: Truth;
  /** The places in `truth` of the rows that get their scores' answer. The others get the priors. */
  informed: Int32Array;
}

/** `isBlank` is of all rows, of which the scope may be a sample. */
export function planHoldOut(
  labels: EncodedLabels,
  scope: SearchScope,
  isBlank?: Uint8Array,
): HoldOutPlan {
  const scored = truthAmong(labels, scope.scored);
  const { codes } = scored;
  const left = labels.counts.slice();
  const held = new Int32Array(codes.length);
  const starts = [0];
  let count = 0;
  for (const group of scope.groups) {
    let emptied = 0;
    for (const i of group) emptied += Number(--left[codes[i]] === 0);
    for (const i of group) left[codes[i]]++;
    if (emptied > 0) continue;
    for (const i of group) held[count++] = i;
    starts.push(count);
  }
  const members = held.subarray(0, count);
  const informed = countingUp(count).filter((k) => !isBlank?.[scope.rows[scope.scored[held[k]]]]);
  const [truth, { sizes }] = [truthAmong(scored, members), classSizes(labels)];
  return { labels, sizes, scored, members, starts: Int32Array.from(starts), truth, informed };
}

/** A row of scores for each of `plan.informed`, with their calibration; or null if rounding spoils them. */
export async function heldOutScores(
  map: ResidualMap,
  { labels, sizes, scored, members, starts, informed }: HoldOutPlan,
): Promise<(Calibrated & { scores: Matrix }) | null> {
  const { codes, weights } = scored;
  const counts = weights ? sizes : labels.counts;
  const classSums = await map.sumsOfAllRows(labels);
  const [scores, summary] = [zeros(informed.length, counts.length), new Float64Array(4)];
  const given = { classSums, codes, counts, weights, members, starts, informed, scores, summary };
  const outcome = await map.through((own) =>
    map.backend.perform(scoreRows(Object.assign(own, given))),
  );
  return outcome === outcomes.scored ? { scores, ...calibratedFrom(summary) } : null;
}
