// From the parts of a curve's patterns to those of its positions.
import { copyRows } from '../../../backend/copy-rows.js';
import { denseCopy } from '../../../backend/copies.js';
import { call, type Plan } from '../../../backend/kernel.js';
import { shapeCredit, type Shapes, shapeShares } from '../../../backend/kernels/shapes.js';
import { type Data, zeros } from '../../../core/matrix.js';
import { withGapsBridged } from '../../../features/stages/dense-rows.js';

// Every response is above it, in single precision too.
const lowestThreshold = -3e38;

/**
 * For row i of `given`. Of each pattern's amount, the part in `whereFiring` goes to the positions at which it
 * fires, and the remainder, which is what an average row would add, evenly to all that it scans.
 */
export function* amountsByPosition(
  shapes: Shapes,
  given: Data,
  i: number,
  { amounts, whereFiring }: Record<'amounts' | 'whereFiring', Float64Array>,
): Plan<Float64Array> {
  const x = yield* withGapsBridged(yield* denseCopy(yield* copyRows(given, Int32Array.of(i))));
  const shares = new Float32Array(amounts.length);
  yield* call(shapeShares, { ...shapes, x, out: shares });
  const [local, even] = [zeros(1, x.cols), zeros(1, x.cols)];
  const perShare = whereFiring.map((amount, f) => (shares[f] > 0 ? amount / shares[f] : 0));
  yield* call(shapeCredit, { ...shapes, x, weights: perShare, out: local });
  yield* call(shapeCredit, {
    ...shapes,
    x,
    thresholds: shapes.thresholds.map(() => lowestThreshold),
    weights: amounts.map((amount, f) => amount - perShare[f] * shares[f]),
    out: even,
  });
  return local.data.map((amount, t) => amount + even.data[t]);
}
