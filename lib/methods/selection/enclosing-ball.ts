// The smallest ball that holds all rows. Its centre is a weighted mean of a few of them.
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { requireMemory } from '../../backend/memory.js';
import { squaredDistances } from '../../backend/row-lengths.js';
import type { Data, Matrix } from '../../core/matrix.js';
import type { Steps } from '../../core/steps.js';
import { openOperator } from '../../operator/open.js';
import { onlyCentered, unprepared } from '../../operator/statistics.js';
import { ranked } from './columns.js';

const rowsAtOnce = 512;
const tolerance = 1e-10;

/** Each row's share in the centre, by moving weight from the nearest row to the farthest. */
function* centreShares({ rows: n, data: gram }: Matrix): Steps<Float64Array> {
  const shares = new Float64Array(n);
  shares[0] = 1;
  // The squared distances from the centre, but for a constant.
  const reach = shares.map((_, i) => gram[i * n + i] - 2 * gram[i]);
  const scale = shares.reduce((most, _, i) => Math.max(most, gram[i * n + i]), 0);
  for (let step = 0; step < 1e5 + 200 * n; step++) {
    let [far, near] = [0, -1];
    for (let i = 0; i < n; i++) {
      if (reach[i] > reach[far]) far = i;
      if (shares[i] > 0 && (near < 0 || reach[i] < reach[near])) near = i;
    }
    const excess = reach[far] - reach[near];
    const apart = gram[far * n + far] + gram[near * n + near] - 2 * gram[far * n + near];
    if (excess <= tolerance * scale || apart <= 0) break;
    const moved = Math.min(shares[near], excess / (2 * apart));
    shares[far] += moved;
    shares[near] -= moved;
    for (let i = 0; i < n; i++) reach[i] -= 2 * moved * (gram[far * n + i] - gram[near * n + i]);
    if (step % 32 === 0) yield;
  }
  return shares;
}

async function centreOf(backend: Backend, x: Data): Promise<Float64Array> {
  requireMemory(16 * x.rows ** 2, `The ball around ${x.rows} rows`, 'Use fewer rows');
  const centred = await openOperator(backend, x, onlyCentered);
  const data = await backend.perform(centreShares(await centred.rowGram()));
  const plain = await openOperator(backend, x, unprepared);
  return (await plain.transposeTimes({ rows: x.rows, cols: 1, data })).data;
}

/**
 * The distance from the centre that was found to the farthest row, so never too small. It fits a
 * ball to some rows, and adds those left outside. Sparse data must not repeat an entry.
 */
export async function enclosingRadius(backend: Backend, x: Data): Promise<number> {
  const core = Array.from({ length: Math.min(x.rows, rowsAtOnce) }, (_, i) => i);
  for (;;) {
    const rows = core.length === x.rows ? x : await backend.perform(copyRows(x, core));
    const squares = await backend.perform(squaredDistances(x, await centreOf(backend, rows)));
    const held = core.reduce((most, i) => Math.max(most, squares[i]), 0);
    const outside = await backend.perform(ranked(squares, held));
    if (outside.length === 0) return Math.sqrt(held);
    core.push(...outside.subarray(0, rowsAtOnce));
  }
}
