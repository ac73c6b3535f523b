// Raw texts to labels, against scikit-learn: one large model, and a batch of small ones.
import { writeFileSync } from 'node:fs';
import { accuracy, backendInfo, configure, fitClassifier, trainBatch } from 'fisher-sketch';
import { mostProcesses } from './batch-race.js';
import type { Part } from './classifier-sets.js';
import type { TextTask } from './peers/natural.js';
import { PythonPeer, pythonWith, withPeer } from './python.js';
import { type Contender, race, timed } from './timing.js';

export interface Split {
  train: Part;
  test: Part;
}

type Rival = 'ours' | 'pieces' | 'words';
type Answer = () => Promise<{ seconds: number; result: ArrayLike<number> }>;

/** With numbers for labels. */
export function taskOf({ train, test }: Split): TextTask & { truth: number[] } {
  const classes = [...new Set(train.y)];
  const [labels, truth] = [train, test].map(({ y }) => y.map((label) => classes.indexOf(label)));
  return { train: train.X as string[], labels, test: test.X as string[], truth };
}

/** Each trains, and predicts the test texts. `path` is a file to pass them in. */
export async function raceOnTexts(
  split: Split,
  path: string,
): Promise<Record<'seconds' | 'shares', Record<Rival, number>>> {
  const task = taskOf(split);
  writeFileSync(path, JSON.stringify([task]));
  const shares = { ours: 0, pieces: 0, words: 0 };
  const scored =
    (rival: Rival, answer: Answer): Contender =>
    async () => {
      const { seconds, result } = await answer();
      shares[rival] = accuracy(task.truth, result);
      return seconds;
    };
  const seconds = await withPeer(async (peer) => {
    await peer.call('texts_sklearn.load', path);
    const ours = scored('ours', () =>
      timed(async () => (await fitClassifier(task.train, task.labels)).predict(task.test)),
    );
    const [pieces, words] = (['pieces', 'words'] as const).map((rival) =>
      scored(rival, () => peer.call('texts_sklearn.classify', rival === 'pieces')),
    );
    return race({ ours, pieces, words }, 3);
  }, pythonWith('sklearn'));
  return { seconds, shares };
}

/** Job k has `each` texts of each of `classes` classes. Both move on with k. */
export function smallJobs(
  { X, y }: Part,
  count: number,
  [classes, each]: [number, number],
): Pick<TextTask, 'train' | 'labels'>[] {
  const byClass = [...new Set(y)].map((label) => (X as string[]).filter((_, i) => y[i] === label));
  const ample = byClass.filter(({ length }) => length >= each);
  return Array.from({ length: count }, (_, k) => {
    const labels = Array.from({ length: classes * each }, (_, i) => i % classes);
    const train = labels.map((label, i) => {
      const own = ample[(k * classes + label) % ample.length];
      return own[(k * each + Math.floor(i / classes)) % own.length];
    });
    return { train, labels };
  });
}

/** The seconds for all jobs, with a Python process for each core. */
export async function raceSmallJobs(
  tasks: ReturnType<typeof smallJobs>,
  path: string,
): Promise<Record<Rival, number>> {
  writeFileSync(path, JSON.stringify(tasks));
  const jobs = tasks.map(({ train: X, labels: y }, id) => ({ id, task: 'auto' as const, X, y }));
  const { threads } = backendInfo();
  const cores = Math.min(threads, mostProcesses);
  const processes = Array.from({ length: cores }, () => new PythonPeer(pythonWith('sklearn'), 1));
  const inPython =
    (withPieces: boolean): Contender =>
    async () => {
      const shares = processes.map((peer, k) =>
        peer.call('texts_sklearn.fit_each', k, cores, withPieces),
      );
      return Math.max(...(await Promise.all(shares)).map(({ seconds }) => seconds));
    };
  const batch = async (): Promise<void> => {
    for await (const { error } of trainBatch(jobs)) if (error) throw error;
  };
  try {
    configure({ threads: cores });
    for (const peer of processes) await peer.call('texts_sklearn.load', path);
    return await race(
      {
        ours: async () => (await timed(batch)).seconds,
        pieces: inPython(true),
        words: inPython(false),
      },
      3,
    );
  } finally {
    configure({ threads });
    await Promise.all(processes.map((peer) => peer.close()));
  }
}
