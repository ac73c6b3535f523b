// One batch of generated jobs, against a Python process for each core.
import { performance } from 'node:perf_hooks';
import { backendInfo, type BatchJob, configure, fitRfda, trainBatch } from 'fisher-sketch';
import { rowRange, zeros } from '../dist/core/matrix.js';
import { requireAccurate } from './contenders.js';
import { PythonPeer, pythonWith } from './python.js';
import { type Contender, median, race, timed } from './timing.js';
import { denseWorkload } from './workloads.js';

export interface BatchSpec {
  task: 'rfda' | 'auto';
  /** Of the task `'auto'`. */
  search?: 'basic' | 'full';
  count: number;
  shape: [rows: number, cols: number, classes: number];
}

export interface BatchTimes {
  /** In seconds, on all cores. */
  ours: number;
  peer: number;
  /** With `configure({ threads: 1 })`. */
  oneLane: number;
  /** The seconds for which our batch kept the event loop busy. */
  busy: number;
  cores: number;
}

// The jobs go round enough data sets to fill this many bytes, which no cache holds.
const stackBytes = 400e6;
// Each holds all the data sets, so a large machine starts only a few.
export const mostProcesses = 8;

export async function raceBatch({ task, search, count, shape }: BatchSpec): Promise<BatchTimes> {
  const [rows, cols, classes] = shape;
  const distinct = Math.min(count, 200, Math.ceil(stackBytes / (8 * rows * cols)));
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
  const jobs = Array.from({ length: count }, (_, id): BatchJob<number, BatchSpec['task']> => {
    const job = { id, X: sets[id % distinct], y };
    return task === 'auto' ? { ...job, task, options: { search } } : job;
  });
  const { threads } = backendInfo();
  const cores = Math.min(threads, mostProcesses);
  const python = pythonWith(task === 'auto' ? 'sklearn' : 'scipy');
  const processes = Array.from({ length: cores }, () => new PythonPeer(python, 1));
  const data = [{ ref: 'stack' }, { ref: 'y' }];
  const loop = (peer: PythonPeer, fits: number): ReturnType<PythonPeer['call']> =>
    task === 'auto'
      ? peer.call('ridge_cv.fit_each', ...data, fits)
      : peer.call('rfda_numpy.fit_each', ...data, { ref: 'ridges' }, fits);
  try {
    for (const peer of processes) {
      await peer.send('stack', stack.data, [distinct, rows, cols]);
      await peer.send('y', y);
      await peer.send('ridges', ridges);
    }
    const { result: exact } = await loop(processes[0], distinct);
    const busyTimes: number[] = [];
    const batchOn =
      (lanes: number): Contender =>
      async () => {
        configure({ threads: lanes });
        const before = performance.eventLoopUtilization();
        const { seconds } = await timed(async () => {
          for await (const { id, model, error } of trainBatch(jobs)) {
            if (error) throw error;
            if (id === distinct - 1 && model.kind === 'rfda')
              requireAccurate('trainBatch', model.projection.data, exact);
          }
        });
        if (lanes === cores) busyTimes.push(performance.eventLoopUtilization(before).active / 1000);
        return seconds;
      };
    const times = await race({
      oneLane: batchOn(1),
      ours: batchOn(cores),
      async peer() {
        const shares = processes.map((peer) => loop(peer, Math.ceil(count / cores)));
        return Math.max(...(await Promise.all(shares)).map(({ seconds }) => seconds));
      },
    });
    return { ...times, busy: median(busyTimes), cores };
  } finally {
    configure({ threads });
    await Promise.all(processes.map((peer) => peer.close()));
  }
}
