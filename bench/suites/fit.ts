// A whole default fit against its peers.
import { backendInfo, fitRfda } from 'fisher-sketch';
import {
  mlMatrixFit,
  ourFit,
  pythonFit,
  routeOf,
  sendWorkload,
  sklearnFit,
  wholeFits,
} from '../contenders.js';
import { pythonWith, withPeer } from '../python.js';
import { hasSharedData, realData } from '../real-data.js';
import type { BenchOptions, Highlight, Row, Suite } from '../suite.js';
import { type Contender, race } from '../timing.js';
import { denseWorkload, sparseWorkload, type Workload } from '../workloads.js';

type Extra = 'our JS backend' | 'ml-matrix' | 'scikit-learn LDA' | 'RidgeClassifier';

interface Entry {
  name: string;
  load: () => Workload | Promise<Workload>;
  /** For AVX2 and for AVX-512, by peer. */
  targets?: Record<string, [number, number]>;
  extras?: Extra[];
  slowExtras?: Extra[];
  slow?: boolean;
  shared?: boolean;
}

const entries: Entry[] = [
  {
    name: 'ORL 400×10,304',
    load: realData.orl,
    shared: true,
    targets: { NumPy: [1, 1.2], 'ml-matrix': [50, 80] },
    extras: ['our JS backend'],
    slowExtras: ['ml-matrix', 'scikit-learn LDA', 'RidgeClassifier'],
  },
  // ORL's pixels are whole numbers, which make its Gram matrix cheaper. These values are not.
  {
    name: 'generated 400×10,304',
    load: () => denseWorkload(400, 10_304, 40),
    targets: { NumPy: [1.2, 1.2] },
  },
  {
    name: 'generated 440×138,672',
    load: () => denseWorkload(440, 138_672, 7),
    targets: { NumPy: [2, 2], 'scikit-learn LDA': [40, 50] },
    slowExtras: ['our JS backend', 'scikit-learn LDA', 'RidgeClassifier'],
  },
  {
    name: 'generated 2,000×100,000',
    load: () => denseWorkload(2000, 100_000, 10),
    targets: { NumPy: [5, 5] },
  },
  {
    name: 'generated 5,000×200,000',
    load: () => denseWorkload(5000, 200_000, 10),
    targets: { NumPy: [4, 4] },
    slow: true,
  },
  {
    name: 'generated sparse 20,000×1,000,000',
    load: () => sparseWorkload(20_000, 1e6, 20),
    targets: { SciPy: [10, 10] },
  },
  { name: 'nakayama 105×22,283', load: realData.nakayama, shared: true },
  {
    name: 'reuters 7,770×8,315',
    load: realData.reuters,
    shared: true,
    targets: { SciPy: [3, 3] },
  },
  { name: 'mail 3,628×178,533', load: realData.mail, slowExtras: ['RidgeClassifier'], slow: true },
];

function chosenEntries({ full, smoke, only = '' }: BenchOptions): Entry[] {
  if (smoke)
    return [{ name: 'smoke', load: () => denseWorkload(20, 300, 3), extras: ['ml-matrix'] }];
  return entries.filter(
    ({ name, slow, shared }) =>
      name.includes(only) && (full || !slow) && (hasSharedData || !shared),
  );
}

async function measure(entry: Entry, full: boolean): Promise<Row[]> {
  const workload = await entry.load();
  const model = await fitRfda(workload.X, workload.y);
  const { lambda } = model;
  const extras = [...(entry.extras ?? []), ...(full ? (entry.slowExtras ?? []) : [])];
  const races = await withPeer((peer) =>
    withPeer(
      async (sklearn) => {
        await sendWorkload(peer, workload);
        if (full && entry.slowExtras) await sendWorkload(sklearn, workload);
        const { name, exact, run } = await pythonFit(peer, workload, lambda);
        const make: Record<Extra, () => Contender> = {
          'our JS backend': () => ourFit(workload, exact, { backend: 'js' }),
          'ml-matrix': () => mlMatrixFit(workload, lambda, exact),
          'scikit-learn LDA': () => sklearnFit(sklearn, 'lda', workload, lambda),
          RidgeClassifier: () => sklearnFit(sklearn, 'ridge', workload, lambda),
        };
        // The slow peers race apart, since their garbage would be collected during the close one.
        const ours = ourFit(workload, exact);
        const close = await race<string>({ ours, [name]: run });
        if (extras.length === 0) return [close];
        return [
          close,
          await race<string>({
            ours,
            ...Object.fromEntries(extras.map((extra) => [extra, make[extra]()])),
          }),
        ];
      },
      pythonWith(full ? 'sklearn' : 'numpy'),
    ),
  );
  return races.flatMap(({ ours, ...peers }) =>
    Object.entries(peers).map(([peer, seconds]) => ({
      workload: entry.name,
      route: routeOf(model),
      'ours (ms)': 1000 * ours,
      peer,
      'peer (ms)': 1000 * seconds,
      'speed-up': seconds / ours,
      target:
        entry.targets?.[peer.split(':')[0]]?.[backendInfo().instructionSet === 'avx512' ? 1 : 0] ??
        '',
    })),
  );
}

export const suite: Suite = {
  async run(options) {
    const rows: Row[] = [];
    for (const entry of chosenEntries(options)) rows.push(...(await measure(entry, options.full)));
    const isClosest = ({ peer }: Row): boolean => /^(NumPy|SciPy)/.test(String(peer));
    const against = (peer: Extra): Highlight => ({
      what: `\`fitRfda\` against ${peer}`,
      column: 'speed-up',
      unit: '×',
      rows: rows.filter((row) => row.peer === peer),
    });
    return [
      { title: wholeFits, rows: rows.filter(isClosest) },
      {
        title: 'The slower peers',
        rows: rows.filter((row) => !isClosest(row)),
        highlights: (['RidgeClassifier', 'ml-matrix'] as const).map(against),
      },
    ];
  },
};
