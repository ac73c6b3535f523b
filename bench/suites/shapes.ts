// The shapes that users bring beside wide doubles: embeddings, many classes, bytes, and small fits.
import { fitRfda } from 'fisher-sketch';
import { againstNumpy, type Pair } from '../against-numpy.js';
import { wholeFits } from '../contenders.js';
import { inChild } from '../in-child.js';
import { collectGarbage, residentMemory } from '../peak-memory.js';
import { withPeer } from '../python.js';
import type { Row, Suite } from '../suite.js';
import { nameOfShape, type Shape, storedWorkload } from '../workloads.js';

/** Each with the target of its fit, and whether its prediction and its memory are reported too. */
const entries: [Shape, number, boolean][] = [
  [[100_000, 768, 100, 'floats'], 1.3, true],
  [[30_000, 1536, 20, 'floats'], 2, true],
  [[50_000, 384, 1000, 'floats'], 0.8, true],
  [[1500, 200_000, 4, 'bytes'], 5, true],
  [[100, 20_000, 3, 'doubles'], 1.2, false],
  [[2000, 100, 60, 'doubles'], 1, false],
  [[2000, 100, 150, 'doubles'], 1, false],
  [[2000, 100, 300, 'doubles'], 1, false],
];

export async function memoryOfFit(shape: Shape): Promise<Row> {
  const { X, y } = await storedWorkload(shape);
  const { before, peak } = await residentMemory(() => fitRfda(X, y));
  return {
    data: nameOfShape(shape),
    'input (MB)': X.data.byteLength / 1e6,
    'beyond it (MB)': (peak - before) / 1e6,
  };
}

function rowOf(shape: Shape, { ours, numpy }: Pair, target: number): Row {
  return {
    workload: `generated ${nameOfShape(shape)}`,
    'ours (ms)': 1000 * ours,
    peer: 'NumPy',
    'peer (ms)': 1000 * numpy,
    'speed-up': numpy / ours,
    target,
  };
}

export const suite: Suite = {
  slow: true,
  async run({ only = '' }) {
    const [fits, predictions, memory]: Row[][] = [[], [], []];
    for (const [shape, target, isLarge] of entries) {
      if (!nameOfShape(shape).includes(only)) continue;
      const { route, fit, predict } = await withPeer((peer) => againstNumpy(peer, shape));
      fits.push({ ...rowOf(shape, fit, target), route });
      await collectGarbage();
      if (!isLarge) continue;
      predictions.push(rowOf(shape, predict, 1));
      if (process.platform === 'linux')
        memory.push(inChild(import.meta.url, 'memoryOfFit', shape) as Row);
    }
    return [
      { title: wholeFits, rows: fits },
      {
        title: 'Predicting all their rows',
        rows: predictions,
        highlights: [
          {
            what: 'Predicting the four large shapes, against NumPy',
            column: 'speed-up',
            unit: '×',
            atLeast: 1,
          },
        ],
      },
      { title: 'Peak memory of those fits', rows: memory },
    ];
  },
};
