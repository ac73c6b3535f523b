// Accuracy, log-loss and time on the public sets, against scikit-learn.
import { accuracy, type DenseMatrix, fitClassifier, fitRfda, logLoss } from 'fisher-sketch';
import { classifierSets } from '../classifier-sets.js';
import { type Scored, scoreOfPeer } from '../peer-classifiers.js';
import { type PythonPeer, pythonWith, withPeer } from '../python.js';
import { hasSharedData } from '../real-data.js';
import type { Row, Suite, Table } from '../suite.js';
import { race, timed } from '../timing.js';

const peers = ['LogisticRegressionCV', 'SVC', 'random forest'];
// These have the suite "texts", or are too large for the peers.
const leftOut = ['sms', 'Reuters'];
const speedTargets: Partial<Record<string, number>> = { nakayama: 30, ORL: 30 };

async function scoreAll(peer: PythonPeer, name: string): Promise<Record<string, Scored>> {
  const { train, test } = await classifierSets[name]();
  if (Array.isArray(train.X) || Array.isArray(test.X)) throw new Error(`${name} holds texts.`);
  const [X, unseen] = [train.X, test.X];
  const classes = [...new Set(train.y)];
  const [y, truth] = [train, test].map((part) =>
    Int32Array.from(part.y, (label) => classes.indexOf(label)),
  );
  const score = (
    predicted: ArrayLike<number | string>,
    probabilities: DenseMatrix,
    seconds: number,
  ): Scored => ({
    accuracy: accuracy(truth, Array.from(predicted, Number)),
    loss: logLoss(truth, probabilities, [...classes.keys()]),
    seconds,
  });
  const model = await fitClassifier(X, y);
  const { ours } = await race({
    ours: async () => (await timed(() => fitClassifier(X, y))).seconds,
  });
  const scores: Record<string, Scored> = {
    fitClassifier: score(await model.predict(unseen), await model.predictProba(unseen), ours),
  };
  if (![X, unseen].some(({ data }) => data.some(Number.isNaN))) {
    const plain = await fitRfda(X, y);
    scores.fitRfda = score(
      await plain.predict(unseen),
      await plain.predictProba(unseen),
      plain.report.seconds,
    );
  }
  for (const method of peers) scores[method] = await scoreOfPeer(peer, method, { train, test });
  return scores;
}

function scoreTable(all: Map<string, Partial<Record<string, Scored>>>): Table {
  const methods = ['fitClassifier', 'fitRfda', ...peers];
  const cell = (scores: (Scored | undefined)[]): string => {
    const known = scores.filter((each) => each !== undefined);
    const mean = (figure: keyof Scored): number =>
      known.reduce((sum, each) => sum + each[figure], 0) / known.length;
    return known.length < scores.length
      ? '–'
      : `${(100 * mean('accuracy')).toFixed(1)}%, ${mean('loss').toFixed(2)}`;
  };
  const row = (set: string, among: Partial<Record<string, Scored>>[]): Row => ({
    set,
    ...Object.fromEntries(
      methods.map((method) => [method, cell(among.map((scores) => scores[method]))]),
    ),
  });
  const whole = [...all.values()].filter((scores) => scores.fitRfda);
  return {
    title: 'Accuracy and log-loss on held-out rows',
    rows: [
      ...[...all].map(([name, scores]) => row(name, [scores])),
      row('Mean', [...all.values()]),
      row('Mean of those without gaps', whole),
    ],
  };
}

export const suite: Suite = {
  slow: true,
  async run({ smoke, only = smoke ? 'cachexia' : '' }) {
    if (!hasSharedData) {
      console.error('The accuracy suite is skipped: the public data is missing.');
      return [];
    }
    const all = new Map<string, Record<string, Scored>>();
    await withPeer(async (peer) => {
      for (const name of Object.keys(classifierSets))
        if (name.includes(only) && !leftOut.includes(name))
          all.set(name, await scoreAll(peer, name));
    }, pythonWith('sklearn'));
    const times = [...all].map(([set, { fitClassifier: ours, LogisticRegressionCV: theirs }]) => ({
      set,
      'fitClassifier, ms': 1000 * ours.seconds,
      'LogisticRegressionCV, ms': 1000 * theirs.seconds,
      'speed-up': theirs.seconds / ours.seconds,
      target: speedTargets[set] ?? '',
    }));
    return [scoreTable(all), { title: 'Time to tune and fit, on the training rows', rows: times }];
  },
};
