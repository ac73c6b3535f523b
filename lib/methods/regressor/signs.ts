// A prediction far from the training targets is a sign of a strange row.
import type { Matrix } from '../../core/matrix.js';
import { atOnce, type Steps } from '../../core/steps.js';
import type { ScoreSigns } from '../tuned/familiarity/signs.js';

/** `scores` are distances from the targets' mean. A strange text gets a small one, so for texts they say nothing. */
export function signsOfEstimates(
  scores: Matrix,
  deviation: number,
  isText: boolean,
): Steps<ScoreSigns> {
  return atOnce({ miss: scores.data.map((score) => (isText ? 0 : Math.abs(score) / deviation)) });
}
