// The descent stops near the optimum, at a point that depends on the rows that it visits. Taking a row's
// copies as one row with their weight saves visits, and gives copies and weights the very same fit.
import type { EncodedLabels } from '../../core/labels.js';
import type { Data } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { fingerprint } from '../../data/copies.js';
import { type Groups, membersOf } from '../../data/groups.js';

/** For each row, the weight of all that equal it in its group and class, or 0 if one of those comes earlier. Undefined means 1 for all. */
export function* countCopies(
  x: Data,
  groups: Groups,
  { codes, weights }: EncodedLabels,
): Steps<Float64Array | undefined> {
  if (groups.count === x.rows) return weights?.each;
  const copies = weights?.each.slice() ?? new Float64Array(x.rows).fill(1);
  for (let g = 0; g < groups.count; g++) {
    if (groups.starts[g + 1] - groups.starts[g] === 1) continue;
    const [members, firsts] = [membersOf(groups, g), new Map<string, number>()];
    yield* eachIndex(members.length, 256 + (8 * x.data.length) / x.rows, (k) => {
      const row = members[k];
      const key = `${codes[row]} ${fingerprint(x, row, 1)}`;
      const first = firsts.get(key);
      if (first === undefined) firsts.set(key, row);
      else [copies[first], copies[row]] = [copies[first] + copies[row], 0];
    });
    yield;
  }
  return copies;
}
