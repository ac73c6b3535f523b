// The regressor's errors against scikit-learn's, its intervals, and its time against the classifier's.
import { type ClassifierInput, fitClassifier, fitRegressor } from 'fisher-sketch';
import type { DenseData } from '../../dist/core/matrix.js';
import { loadMail } from '../../examples/mail.js';
import { bySet } from '../outcomes.js';
import { type PythonPeer, pythonWith, withPeer } from '../python.js';
import { hasSharedData, realData } from '../real-data.js';
import type { Outcome, Row, Suite, Table } from '../suite.js';
import { geometricMean, mean, median, race, timing } from '../timing.js';
import { denseWorkload } from '../workloads.js';

type Measured = Record<'train' | 'test', { X: DenseData; y: number[] }>;

// By a computed path, so that the type checker stays out of the tests.
const sets = (await import(
  new URL('../../test/support/regression-sets.ts', import.meta.url).href
)) as {
  regressionSets: object;
  shuffledSplits(name: string, count: number): Promise<Measured[]>;
};

const shuffles = 5;
const slowPeers = ['tuned PLS', 'tuned SVR', 'random forest'];

/** One method on one shuffle. `error` is the RMSE over the standard deviation. */
interface Trial {
  method: string;
  error: number;
  seconds: number;
}

function relativeError(y: number[], predicted: Float64Array): number {
  const centre = mean(y);
  return Math.sqrt(
    mean(y.map((value, i) => (value - predicted[i]) ** 2)) /
      mean(y.map((value) => (value - centre) ** 2)),
  );
}

async function judge(
  peer: PythonPeer,
  { train, test }: Measured,
): Promise<{ trials: Trial[]; covered: number }> {
  await peer.sendMatrix('x', train.X);
  await peer.sendMatrix('new', test.X);
  await peer.send('y', Float64Array.from(train.y));
  const fitOfPeer = async (method: string, threads?: number): Promise<number> =>
    (await peer.call('regression_sklearn.fit', method, { ref: 'x' }, { ref: 'y' }, threads))
      .seconds;
  const lastFit = async (method: string, seconds: number): Promise<Trial> => {
    const { result } = await peer.call('regression_sklearn.predict', { ref: 'new' });
    return { method, error: relativeError(test.y, result), seconds };
  };
  const model = await fitRegressor(train.X, train.y);
  // The shuffles are the repeats.
  const { ours, allThreads, oneThread } = await race(
    {
      ours: timing(() => fitRegressor(train.X, train.y)),
      allThreads: () => fitOfPeer('RidgeCV'),
      oneThread: () => fitOfPeer('RidgeCV', 1),
    },
    1,
  );
  const trials = [
    {
      method: 'fitRegressor',
      error: relativeError(test.y, await model.predict(test.X)),
      seconds: ours,
    },
    await lastFit('RidgeCV', Math.min(allThreads, oneThread)),
  ];
  for (const method of slowPeers) trials.push(await lastFit(method, await fitOfPeer(method, 1)));
  const { lower, upper } = await model.predictInterval(test.X);
  const covered = mean(test.y.map((value, i) => Number(value >= lower[i] && value <= upper[i])));
  return { trials, covered };
}

/** Each method's geometric means. */
function pooled(judged: { trials: Trial[] }[]): Trial[] {
  return judged[0].trials.map(({ method }, k) => ({
    method,
    error: geometricMean(judged.map(({ trials }) => trials[k].error)),
    seconds: geometricMean(judged.map(({ trials }) => trials[k].seconds)),
  }));
}

async function errors(peer: PythonPeer): Promise<Table[]> {
  const [outcomes, all] = [[] as Outcome[], [] as Awaited<ReturnType<typeof judge>>[]];
  const about: Record<string, Row> = {};
  for (const set of Object.keys(sets.regressionSets)) {
    const splits = await sets.shuffledSplits(set, shuffles);
    const judged: typeof all = [];
    for (const split of splits) judged.push(await judge(peer, split));
    for (const { method, error, seconds } of pooled(judged))
      outcomes.push({ kind: 'measurements', set, method, accuracy: 1 - error ** 2, seconds });
    const { rows, cols } = splits[0].train.X;
    about[set] = {
      shape: `${rows}×${cols.toLocaleString('en-US')}`,
      'within our 90% interval': `${(100 * mean(judged.map(({ covered }) => covered))).toFixed(1)}%`,
    };
    all.push(...judged);
  }
  const rows = pooled(all).map(({ method, error }) => ({ method, 'geometric mean': error }));
  return [
    { title: 'Measurements', rows: bySet(outcomes, about), outcomes },
    { title: 'RMSE over the standard deviation', rows },
  ];
}

/** The classifier gets the easiest labels that the same targets give: whether each is above their median. */
async function againstClassifier(workload: string, X: ClassifierInput, y: number[]): Promise<Row> {
  const middle = median(y);
  const isTop = y.every((value) => value <= middle);
  const labels = y.map((value) => (isTop ? value === middle : value > middle));
  const { regressor, classifier } = await race(
    {
      regressor: timing(() => fitRegressor(X, y)),
      classifier: timing(() => fitClassifier(X, labels)),
    },
    7,
  );
  return {
    workload,
    'fitRegressor (ms)': 1000 * regressor,
    'fitClassifier (ms)': 1000 * classifier,
    ratio: regressor / classifier,
  };
}

/** A sum of the first columns, with noise from the others. */
async function generated(rows: number, cols: number): Promise<Row> {
  const { X } = await denseWorkload(rows, cols, 2);
  const y = Array.from({ length: rows }, (_, i) => {
    const first = Array.from(X.data.subarray(i * cols, i * cols + 20));
    return mean(first) + 0.1 * Math.sin(i * i);
  });
  return againstClassifier(
    `generated ${rows.toLocaleString('en-US')}×${cols.toLocaleString('en-US')}`,
    X,
    y,
  );
}

async function times(shapes: number[][], withPublic: boolean): Promise<Table> {
  const rows: Row[] = [];
  for (const name of withPublic ? Object.keys(sets.regressionSets) : []) {
    const [{ train }] = await sets.shuffledSplits(name, 1);
    rows.push(await againstClassifier(name, train.X, train.y));
  }
  for (const [count, cols] of shapes) rows.push(await generated(count, cols));
  if (withPublic) {
    const [{ X, y }, { texts, labels }] = [realData.reuters(), loadMail().train];
    rows.push(await againstClassifier('Reuters, sparse', X, Array.from(y)));
    rows.push(
      await againstClassifier(
        'Mail, as texts',
        texts,
        labels.map((label) => Number(label === labels[0])),
      ),
    );
  }
  const what = `\`fitRegressor\`'s time over \`fitClassifier\`'s, on ${rows.length} public and generated sets`;
  return {
    title: 'One fit, on the same X',
    rows,
    highlights: [{ what, column: 'ratio', unit: '×', atMost: 1 }],
  };
}

export const suite: Suite = {
  slow: true,
  async run({ smoke, only = '', shape }) {
    const withPublic = hasSharedData && !smoke && !shape;
    const usual = smoke
      ? [[30, 200]]
      : [
          [100, 5000],
          [300, 384],
          [2000, 100],
          [50_000, 200],
          [440, 138_672],
          [5000, 10_000],
        ];
    const tables: Table[] = [];
    if (withPublic && 'errors'.includes(only))
      tables.push(...(await withPeer(errors, pythonWith('sklearn'))));
    if ('times'.includes(only)) tables.push(await times(shape ? [shape] : usual, withPublic));
    return tables;
  },
};
