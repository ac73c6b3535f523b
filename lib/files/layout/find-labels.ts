import { eachIndex, type Steps } from '../../core/steps.js';
import { type Candidate, type Circumstances, labelRulesFor } from './label-rules.js';

/** The places that the first fitting rule finds. It is sure only of a single one, if that. */
export function* findLabels(
  places: readonly number[],
  candidateAt: (place: number) => Candidate,
  circumstances: Circumstances,
): Steps<{ found: number[]; isSure: boolean }> {
  for (const rule of labelRulesFor(circumstances)) {
    const found: number[] = [];
    yield* eachIndex(places.length, 32, (k) => {
      if (rule.fits(candidateAt(places[k]), circumstances)) found.push(places[k]);
    });
    if (found.length > 0)
      return { found, isSure: found.length === 1 && !rule.doubts?.(candidateAt(found[0])) };
  }
  return { found: [], isSure: false };
}
