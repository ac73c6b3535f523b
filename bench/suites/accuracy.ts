// Accuracy, log-loss and time on the public tables and curves, against scikit-learn and MiniRocket.
import { type ClassifierModel, fitClassifier, fitRfda, type RfdaModel } from 'fisher-sketch';
import { classifierSets, freshSets, furtherSets } from '../classifier-sets.js';
import { bySet } from '../outcomes.js';
import {
  fitOfPeer,
  type NumberedSplit,
  numberedSplit,
  type Scores,
  scoresOf,
  scoresOfLastFit,
  sendSplit,
} from '../peer-classifiers.js';
import { foundPythonWith, PythonPeer, pythonWith } from '../python.js';
import { hasSharedData } from '../real-data.js';
import type { Outcome, Row, Suite, Table } from '../suite.js';
import { mean, race, timing } from '../timing.js';

// Spectra and series, by where they came from and not by what we take them for.
const curves = /-nir$|collagen|beef|GunPoint|OSULeaf|ecgfivedays|haptics|motestrain|smallkitchen/;
// sms has the suite "texts", and Reuters is too large for the peers.
const leftOut = ['sms', 'Reuters'];
const setsByUseInDesign = { yes: furtherSets, partly: classifierSets, no: freshSets };
const [basicSearch, ridge] = ['our basic search', 'RidgeClassifierCV'];

async function ourScores(
  model: ClassifierModel<number> | RfdaModel<number>,
  { test: { X, y } }: NumberedSplit,
): Promise<Scores> {
  return scoresOf(y, (await model.predict(X)).map(Number), (await model.predictProba(X)).data);
}

async function compare(
  set: string,
  split: NumberedSplit,
  sklearn: PythonPeer,
  aeon: PythonPeer | undefined,
): Promise<Outcome[]> {
  const { X, y, groups } = split.train;
  const kind = curves.test(set) ? 'curves' : 'tables';
  const outcomes: Outcome[] = [];
  const add = (method: string, scores: Scores, seconds: number): number =>
    outcomes.push({ kind, set, method, ...scores, seconds });
  const fit = (search: 'full' | 'basic'): Promise<ClassifierModel<number>> =>
    fitClassifier(X, y, { groups, search });
  await sendSplit(sklearn, split);
  const times = await race(
    {
      full: timing(() => fit('full')),
      basic: timing(() => fit('basic')),
      allThreads: () => fitOfPeer(sklearn, ridge),
      oneThread: () => fitOfPeer(sklearn, ridge, 1),
    },
    3,
  );
  add('fitClassifier', await ourScores(await fit('full'), split), times.full);
  add(basicSearch, await ourScores(await fit('basic'), split), times.basic);
  add(ridge, await scoresOfLastFit(sklearn, split), Math.min(times.allThreads, times.oneThread));
  for (const method of ['tuned SVC', 'random forest', 'LogisticRegressionCV']) {
    // Its small products take many times as long on several threads.
    const threads = method === 'LogisticRegressionCV' ? 1 : undefined;
    const seconds = await fitOfPeer(sklearn, method, threads);
    add(method, await scoresOfLastFit(sklearn, split), seconds);
  }
  if (aeon && kind === 'curves') {
    await sendSplit(aeon, split);
    // The first fit compiles it.
    await fitOfPeer(aeon, 'MiniRocket');
    const seconds = await fitOfPeer(aeon, 'MiniRocket');
    add('MiniRocket', await scoresOfLastFit(aeon, split), seconds);
  }
  return outcomes;
}

/** What tuning gains and costs. `fitRfda` takes no gaps. */
async function againstRfda(split: NumberedSplit, tuned: Outcome): Promise<Row[]> {
  if (Object.values(split).some(({ X }) => X.data.some(Number.isNaN))) return [];
  const fit = (): Promise<RfdaModel<number>> => fitRfda(split.train.X, split.train.y);
  const { plain } = await race({ plain: timing(fit) }, 3);
  const { accuracy, logLoss } = await ourScores(await fit(), split);
  return [
    {
      set: tuned.set,
      'time, in fits of fitRfda': tuned.seconds / plain,
      'points gained': 100 * (tuned.accuracy - accuracy),
      "fitRfda's log-loss": logLoss,
    },
  ];
}

function tablesOf(outcomes: Outcome[], about: Record<string, Row>, tuning: Row[]): Table[] {
  const ofKind = (kind: Outcome['kind']): Table => {
    const some = outcomes.filter((outcome) => outcome.kind === kind);
    const shown = some.filter(({ method }) => method !== basicSearch);
    return { title: 'Tables, and then curves', rows: bySet(shown, about), outcomes: some };
  };
  const meanOf = (column: string): Row[] => [
    { [column]: mean(tuning.map((row) => Number(row[column]))) },
  ];
  const [time, gain, loss] = ['time, in fits of fitRfda', 'points gained', "fitRfda's log-loss"];
  const highlights = [
    {
      what: `\`fitClassifier\`'s time over \`fitRfda\`'s, on the ${tuning.length} sets without gaps`,
      column: time,
      unit: '×',
    },
    {
      what: 'Its mean gain in accuracy on them',
      column: gain,
      unit: ' points',
      rows: meanOf(gain),
    },
    { what: "`fitRfda`'s mean log-loss on them", column: loss, unit: '', rows: meanOf(loss) },
  ];
  return [
    ofKind('tables'),
    ofKind('curves'),
    { title: 'fitClassifier against fitRfda, on those sets', rows: tuning, highlights },
  ];
}

export const suite: Suite = {
  slow: true,
  async run({ smoke, only = smoke ? 'cachexia' : '' }) {
    if (!hasSharedData) {
      console.error('The accuracy suite is skipped: the public data is missing.');
      return [];
    }
    const withAeon = foundPythonWith('aeon');
    if (!withAeon) console.error('MiniRocket is left out: no Python has aeon.');
    const sklearn = new PythonPeer(pythonWith('sklearn'));
    const aeon = withAeon ? new PythonPeer(withAeon) : undefined;
    const [outcomes, tuning] = [[] as Outcome[], [] as Row[]];
    const about: Record<string, Row> = {};
    try {
      for (const [designedOn, sets] of Object.entries(setsByUseInDesign))
        for (const [set, load] of Object.entries(sets)) {
          if (!set.includes(only) || leftOut.includes(set)) continue;
          const split = numberedSplit(await load());
          const { X, y } = split.train;
          const shape = `${X.rows}×${X.cols.toLocaleString('en-US')}, ${new Set(y).size}`;
          about[set] = { shape, 'designed on': designedOn };
          const ofSet = await compare(set, split, sklearn, aeon);
          outcomes.push(...ofSet);
          tuning.push(...(await againstRfda(split, ofSet[0])));
        }
    } finally {
      await Promise.all([sklearn.close(), aeon?.close()]);
    }
    return tablesOf(outcomes, about, tuning);
  },
};
