// What tuning itself costs fitClassifier: time and memory against fitRfda, and growth.
import { fitClassifier, fitRfda } from 'fisher-sketch';
import { inChild } from '../in-child.js';
import { residentMemory } from '../peak-memory.js';
import type { Row, Suite } from '../suite.js';
import { type Contender, race, timing } from '../timing.js';
import { denseWorkload, type Workload } from '../workloads.js';

type Shape = [number, number, number];

function fitting(
  { X, y }: Workload,
  fit: (X: Workload['X'], y: Workload['y']) => Promise<unknown> = fitClassifier,
): Contender {
  return timing(() => fit(X, y));
}

export async function shareOfInput(shape: Shape): Promise<number> {
  const { X, y } = await denseWorkload(...shape);
  const { before, peak } = await residentMemory(() => fitClassifier(X, y));
  return (peak - before) / X.data.byteLength;
}

async function againstRfda(shape: Shape): Promise<Row> {
  const share =
    process.platform === 'linux' ? Number(inChild(import.meta.url, 'shareOfInput', shape)) : '';
  const workload = await denseWorkload(...shape);
  const { ours, plain } = await race(
    { ours: fitting(workload), plain: fitting(workload, fitRfda) },
    3,
  );
  return {
    workload: `${shape[0]}×${shape[1]}`,
    'fitClassifier, ms': 1000 * ours,
    'fitRfda, ms': 1000 * plain,
    'in fits (at most 5)': ours / plain,
    'memory beyond the input, as its share (at most 1/3)': share,
  };
}

async function growth(from: Shape, to: Shape): Promise<Row> {
  const { small, large } = await race(
    { small: fitting(await denseWorkload(...from)), large: fitting(await denseWorkload(...to)) },
    3,
  );
  return {
    from: `${from[0]}×${from[1]}`,
    to: `${to[0]}×${to[1]}`,
    'before, ms': 1000 * small,
    'after, ms': 1000 * large,
    ratio: large / small,
  };
}

export const suite: Suite = {
  slow: true,
  async run({ smoke, shape = smoke ? [30, 500, 3] : undefined }) {
    const title = 'fitClassifier against fitRfda';
    if (shape) return [{ title, rows: [await againstRfda(shape)] }];
    const rows = [await againstRfda([440, 138_672, 7]), await againstRfda([2000, 100_000, 10])];
    const growths = [
      await growth([440, 13_867, 7], [440, 138_672, 7]),
      await growth([10_000, 384, 20], [100_000, 384, 20]),
      await growth([2000, 4000, 10], [20_000, 4000, 10]),
    ];
    return [
      {
        title,
        rows,
        highlights: [
          {
            what: "`fitClassifier`'s time over `fitRfda`'s, on 440×138,672 and 2,000×100,000",
            column: 'in fits (at most 5)',
            unit: '×',
            atMost: 5,
          },
        ],
      },
      { title: 'fitClassifier on ten times the columns or rows', rows: growths },
    ];
  },
};
