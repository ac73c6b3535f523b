// The signs of training rows, from the scores that they got while they were held out.
import type { EncodedLabels } from '../../core/labels.js';
import type { Matrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { classSizes } from '../../core/weights.js';
import { type Groups, membersOf } from '../../data/groups.js';
import type { MeasuredFit } from '../tuned/familiarity/learn.js';
import { type OwnClasses, signsOfScores } from './score-signs.js';
import type { ClassMap } from './scorers.js';

export interface HeldOutScores {
  rows: Int32Array;
  scores: Matrix;
  /** A map whose scores have the same scale. */
  map: ClassMap;
}

function* ownClassesOf(labels: EncodedLabels, groups: Groups, rows: Int32Array): Steps<OwnClasses> {
  const [{ codes }, { sizes }] = [labels, classSizes(labels)];
  const weightOf = (row: number): number => labels.weights?.each[row] ?? 1;
  // For each row that is not alone, the weight of its class within its group.
  const [leaving, inGroup] = [new Float64Array(codes.length), new Float64Array(sizes.length)];
  yield* eachIndex(groups.count, 8 + (8 * codes.length) / groups.count, (g) => {
    if (groups.starts[g + 1] - groups.starts[g] === 1) return;
    const members = membersOf(groups, g);
    for (const row of members) inGroup[codes[row]] += weightOf(row);
    for (const row of members) leaving[row] = inGroup[codes[row]];
    for (const row of members) inGroup[codes[row]] = 0;
  });
  const own = { codes: new Int32Array(rows.length), sharesLeft: new Float64Array(rows.length) };
  yield* eachIndex(rows.length, 8, (i) => {
    own.codes[i] = codes[rows[i]];
    own.sharesLeft[i] = 1 - (leaving[rows[i]] || weightOf(rows[i])) / sizes[own.codes[i]];
  });
  return own;
}

export function withClassSigns(
  fitted: Omit<MeasuredFit, 'heldOut'>,
  heldOut: HeldOutScores | undefined,
): MeasuredFit {
  const { labels, setup, origin } = fitted;
  return {
    ...fitted,
    heldOut: heldOut && {
      ...heldOut,
      *signsOf(scores, rows) {
        const own = yield* ownClassesOf(labels, setup.groups, rows);
        return yield* signsOfScores(heldOut.map, scores, origin.isText, own);
      },
    },
  };
}
