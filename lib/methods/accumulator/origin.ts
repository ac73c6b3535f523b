// Keeps the origin of running sums near their mean, so that a large offset costs no digits.
import type { Backend } from '../../backend/backend.js';
import type { ColumnSums } from '../../backend/kernels/add-rows.js';
import type { RunningSums } from './state.js';
import { discard } from './memory.js';
import { centredSquares, movedTo, totalOf } from './sums.js';

// Sums about an origin within two deviations of the mean lose two or three bits at most.
const mostSquaredDrift = 4;
// Each try finds the means to seven more digits at least.
const mostTries = 8;

function hasDrifted(
  { origin, sizes, columnRounding }: RunningSums,
  { totals, squares }: ColumnSums,
): boolean {
  const size = totalOf(sizes);
  for (let j = 0; j < origin.length; j++) {
    const offset = totals[j] / size;
    const excess = offset * totals[j];
    const spread = Math.max(squares[j] - excess, columnRounding[j]);
    if (excess > mostSquaredDrift * spread && origin[j] + offset !== origin[j]) return true;
  }
  return false;
}

/** The means; or a whole number near one, about which whole numbers are summed exactly, and bytes in 16 bits. */
export function bestOrigin(state: RunningSums, columns: ColumnSums): Float64Array {
  const size = totalOf(state.sizes);
  return centredSquares(state, columns).map((centred, j) => {
    const mean = state.origin[j] + columns.totals[j] / size;
    const variance = Math.max(centred, state.columnRounding[j]) / size;
    return (mean - Math.round(mean)) ** 2 <= variance ? Math.round(mean) : mean;
  });
}

/** What `extend` makes of the sums. It is run again if the origin does not suit its result. */
export async function extendedNearMean(
  backend: Backend,
  state: RunningSums,
  extend: (start: RunningSums) => Promise<[RunningSums, ColumnSums]>,
): Promise<RunningSums> {
  for (let tries = 1, start = state; ; tries++) {
    const [result, columns] = await extend(start);
    discard(start, state);
    if (tries === mostTries || !hasDrifted(result, columns)) return result;
    discard(result);
    start = await movedTo(backend, state, bestOrigin(result, columns));
  }
}
