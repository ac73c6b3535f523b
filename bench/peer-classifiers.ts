// scikit-learn's classifiers, on a split of a public set.
import { accuracy, logLoss } from 'fisher-sketch';
import type { Part, Split } from './classifier-sets.js';
import type { PythonPeer } from './python.js';
import type { Workload } from './workloads.js';

export interface Scores {
  accuracy: number;
  logLoss: number;
}

/** With the classes numbered from 0, as the peers' columns are. */
export type NumberedSplit = Record<keyof Split, Workload & Pick<Part, 'groups'>>;

export function numberedSplit({ train, test }: Split): NumberedSplit {
  const classes = [...new Set(train.y)];
  const numbered = ({ X, y, groups }: Part): NumberedSplit['train'] => {
    if (Array.isArray(X)) throw new Error('These peers take no texts.');
    return { X, y: Int32Array.from(y, (label) => classes.indexOf(label)), groups };
  };
  return { train: numbered(train), test: numbered(test) };
}

/** `probabilities` has a row for each label of `truth`, and a column for each class in order. */
export function scoresOf(
  truth: ArrayLike<number>,
  predicted: ArrayLike<number>,
  probabilities: Float64Array,
): Scores {
  const cols = probabilities.length / truth.length;
  const matrix = { rows: truth.length, cols, data: probabilities };
  return {
    accuracy: accuracy(truth, predicted),
    logLoss: logLoss(truth, matrix, [...Array(cols).keys()]),
  };
}

export async function sendSplit(peer: PythonPeer, { train, test }: NumberedSplit): Promise<void> {
  const { groups } = train;
  await peer.sendMatrix('X', train.X);
  await peer.sendMatrix('unseen', test.X);
  await peer.send('y', train.y);
  await peer.send(
    'groups',
    train.y.map((_, i) => groups?.indexOf(groups[i]) ?? i),
  );
  await peer.call('classifier_sklearn.load', ...['X', 'y', 'groups'].map((ref) => ({ ref })));
}

/** The seconds of one fit to the split that was sent. `method` is a name in peers/classifier_sklearn.py. */
export async function fitOfPeer(
  peer: PythonPeer,
  method: string,
  threads?: number,
): Promise<number> {
  return (await peer.call('classifier_sklearn.fit', method, threads)).seconds;
}

export async function scoresOfLastFit(peer: PythonPeer, { test }: NumberedSplit): Promise<Scores> {
  const ask = async (what: string): Promise<Float64Array> =>
    (await peer.call(`classifier_sklearn.${what}`, { ref: 'unseen' })).result;
  return scoresOf(test.y, await ask('predict'), await ask('probabilities'));
}
