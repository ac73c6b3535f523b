// Raw texts to labels, against scikit-learn: one large model, and a batch of small ones.
import { writeFileSync } from 'node:fs';
import { backendInfo, configure, fitClassifier, trainBatch } from 'fisher-sketch';
import { mostProcesses } from './batch-race.js';
import type { Part, Split } from './classifier-sets.js';
import { type Scores, scoresOf } from './peer-classifiers.js';
import type { TextTask } from './peers/natural.js';
import { PythonPeer, pythonWith, withPeer } from './python.js';
import type { Outcome } from './suite.js';
import { type Contender, race, timed, timing } from './timing.js';

type Rival = 'ours' | 'pieces' | 'words';

// Their names in peers/texts_sklearn.py.
const [withPieces, withWords] = ['LinearSVC', 'LinearSVC on words'];

/** With numbers for labels. */
export function taskOf({ train, test }: Split): TextTask & { truth: number[] } {
  const classes = [...new Set(train.y)];
  const [labels, truth] = [train, test].map(({ y }) => y.map((label) => classes.indexOf(label)));
  return { train: train.X as string[], labels, test: test.X as string[], truth };
}

/** Each trains, and predicts the test texts. `path` is a file to pass them in. Ours is first, and then the closest peer. */
export async function raceOnTexts(
  set: string,
  split: Split,
  path: string,
  withSlowPeers: boolean,
): Promise<Outcome[]> {
  const task = taskOf(split);
  writeFileSync(path, JSON.stringify([task]));
  const scores = new Map<string, Scores>();
  const ours: Contender = async () => {
    const { seconds, result } = await timed(async () => {
      const model = await fitClassifier(task.train, task.labels);
      return { model, labels: await model.predict(task.test) };
    });
    if (!scores.has('fitClassifier')) {
      const { data } = await result.model.predictProba(task.test);
      scores.set('fitClassifier', scoresOf(task.truth, result.labels, data));
    }
    return seconds;
  };
  const times = await withPeer(async (peer) => {
    await peer.call('texts_sklearn.load', path);
    const theirs =
      (method: string): Contender =>
      async () => {
        const { seconds, result } = await peer.call('texts_sklearn.classify', method);
        if (!scores.has(method)) {
          const probabilities = await peer.call('texts_sklearn.probabilities');
          scores.set(method, scoresOf(task.truth, result, probabilities.result));
        }
        return seconds;
      };
    const seconds = await race<string>(
      { fitClassifier: ours, [withPieces]: theirs(withPieces), [withWords]: theirs(withWords) },
      3,
    );
    for (const method of withSlowPeers ? ['tuned LinearSVC', 'random forest'] : [])
      seconds[method] = await theirs(method)();
    return seconds;
  }, pythonWith('sklearn'));
  return [...scores].map(([method, scored]) => ({
    kind: 'texts',
    set,
    method,
    ...scored,
    seconds: times[method],
  }));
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
    (method: string): Contender =>
    async () => {
      const shares = processes.map((peer, k) =>
        peer.call('texts_sklearn.fit_each', k, cores, method),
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
        ours: timing(batch),
        pieces: inPython(withPieces),
        words: inPython(withWords),
      },
      3,
    );
  } finally {
    configure({ threads });
    await Promise.all(processes.map((peer) => peer.close()));
  }
}
