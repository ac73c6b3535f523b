// The accuracy and the log-loss of scikit-learn's classifiers, on a split of a public set.
import { accuracy, logLoss } from 'fisher-sketch';
import type { Part } from './classifier-sets.js';
import type { PythonPeer } from './python.js';

export interface Scored {
  accuracy: number;
  loss: number;
  seconds: number;
}

/** `method` is a name that peers/classifier_sklearn.py knows. */
export async function scoreOfPeer(
  peer: PythonPeer,
  method: string,
  { train, test }: Record<'train' | 'test', Part>,
): Promise<Scored> {
  if (Array.isArray(train.X) || Array.isArray(test.X))
    throw new Error('These peers take no texts.');
  const classes = [...new Set(train.y)];
  const [y, truth] = [train, test].map((part) =>
    Int32Array.from(part.y, (label) => classes.indexOf(label)),
  );
  await peer.sendMatrix('X', train.X);
  await peer.sendMatrix('unseen', test.X);
  await peer.send('y', y);
  const { seconds } = await peer.call('classifier_sklearn.fit', method, { ref: 'X' }, { ref: 'y' });
  const ask = async (what: string): Promise<Float64Array> =>
    (await peer.call(`classifier_sklearn.${what}`, { ref: 'unseen' })).result;
  const probabilities = {
    rows: truth.length,
    cols: classes.length,
    data: await ask('probabilities'),
  };
  return {
    accuracy: accuracy(truth, await ask('predict')),
    loss: logLoss(truth, probabilities, [...classes.keys()]),
    seconds,
  };
}
