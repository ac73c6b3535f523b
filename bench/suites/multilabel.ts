// Multi-label learning: against scikit-learn on bibtex, and sketched against exact on tall data.
import {
  exampleF1,
  fitMultiLabel,
  hammingLoss,
  type MultiLabelOptions,
  relativeError,
} from 'fisher-sketch';
import { cholesky, choleskySolve } from '../../dist/backend/algebra.js';
import { Backend } from '../../dist/backend/backend.js';
import { readLabelSets } from '../../dist/data/label-sets.js';
import { solveLeastSquares } from '../../dist/methods/multilabel/least-squares.js';
import { readMultiLabelOptions } from '../../dist/methods/multilabel/options.js';
import { chooseSketch, poseProblem } from '../../dist/methods/multilabel/row-sketch.js';
import { openCentredSet } from '../../dist/methods/multilabel/centred-set.js';
import { mulanFolder, readMulan, type Tagged, tallWorkload } from '../multilabel-data.js';
import { pythonWith, withPeer } from '../python.js';
import { hasSharedData } from '../real-data.js';
import type { BenchOptions, Suite, Table } from '../suite.js';
import { median, race, timed, timing } from '../timing.js';

const tallLambda = 1;

async function againstSklearn({ smoke, full }: BenchOptions): Promise<Table> {
  const name = smoke ? 'emotions' : 'bibtex';
  const { train, test } = await readMulan(mulanFolder, name);
  const tuned = await fitMultiLabel(train.X, train.Y);
  const { lambda, threshold, embedding } = tuned;
  const expected = await tuned.predict(test.X);
  const [X, Y] = [{ ref: 'X' }, { ref: 'Y' }];
  const { times, sparseFit } = await withPeer(async (peer) => {
    for (const [ref, m] of Object.entries({ X: train.X, Y: train.Y, test: test.X }))
      await peer.sendMatrix(ref, m);
    return {
      times: await race({
        fit: timing(() => fitMultiLabel(train.X, train.Y, { lambda, threshold })),
        predict: timing(() => tuned.predict(test.X)),
        async peerFit() {
          const { seconds, result } = await peer.call('multilabel_sklearn.fit', X, Y, lambda, true);
          if (!(relativeError({ ...embedding, data: result }, embedding) < 1e-6))
            throw new Error('scikit-learn finds another embedding');
          return seconds;
        },
        async peerPredict() {
          const { seconds, result } = await peer.call(
            'multilabel_sklearn.predict',
            { ref: 'test' },
            threshold,
          );
          // Equal training rows tie, and scikit-learn may pick another of them.
          if (hammingLoss(expected, { rows: test.Y.rows, cols: test.Y.cols, data: result }) > 1e-4)
            throw new Error('scikit-learn predicts other labels');
          return seconds;
        },
      }),
      sparseFit: full ? await peer.call('multilabel_sklearn.fit', X, Y, lambda, false) : undefined,
    };
  }, pythonWith('sklearn'));
  const row = (step: string, ours: number, theirs: number): Table['rows'][number] => ({
    step,
    'ours (ms)': 1000 * ours,
    'scikit-learn (ms)': 1000 * theirs,
    'speed-up': theirs / ours,
  });
  const steps = [
    row('fit', times.fit, times.peerFit),
    row('predict', times.predict, times.peerPredict),
  ];
  return {
    highlights: [
      {
        what: `Fitting and predicting ${name}, against scikit-learn`,
        column: 'speed-up',
        unit: '×',
        rows: steps,
      },
    ],
    title: `Multi-label on ${name}: λ ${lambda.toPrecision(3)}, threshold ${threshold}, Example-F1 ${exampleF1(test.Y, expected).toFixed(3)}`,
    rows: [
      ...steps,
      row('fit and predict', times.fit + times.predict, times.peerFit + times.peerPredict),
      ...(sparseFit ? [row('fit, where Ridge gets sparse X', times.fit, sparseFit.seconds)] : []),
      { step: 'fit, choosing λ and the threshold', 'ours (ms)': 1000 * tuned.report.seconds },
    ],
  };
}

/** V alone. The exact solver's own check would also embed every row, so that is left out of both. */
async function solveAlone({ X, Y }: Tagged, options: MultiLabelOptions): Promise<unknown> {
  const backend = new Backend();
  const set = await openCentredSet(backend, X, await backend.perform(readLabelSets(Y, 'Y')), true);
  const sketch = await chooseSketch(set, readMultiLabelOptions(options));
  const problem = await poseProblem(set, sketch);
  if (sketch) return solveLeastSquares(problem, tallLambda, 0);
  const factor = await cholesky(backend, await set.operator.columnGram(), { ridge: tallLambda });
  if (!factor) throw new Error('The Gram matrix is not positive definite');
  return choleskySolve(backend, factor, await set.operator.transposeTimes(problem.targets));
}

async function tall({ smoke }: BenchOptions): Promise<Table> {
  const [rows, cols, labels] = smoke ? [20_000, 20, 10] : [500_000, 500, 100];
  const data = await tallWorkload(rows, cols, labels);
  const once = async (
    sketch: MultiLabelOptions['sketch'],
  ): Promise<Record<'solve' | 'fit' | 'objective', number>> => {
    const options = { sketch, lambda: tallLambda, threshold: 0.5 };
    const { seconds, objective } = (await fitMultiLabel(data.X, data.Y, options)).report;
    return {
      solve: (await timed(() => solveAlone(data, options))).seconds,
      fit: seconds,
      objective,
    };
  };
  const runs: Record<'exact' | 'sketched', Awaited<ReturnType<typeof once>>>[] = [];
  while (runs.length < 3)
    runs.push({ exact: await once(false), sketched: await once({ kind: 'countsketch' }) });
  return {
    title: `Multi-label on ${rows}×${cols} with ${labels} labels, exact and with a count-sketch`,
    rows: (['solve', 'fit'] as const).map((step) => {
      const exact = median(runs.map((run) => run.exact[step]));
      const sketched = median(runs.map((run) => run.sketched[step]));
      return {
        step: step === 'solve' ? 'solve for V' : 'whole fit, which also embeds every row',
        'exact (s)': exact,
        'sketched (s)': sketched,
        'speed-up': exact / sketched,
        'objective above the exact (%)':
          100 * (runs[0].sketched.objective / runs[0].exact.objective - 1),
      };
    }),
  };
}

export const suite: Suite = {
  slow: true,
  async run(options) {
    const wanted = (name: string): boolean => name.includes(options.only ?? '');
    if (!hasSharedData) console.error('Skipping bibtex: the public data is missing.');
    return [
      ...(hasSharedData && wanted('bibtex') ? [await againstSklearn(options)] : []),
      ...(wanted('tall') ? [await tall(options)] : []),
    ];
  },
};
