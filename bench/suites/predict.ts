// Prediction: the latency of one row, and a batch against NumPy.
import { fitRfda, type RfdaModel } from 'fisher-sketch';
import { type Matrix, rowRange } from '../../dist/core/matrix.js';
import { predictions } from '../contenders.js';
import { withPeer } from '../python.js';
import type { Row, Suite } from '../suite.js';
import { median, race } from '../timing.js';
import { denseWorkload } from '../workloads.js';

function latency(model: RfdaModel, X: Matrix): number {
  return median(
    Array.from({ length: 1000 }, (_, k) => {
      const start = performance.now();
      model.predictSync(rowRange(X, k % X.rows, (k % X.rows) + 1));
      return performance.now() - start;
    }),
  );
}

async function measure(rows: number, cols: number, classes: number): Promise<Row> {
  const { X, y } = await denseWorkload(rows, cols, classes);
  const model = await fitRfda(X, y);
  const { ours, numpy } = await withPeer(async (peer) => {
    await peer.sendMatrix('X', X);
    return race(await predictions(peer, model, { X, y }));
  });
  return {
    data: `${rows}×${cols}, ${classes} classes`,
    'predictSync, one row (ms)': latency(model, X),
    'all rows (ms)': 1000 * ours,
    'NumPy (ms)': 1000 * numpy,
    'speed-up': numpy / ours,
  };
}

export const suite: Suite = {
  run: async () => [
    {
      title: 'Prediction',
      rows: [await measure(400, 10_304, 40), await measure(440, 138_672, 7)],
      highlights: [
        {
          what: '`predictSync` of one row of 10,304 or 138,672 columns',
          column: 'predictSync, one row (ms)',
          unit: ' ms',
        },
      ],
    },
  ],
};
