// A permutation test of RFDA, against scikit-learn's of RidgeClassifier.
import { evaluateModel } from 'fisher-sketch';
import { pythonWith, withPeer } from '../python.js';
import { hasSharedData, realData } from '../real-data.js';
import type { Suite } from '../suite.js';
import { type Contender, race, timed } from '../timing.js';

export const suite: Suite = {
  slow: true,
  async run({ smoke }) {
    if (!hasSharedData) {
      console.error('The permutations suite is skipped: the public data is missing.');
      return [];
    }
    const permutations = smoke ? 3 : 1000;
    const workload = realData.nakayama();
    const requireSignificant = (pValue: number | undefined): void => {
      if (pValue !== 1 / (permutations + 1))
        throw new Error(`A p-value of ${pValue} is wrong for these tumours.`);
    };
    const ours =
      (task: 'rfda' | 'auto'): Contender =>
      async () => {
        const { seconds, result } = await timed(() =>
          evaluateModel(workload.X, workload.y, { task, permutations }),
        );
        requireSignificant(result.permutation?.pValue);
        return seconds;
      };
    const { rfda } = await race({ rfda: ours('rfda') });
    // These two take so long that one run is enough.
    const auto = await ours('auto')();
    const theirs = await withPeer(async (peer) => {
      await peer.sendMatrix('X', workload.X);
      await peer.send('labels', workload.y);
      return peer.call('classifier_sklearn.permute', { ref: 'X' }, { ref: 'labels' }, permutations);
    }, pythonWith('sklearn'));
    requireSignificant(theirs.result[0]);
    const rows = Object.entries({ rfda, auto }).map(([task, seconds]) => ({
      task,
      'ours, s': seconds,
      'scikit-learn, s': theirs.seconds,
      'speed-up': theirs.seconds / seconds,
      target: task === 'rfda' ? 100 : '',
    }));
    return [
      {
        title: `${permutations} permutations on nakayama, in five folds`,
        rows,
        highlights: [
          {
            what: "1,000 permutations of RFDA on nakayama, against scikit-learn's of RidgeClassifier",
            column: 'speed-up',
            unit: '×',
            rows: rows.slice(0, 1),
            atLeast: 100,
          },
        ],
      },
    ];
  },
};
