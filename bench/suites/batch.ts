// Many small fits, against a NumPy loop, and against a NumPy process for each core.
import { backendInfo, configure, fitRfda, trainBatch } from 'fisher-sketch';
import { rowRange, zeros } from '../../dist/core/matrix.js';
import { requireAccurate } from '../contenders.js';
import { PythonPeer, withPeer } from '../python.js';
import type { Suite } from '../suite.js';
import { type Contender, race, timed } from '../timing.js';
import { denseWorkload } from '../workloads.js';

// The jobs go round this many data sets, which is too many for any cache.
const [distinct, count, rows, cols, classes] = [200, 1000, 100, 5000, 5];

export const suite: Suite = {
  async run() {
    const stack = zeros(distinct * rows, cols);
    const { y } = await denseWorkload(rows, 1, classes);
    const sets = Array.from({ length: distinct }, (_, k) =>
      rowRange(stack, k * rows, (k + 1) * rows),
    );
    const ridges = new Float64Array(distinct);
    for (const [seed, X] of sets.entries()) {
      X.data.set((await denseWorkload(rows, cols, classes, { seed })).X.data);
      ridges[seed] = (await fitRfda(X, y)).lambda;
    }
    const jobs = Array.from({ length: count }, (_, id) => ({ id, X: sets[id % distinct], y }));
    const { threads: before } = backendInfo();
    // Each holds all the data sets, so a large machine starts only a few.
    const all = Math.min(backendInfo().threads, 8);
    const processes = Array.from({ length: all }, () => new PythonPeer(undefined, 1));
    const times = await withPeer(async (peer) => {
      for (const each of [peer, ...processes]) {
        await each.send('stack', stack.data, [distinct, rows, cols]);
        await each.send('y', y);
        await each.send('ridges', ridges);
      }
      const loop = (on = peer, fits = count): ReturnType<typeof peer.call> =>
        on.call('rfda_numpy.fit_each', { ref: 'stack' }, { ref: 'y' }, { ref: 'ridges' }, fits);
      const last = (await loop()).result;
      const batchOn =
        (threads: number): Contender =>
        async () => {
          configure({ threads });
          const { seconds } = await timed(async () => {
            for await (const { id, model, error } of trainBatch(jobs)) {
              if (error) throw error;
              if (id === count - 1) requireAccurate('trainBatch', model.projection.data, last);
            }
          });
          return seconds;
        };
      return race({
        one: batchOn(1),
        ours: batchOn(all),
        numpy: async () => (await loop()).seconds,
        async parallel() {
          const shares = processes.map((each) => loop(each, Math.ceil(count / all)));
          return Math.max(...(await Promise.all(shares)).map(({ seconds }) => seconds));
        },
      });
    }).finally(() => Promise.all(processes.map((each) => each.close())));
    configure({ threads: before });
    const peers = [
      ['NumPy loop', times.numpy, 1.3],
      [`${all} NumPy processes`, times.parallel, 1.5],
    ] as const;
    const table = peers.map(([peer, seconds, target]) => ({
      workload: '1,000 fits of 100×5,000',
      'ours (ms)': 1000 * times.ours,
      peer,
      'peer (ms)': 1000 * seconds,
      'speed-up': seconds / times.ours,
      target,
      'on one thread (ms)': 1000 * times.one,
    }));
    return [{ title: 'trainBatch', rows: table }];
  },
};
