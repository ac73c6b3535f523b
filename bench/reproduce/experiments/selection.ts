// The feature selection paper's comparison: held-out error by method and number of features.
import { basename, join } from 'node:path';
import * as Plot from '@observablehq/plot';
import {
  fitLinearSvm,
  FisherSketchError,
  type Label,
  type MatrixLike,
  readDataset,
  selectFeatures,
  takeRows,
} from 'fisher-sketch';
import { trainingLabels } from '../../../dist/core/encode-labels.js';
import { finish } from '../../../dist/core/steps.js';
import { stratifiedFolds } from '../../../dist/evaluation/splits.js';
import { selectionMethods } from '../../../dist/methods/selection/selection.js';
import { saveFigure } from '../../plot.js';
import { hasSharedData } from '../../real-data.js';
import type { Row } from '../../suite.js';
import { allTexts } from '../../text-tasks.js';
import { Curves } from '../curves.js';
import type { Experiment } from '../experiment.js';

const papersMethods = selectionMethods.filter((method) => method !== 'discriminant');

interface Labelled {
  X: MatrixLike;
  y: Label[];
}

type Results = Record<'errors' | 'chosen' | 'baseline', Curves>;

// At C = 1 the 1-norm SVM keeps next to nothing of rows of length 1.
const oneNormCost = 100;
// Below the number of support vectors in every task, or it would be plain BSS.
const sketchRank = 64;

async function loadTasks(path: string | undefined): Promise<[string, Labelled][]> {
  if (path === undefined) {
    if (!hasSharedData) throw new Error('The public data is missing. Name a file with --data.');
    return ['dexter', 'techtc03', 'techtc09', 'techtc10'].map((name) => [name, allTexts(name)]);
  }
  const { X, y } = await readDataset(path);
  if (!y) throw new Error(`${path} has no labels.`);
  return [[basename(path), { X, y }]];
}

async function percentWrong(train: Labelled, test: Labelled): Promise<number> {
  const model = await fitLinearSvm(train.X, train.y, { bias: false });
  return 100 * (1 - (await model.score(test.X, test.y)));
}

/** The selection sees only the fold's training rows. */
async function measureFold(
  [train, test]: Labelled[],
  counts: number[],
  seed: number,
  { errors, chosen, baseline }: Results,
): Promise<void> {
  for (const method of papersMethods) {
    for (const count of counts) {
      const C = method === 'lpsvm' ? oneNormCost : 1;
      const rank = method === 'approximate-bss' ? sketchRank : undefined;
      const options = { method, count, C, rank, bias: false, seed };
      const selection = await selectFeatures(train.X, train.y, options).catch((error: unknown) => {
        if (!(error instanceof FisherSketchError) || error.code !== 'INVALID_ARGUMENT') throw error;
        console.error(`Left out ${method} at ${count} features: ${error.message}`);
      });
      if (!selection) continue;
      const reduce = async ({ X, y }: Labelled): Promise<Labelled> => ({
        X: await selection.transform(X),
        y,
      });
      errors.add(method, count, await percentWrong(await reduce(train), await reduce(test)));
      chosen.add(method, count, selection.indices.length);
    }
  }
  const withAll = await percentWrong(train, test);
  for (const count of counts) baseline.add('all features', count, withAll);
}

function tableOf({ errors, chosen, baseline }: Results): Row[] {
  const rows = new Map<string, Row>();
  for (const { series, x, mean, high } of [...errors.points(), ...baseline.points()]) {
    const cell = `${mean.toFixed(1)} ± ${(high - mean).toFixed(1)}`;
    rows.set(series, { ...(rows.get(series) ?? { method: series }), [`r = ${x}`]: cell });
  }
  const most = new Map(chosen.points().map(({ series, mean }) => [series, mean.toFixed(0)]));
  return [...rows].map(([series, row]) => ({
    ...row,
    'features at the largest r': most.get(series) ?? 'all',
  }));
}

export const experiment: Experiment = {
  async run({ data, smoke, trials: repeats = 1, out }) {
    const [counts, folds] = smoke ? [[200], 2] : [[300, 400, 500], 5];
    const tasks = (await loadTasks(data)).slice(smoke ? -1 : 0);
    const results = [];
    for (const [name, { X, y }] of tasks) {
      const curves = {
        errors: new Curves('linear'),
        chosen: new Curves('linear'),
        baseline: new Curves('linear'),
      };
      const labels = finish(trainingLabels(y, y.length));
      const tests = finish(stratifiedFolds(labels, { folds, repeats, seed: 0 }));
      for (const [fold, test] of tests.entries()) {
        console.error(`${name}: fold ${fold + 1} of ${tests.length}`);
        const train = [...y.keys()].filter((i) => !test.includes(i));
        const parts = [train, test].map((rows) => ({
          X: takeRows(X, rows),
          y: rows.map((i) => y[i]),
        }));
        await measureFold(parts, counts, fold, curves);
      }
      results.push({ name, ...curves });
    }
    saveFigure(join(out, 'selection.svg'), {
      series: papersMethods,
      columns: 2,
      panels: results.map(({ name, errors, baseline }) => {
        const panel = errors.panel(
          `${name} (dashed: all features)`,
          { label: 'Features asked for', ticks: counts, inset: 16 },
          { label: 'Held-out error, %', zero: true },
        );
        const rule = Plot.ruleY([baseline.points()[0].mean], { strokeDasharray: '4 3' });
        return { ...panel, marks: [rule, ...(panel.marks ?? [])] };
      }),
    });
    return results.map(({ name, ...curves }) => ({
      title: `${name}: held-out error in %, with its standard error over ${folds * repeats} folds`,
      rows: tableOf(curves),
    }));
  },
};
