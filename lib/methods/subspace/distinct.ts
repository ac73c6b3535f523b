import { type Matrix, zeros } from '../../core/matrix.js';
import { philox } from '../../core/philox.js';
import { streams, unitNumber } from '../../core/random.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { rowDot } from './points.js';

// Unit rows that are this near, or whose opposites are, lie on one line.
export const nearness = 1e-5;

/**
 * For each unit row, the first row on its line; or −1 for a zero row. Left in, repeated rows would
 * explain each other perfectly and link to nothing else.
 */
export function* firstOnLine(points: Matrix): Steps<Int32Array> {
  const { rows, cols } = points;
  const probe = zeros(1, cols);
  const words = new Uint32Array(4);
  yield* eachIndex(cols, 200, (j) => {
    philox({ seed: 0, stream: streams.lineProbe, draw: 0 }, j, words);
    probe.data[j] = (unitNumber(words[0], words[1]) - 0.5) / Math.sqrt(cols);
  });
  // Rows on one line are neighbours when sorted by their shadow on a random direction.
  const shadows = new Float64Array(rows);
  yield* eachIndex(rows, cols, (i) => (shadows[i] = Math.abs(rowDot(points, i, probe, 0))));
  const order = Int32Array.from(shadows.keys()).sort((a, b) => shadows[a] - shadows[b]);
  const leaders: number[] = [];
  const leaderOf = new Int32Array(rows).fill(-1);
  yield* eachIndex(rows, 16 * cols, (rank) => {
    const i = order[rank];
    if (rowDot(points, i, points, i) === 0) return;
    for (
      let k = leaders.length - 1;
      k >= 0 && leaderOf[i] < 0 && shadows[i] - shadows[leaders[k]] < nearness;
      k--
    ) {
      if (1 - Math.abs(rowDot(points, i, points, leaders[k])) < nearness ** 2)
        leaderOf[i] = leaders[k];
    }
    if (leaderOf[i] < 0) leaders.push((leaderOf[i] = i));
  });
  const first = new Int32Array(rows).fill(-1);
  return leaderOf.map((leader, i) =>
    leader < 0 ? -1 : first[leader] < 0 ? (first[leader] = i) : first[leader],
  );
}
