import { invalidArgument } from '../../core/errors.js';
import { type Data, isSparse } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';

/**
 * Throws if one column, such as a timestamp, makes every row point the same way. `resolution` is the
 * smallest angle between rows that the method can see.
 */
export function* refuseDominantColumn(x: Data, resolution: number): Steps {
  let dominant = -1;
  let hidesOthers = false;
  for (let i = 0; i < x.rows; i++) {
    const [from, to] = isSparse(x)
      ? [x.indptr[i], x.indptr[i + 1]]
      : [i * x.cols, (i + 1) * x.cols];
    let peak = from;
    for (let at = from; at < to; at++) if (Math.abs(x.data[at]) > Math.abs(x.data[peak])) peak = at;
    yield;
    if (from === to || x.data[peak] === 0) continue;
    let rest = 0;
    for (let at = from; at < to; at++) if (at !== peak) rest += (x.data[at] / x.data[peak]) ** 2;
    const column = isSparse(x) ? x.indices[peak] : peak - from;
    if (rest > resolution ** 2 || (dominant >= 0 && column !== dominant)) return;
    dominant = column;
    hidesOthers ||= rest > 0;
  }
  if (!hidesOthers) return;
  throw invalidArgument(
    `Column ${dominant} of X, counted from 0, is so much larger than the others that all rows point the same way. Drop it, or rescale it.`,
  );
}
