// fitRfdaMany against as many calls of fitRfda.
import { fitRfda, fitRfdaMany } from 'fisher-sketch';
import { requireAccurate } from '../contenders.js';
import type { Suite } from '../suite.js';
import { race, timed } from '../timing.js';
import { denseWorkload, uniformSource } from '../workloads.js';

const count = 100;
// The separate fits are alike, so a few stand for all.
const sampled = 5;

export const suite: Suite = {
  slow: true,
  async run({ shape: [rows, cols] = [440, 138_672] }) {
    const { X } = await denseWorkload(rows, cols, 7);
    const uniform = uniformSource(1);
    const sets = Array.from({ length: count }, () =>
      Int32Array.from({ length: rows }, () => Number(uniform() < 0.5)),
    );
    const exact = await fitRfda(X, sets[count - 1], { solver: 'exact' });
    const { together, apart } = await race({
      async together() {
        const { seconds, result } = await timed(() => fitRfdaMany(X, sets));
        requireAccurate('fitRfdaMany', result[count - 1].projection.data, exact.projection.data);
        return seconds;
      },
      async apart() {
        const { seconds } = await timed(async () => {
          for (const y of sets.slice(0, sampled)) await fitRfda(X, y);
        });
        return seconds;
      },
    });
    const row = {
      workload: `${count} two-class label sets on ${rows}×${cols}`,
      'ours (ms)': 1000 * together,
      peer: `${count} calls of fitRfda`,
      'peer (ms)': (1000 * apart * count) / sampled,
      'speed-up': (apart * count) / sampled / together,
      target: 20,
    };
    return [
      {
        title: 'fitRfdaMany',
        rows: [row],
        highlights: [
          {
            what: '`fitRfdaMany`: 100 label sets on 440×138,672, against 100 fits',
            column: 'speed-up',
            unit: '×',
            atLeast: 20,
          },
        ],
      },
    ];
  },
};
