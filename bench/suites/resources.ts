// What a fit needs as the data and the machine change: memory, threads and growth.
import { backendInfo, configure, fitRfda } from 'fisher-sketch';
import { inChild } from '../in-child.js';
import { residentMemory } from '../peak-memory.js';
import type { Row, Suite } from '../suite.js';
import { type Contender, race, timed } from '../timing.js';
import { denseWorkload, sparseWorkload, type Workload } from '../workloads.js';

type Shape = [number, number, number];

function fitting({ X, y }: Workload, threads = backendInfo().threads): Contender {
  return async () => {
    configure({ threads });
    return (await timed(() => fitRfda(X, y))).seconds;
  };
}

export async function memoryOfFit(shape: Shape): Promise<Row> {
  const { X, y } = await denseWorkload(...shape);
  const { before, peak } = await residentMemory(() => fitRfda(X, y));
  const input = X.data.byteLength;
  return {
    shape: `${shape[0]}×${shape[1]}`,
    'input (MB)': input / 1e6,
    'beyond it (MB)': (peak - before) / 1e6,
    share: (peak - before) / input,
  };
}

async function growth(what: string, small: Workload, large: Workload): Promise<Row> {
  const times = await race({ small: fitting(small), large: fitting(large) });
  return {
    'ten times the': what,
    'before (ms)': 1000 * times.small,
    'after (ms)': 1000 * times.large,
    ratio: times.large / times.small,
  };
}

async function threadGain(name: string, workload: Workload): Promise<Row> {
  const { threads } = backendInfo();
  const { one, two } = await race({ one: fitting(workload, 1), two: fitting(workload, 2) });
  configure({ threads });
  return { data: name, 'one thread (ms)': 1000 * one, 'two (ms)': 1000 * two, ratio: one / two };
}

export const suite: Suite = {
  async run({ full }) {
    const shapes: Shape[] = [
      [440, 138_672, 7],
      [2000, 100_000, 10],
    ];
    if (full) shapes.push([5000, 200_000, 10]);
    const memory =
      process.platform === 'linux'
        ? shapes.map((shape) => inChild(import.meta.url, 'memoryOfFit', shape) as Row)
        : [];
    const dense = await denseWorkload(440, 138_672, 7);
    const sparse = sparseWorkload(20_000, 1e6, 20);
    const growths = [
      await growth('columns, up to 440×138,672', await denseWorkload(440, 13_867, 7), dense),
      await growth(
        'non-zeros, up to the sparse workload',
        sparseWorkload(20_000, 1e6, 20, { words: 10 }),
        sparse,
      ),
    ];
    const gains = [
      await threadGain('440×138,672', dense),
      await threadGain('sparse 20,000×1,000,000', sparse),
    ];
    return [
      {
        title: 'Peak memory of a fit',
        rows: memory,
        highlights: [
          {
            what: `Peak memory beyond an input of 0.5 to ${full ? 8 : 1.6} GB`,
            column: 'beyond it (MB)',
            unit: ' MB',
          },
        ],
      },
      { title: 'Growth', rows: growths },
      { title: 'Threads', rows: gains },
    ];
  },
};
