// The rows that the hinge holds out. Unlike a ridge, it has no formula for that, and must refit.
import type { EncodedLabels } from '../../core/labels.js';
import { streams } from '../../core/random.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { weightOfRows } from '../../core/total-weight.js';
import { membersOf } from '../../data/groups.js';
import { dealGroups } from '../../evaluation/group-splits.js';
import type { FitSetup } from '../../search/setup.js';

export interface HingeFolds {
  /** For each refit, the rows that it leaves out, and those of them whose margins are kept. */
  folds: { held: number[]; scored: number[] }[];
  /** The scored rows of all folds, in their order. */
  scored: Int32Array;
  /** Held-out rows that would get the priors, and so have no use for margins. */
  blank: Int32Array;
}

const foldCount = 5;
// With so many rows or groups, one fifth is enough to calibrate on.
const enoughForOneFold = 1000;
// The margins of the scored rows are kept as one matrix.
const [mostScoredRows, mostMargins] = [20_000, 2 ** 23];

/** A group stays in training where a fold would take the last of one of its `strata`. */
export function* hingeFolds(
  { groups, seed, isBlank }: Pick<FitSetup, 'groups' | 'seed' | 'isBlank'>,
  strata: EncodedLabels,
  outputs: number,
): Steps<HingeFolds> {
  const { codes, counts, weights } = strata;
  const key = { seed, stream: streams.hingeFolds, draw: 0 };
  const dealt = yield* dealGroups(strata, groups, foldCount, key);
  const foldOf = new Uint8Array(codes.length);
  dealt.forEach((rows, fold) => {
    for (const row of rows) foldOf[row] = fold;
  });
  const left = dealt.map(() => counts.slice());
  const held = dealt.map((): number[] => []);
  yield* eachIndex(groups.count, 32 + (8 * codes.length) / groups.count, (g) => {
    const members = membersOf(groups, g);
    const fold = foldOf[members[0]];
    for (const row of members) left[fold][codes[row]]--;
    const emptiesOne = members.some((row) => left[fold][codes[row]] === 0);
    for (const row of members) {
      if (emptiesOne) left[fold][codes[row]]++;
      else held[fold].push(row);
    }
  });

  const isAmple = (rows: number[]): boolean =>
    groups.count >= enoughForOneFold &&
    2 * foldCount * rows.length >= codes.length &&
    rows.some((row) => codes[row] !== codes[rows[0]]);
  // The smallest will do, since a huge group fills a fold by itself.
  const one = held
    .filter(isAmple)
    .sort((a, b) => weightOfRows(a, weights) - weightOfRows(b, weights))
    .at(0);
  const used = one ? [one] : held.filter(({ length }) => length > 0);
  const most = Math.min(mostScoredRows, Math.max(enoughForOneFold, mostMargins / outputs));
  const share = Math.min(1, most / used.reduce((sum, { length }) => sum + length, 0));
  const blank: number[] = [];
  const folds = used.map((rows) => {
    // Each stratum is thinned by itself, since labels may come in turns.
    const seen = new Int32Array(counts.length);
    const sample = rows.filter(
      (row) => Math.ceil(share * seen[codes[row]]) < Math.ceil(share * ++seen[codes[row]]),
    );
    for (const row of sample) if (isBlank?.[row]) blank.push(row);
    return { held: rows, scored: sample.filter((row) => !isBlank?.[row]) };
  });
  return {
    folds,
    scored: new Int32Array(folds.flatMap(({ scored }) => scored)),
    blank: new Int32Array(blank),
  };
}
