// Many small fits, against a Python process for each core.
import { type BatchSpec, raceBatch } from '../batch-race.js';
import type { BenchOptions, Row, Suite } from '../suite.js';

type Entry = BatchSpec & { target?: number };

const entries: Entry[] = [
  { task: 'rfda', count: 1000, shape: [100, 5000, 5], target: 1.5 },
  { task: 'rfda', count: 1000, shape: [50, 2000, 2], target: 1.3 },
  { task: 'rfda', count: 500, shape: [60, 20_000, 3], target: 1.3 },
  { task: 'rfda', count: 500, shape: [200, 3000, 10], target: 1.3 },
  { task: 'rfda', count: 500, shape: [300, 384, 7], target: 1.3 },
  { task: 'auto', search: 'basic', count: 100, shape: [100, 5000, 5], target: 1 },
  { task: 'auto', search: 'basic', count: 100, shape: [300, 384, 7], target: 0.7 },
  { task: 'auto', search: 'full', count: 100, shape: [100, 5000, 5] },
];

function chosenEntries({ shape, smoke }: BenchOptions): Entry[] {
  if (smoke) return [{ task: 'rfda', count: 20, shape: [20, 300, 3], target: 1.3 }];
  if (!shape) return entries;
  return [
    { task: 'rfda', count: 500, shape, target: 1.3 },
    { task: 'auto', search: 'basic', count: 100, shape, target: shape[1] > 2 * shape[0] ? 1 : 0.7 },
  ];
}

function nameOf({ task, search, count, shape }: BatchSpec): string {
  const [jobs, n, d, c] = [count, ...shape].map((size) => size.toLocaleString('en-US'));
  return `${jobs} ${search ? `${search} searches` : `${task} fits`} of generated ${n}×${d}, ${c}`;
}

export const suite: Suite = {
  async run(options) {
    const rows: Row[] = [];
    for (const entry of chosenEntries(options)) {
      const workload = nameOf(entry);
      if (!workload.includes(options.only ?? '')) continue;
      const { ours, peer, oneLane, busy, cores } = await raceBatch(entry);
      rows.push({
        workload,
        'ours (ms)': 1000 * ours,
        peer: entry.task === 'auto' ? 'RidgeClassifierCV' : 'NumPy',
        'peer (ms)': 1000 * peer,
        'speed-up': peer / ours,
        target: entry.target ?? '',
        'a job in one lane (ms)': (1000 * oneLane) / entry.count,
        [`${cores} lanes against one`]: oneLane / ours,
        'main thread, a job (ms)': (1000 * busy) / entry.count,
        'event loop busy (%)': (100 * busy) / ours,
      });
    }
    return [{ title: 'trainBatch', rows }];
  },
};
