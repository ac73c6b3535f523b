// Approximate ridge leverage scores against exact ones.
import { ridgeLeverageScores } from 'fisher-sketch';
import type { Suite } from '../suite.js';
import { race, timed } from '../timing.js';
import { denseWorkload } from '../workloads.js';

export const suite: Suite = {
  slow: true,
  async run({ smoke, shape = smoke ? [80, 2000, 3] : [2000, 100_000, 10] }) {
    const { X } = await denseWorkload(...shape);
    let exact: Float64Array = new Float64Array(0);
    let share = 0;
    const times = await race({
      async exact() {
        const { seconds, result } = await timed(() => ridgeLeverageScores(X));
        exact = result;
        return seconds;
      },
      async approximate() {
        const { seconds, result } = await timed(() =>
          ridgeLeverageScores(X, { method: 'approximate' }),
        );
        share =
          result.filter((score, j) => score >= exact[j] / 2 && score <= 2 * exact[j]).length /
          X.cols;
        if (share >= 0.99) return seconds;
        throw new Error(`Only ${share} of the approximate scores are within a factor of 2.`);
      },
    });
    const row = {
      workload: `${shape[0]}×${shape[1]}`,
      'exact, ms': 1000 * times.exact,
      'approximate, ms': 1000 * times.approximate,
      'times faster': times.exact / times.approximate,
      'at least': 3,
      '% within 2×': (100 * share).toFixed(2),
    };
    return [
      {
        title: 'Ridge leverage scores',
        rows: [row],
      },
    ];
  },
};
