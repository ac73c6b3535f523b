// The regressor's errors against PLS and RidgeCV, its intervals, and its time against the classifier's.
import { type ClassifierInput, fitClassifier, fitRegressor } from 'fisher-sketch';
import type { DenseData } from '../../dist/core/matrix.js';
import { loadMail } from '../../examples/mail.js';
import { type PythonPeer, pythonWith, withPeer } from '../python.js';
import { hasSharedData, realData } from '../real-data.js';
import type { Row, Suite, Table } from '../suite.js';
import { median, race, timed } from '../timing.js';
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
const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;
const geometricMean = (values: readonly number[]): number => Math.exp(mean(values.map(Math.log)));

function relativeError(y: number[], predicted: Float64Array): number {
  const centre = mean(y);
  return Math.sqrt(
    mean(y.map((value, i) => (value - predicted[i]) ** 2)) /
      mean(y.map((value) => (value - centre) ** 2)),
  );
}

async function judge(peer: PythonPeer, { train, test }: Measured): Promise<number[]> {
  const model = await fitRegressor(train.X, train.y);
  const { lower, upper } = await model.predictInterval(test.X);
  await peer.sendMatrix('x', train.X);
  await peer.sendMatrix('new', test.X);
  await peer.send('y', Float64Array.from(train.y));
  const predictions: Float64Array[] = [await model.predict(test.X)];
  for (const name of ['pls', 'ridge']) {
    const data = ['x', 'y', 'new'].map((ref) => ({ ref }));
    predictions.push((await peer.call(`regression_sklearn.${name}`, ...data)).result);
  }
  const covered = mean(test.y.map((value, i) => Number(value >= lower[i] && value <= upper[i])));
  return [...predictions.map((predicted) => relativeError(test.y, predicted)), covered];
}

function summary(set: string, judged: number[][]): Row {
  const [ours, pls, ridge, covered] = judged[0].map((_, k) => judged.map((each) => each[k]));
  return {
    set,
    fitRegressor: geometricMean(ours),
    PLS: geometricMean(pls),
    RidgeCV: geometricMean(ridge),
    'within the 90% interval': `${(100 * mean(covered)).toFixed(1)}%`,
  };
}

async function errors(peer: PythonPeer): Promise<Table> {
  const [rows, all] = [[] as Row[], [] as number[][]];
  for (const name of Object.keys(sets.regressionSets)) {
    const judged: number[][] = [];
    for (const split of await sets.shuffledSplits(name, shuffles))
      judged.push(await judge(peer, split));
    rows.push(summary(name, judged));
    all.push(...judged);
  }
  return { title: 'RMSE over the standard deviation', rows: [...rows, summary('All', all)] };
}

/** The classifier gets the easiest labels that the same targets give: whether each is above their median. */
async function againstClassifier(workload: string, X: ClassifierInput, y: number[]): Promise<Row> {
  const middle = median(y);
  const isTop = y.every((value) => value <= middle);
  const labels = y.map((value) => (isTop ? value === middle : value > middle));
  const { regressor, classifier } = await race(
    {
      regressor: async () => (await timed(() => fitRegressor(X, y))).seconds,
      classifier: async () => (await timed(() => fitClassifier(X, labels))).seconds,
    },
    7,
  );
  return {
    workload,
    'fitRegressor (ms)': 1000 * regressor,
    'fitClassifier (ms)': 1000 * classifier,
    'ratio (at most 1)': regressor / classifier,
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
  return { title: 'One fit, on the same X', rows };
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
      tables.push(await withPeer(errors, pythonWith('sklearn')));
    if ('times'.includes(only)) tables.push(await times(shape ? [shape] : usual, withPublic));
    return tables;
  },
};
