// One basic search on each small public set, against RidgeClassifierCV.
import { fitClassifier } from 'fisher-sketch';
import { PythonPeer, pythonWith } from '../python.js';
import { hasSharedData } from '../real-data.js';
import { smallSets } from '../small-sets.js';
import type { Row, Suite } from '../suite.js';
import { type Contender, race, timing } from '../timing.js';

export const suite: Suite = {
  async run({ only = '', smoke }) {
    if (!hasSharedData || smoke) return [];
    // On so little data one BLAS thread is often quicker than all, so the peer gets the better of the two.
    const peers = [undefined, 1].map((threads) => new PythonPeer(pythonWith('sklearn'), threads));
    const [allThreads, oneThread] = peers.map(
      (peer): Contender =>
        async () =>
          (await peer.call('ridge_cv.fit_each', { ref: 'stack' }, { ref: 'y' }, 1)).seconds,
    );
    const rows: Row[] = [];
    let logSum = 0;
    try {
      for await (const { name, X, y } of smallSets()) {
        if (!name.includes(only)) continue;
        for (const peer of peers) {
          await peer.send('stack', X.data, [1, X.rows, X.cols]);
          await peer.send('y', y);
        }
        const ours: Contender = timing(() => fitClassifier(X, y, { search: 'basic' }));
        const times = await race({ ours, allThreads, oneThread }, 3);
        const peer = Math.min(times.allThreads, times.oneThread);
        logSum += Math.log(peer / times.ours);
        rows.push({
          workload: `${name} ${X.rows}×${X.cols.toLocaleString('en-US')}, ${new Set(y).size}`,
          'ours (ms)': 1000 * times.ours,
          'RidgeClassifierCV (ms)': 1000 * peer,
          'speed-up': peer / times.ours,
        });
      }
    } finally {
      await Promise.all(peers.map((peer) => peer.close()));
    }
    const mean = { workload: 'geometric mean', 'speed-up': Math.exp(logSum / rows.length) };
    return [
      {
        title: 'One search',
        rows: [...rows, { ...mean, target: 1 }],
        highlights: [
          {
            what: `The basic search against RidgeClassifierCV: geometric mean of ${rows.length} public sets`,
            column: 'speed-up',
            unit: '×',
            rows: [mean],
            atLeast: 1,
          },
        ],
      },
    ];
  },
};
