// 'auto' against every route that it could have taken, on a grid of problems.
import { Backend } from '../../dist/backend/backend.js';
import { encodeLabels } from '../../dist/core/encode-labels.js';
import { openOperator } from '../../dist/operator/open.js';
import { defaultLambda } from '../../dist/ridge/default-lambda.js';
import { foreseeLambda } from '../../dist/methods/rfda/lambda.js';
import { classTargets } from '../../dist/ridge/class-targets.js';
import {
  candidateRoutes,
  type CostedRoute,
  planRoutes,
  type Route,
} from '../../dist/solve/planner.js';
import { type RidgeOptions, type RidgeResult, solveAlong } from '../../dist/solve/ridge.js';
import { requireAccurate } from '../contenders.js';
import type { Row, Suite } from '../suite.js';
import { timed } from '../timing.js';
import { denseWorkload, sparseWorkload } from '../workloads.js';

const spectra = { flat: { decay: 3, noise: 3 }, usual: {}, steep: { decay: 1.5, noise: 0.01 } };

/** Rows, columns, classes, the kind of data, and λ as a multiple of the default. */
type Problem = [number, number, number, keyof typeof spectra | 'sparse', number];

const grid: Problem[] = [
  [50, 5, 2, 'usual', 1],
  [50, 5000, 10, 'steep', 1e-4],
  [50, 50_000, 2, 'flat', 1],
  [200, 2000, 100, 'usual', 100],
  [200, 20_000, 2, 'steep', 1],
  [200, 200_000, 10, 'usual', 1e-4],
  [500, 500, 10, 'flat', 1],
  [500, 50_000, 100, 'flat', 1],
  [500, 50_000, 2, 'steep', 1e-4],
  [500, 200_000, 2, 'usual', 100],
  [1000, 100, 100, 'steep', 1],
  [1000, 3000, 10, 'usual', 1e-4],
  [1000, 100_000, 2, 'flat', 1],
  [1000, 30_000, 30, 'steep', 1],
  [2000, 20_000, 100, 'usual', 1],
  [2000, 60_000, 2, 'steep', 100],
  [2000, 60_000, 10, 'steep', 1e-4],
  [5000, 500, 10, 'usual', 1],
  [5000, 5000, 2, 'flat', 100],
  [5000, 25_000, 10, 'usual', 1],
  [50, 50_000, 2, 'sparse', 1],
  [500, 500_000, 10, 'sparse', 1e-4],
  [2000, 200, 2, 'sparse', 1],
  [2000, 20_000, 100, 'sparse', 1],
  [2000, 200_000, 2, 'sparse', 100],
  [5000, 5000, 10, 'sparse', 1e-2],
  [5000, 50_000, 2, 'sparse', 1],
  [5000, 1_000_000, 30, 'sparse', 1],
];

function nameOf(route: Route): string {
  const size = 'size' in route && route.preconditioner !== 'rough-gram' ? ` ${route.size}` : '';
  return `${route.preconditioner ?? 'exact'}${size}${'bits' in route && route.bits === 8 ? ', 8 bits' : ''}`;
}

async function measure([rows, cols, classes, kind, factor]: Problem): Promise<Row> {
  const { X, y } =
    kind === 'sparse'
      ? sparseWorkload(rows, cols, classes)
      : await denseWorkload(rows, cols, classes, spectra[kind]);
  const backend = new Backend();
  const targets = backend.performSync(classTargets(backend.performSync(encodeLabels([...y]))));
  const open = (): ReturnType<typeof openOperator> =>
    openOperator(backend, X, { center: true, standardize: false });
  const lambda = factor * defaultLambda(await (await open()).statistics());
  const options: RidgeOptions = {
    solver: 'auto',
    tolerance: 1e-6,
    seed: 0,
    expectedLambda: await foreseeLambda(await open(), factor === 1 ? {} : { lambda }),
    lambda: () => lambda,
  };
  const solve = async (routes: CostedRoute[], more = {}): Promise<RidgeResult> =>
    solveAlong(routes, await open(), targets, { ...options, ...more });
  const candidates = candidateRoutes(await open(), classes, options);
  const exact = await solve(
    candidates.filter(({ route }) => route.solver === 'exact'),
    { tolerance: 1e-8 },
  );

  const best = async (routes: CostedRoute[]): Promise<number> => {
    const times: number[] = [];
    while (times.length < 2 || (times.length < 9 && times.length * times[0] < 0.5)) {
      const { seconds, result } = await timed(() => solve(routes));
      requireAccurate(
        nameOf(routes[0].route),
        result.solution.weights.data,
        exact.solution.weights.data,
      );
      times.push(seconds);
    }
    return Math.min(...times);
  };
  const planned = planRoutes(await open(), classes, options);
  const auto = await best(planned);
  const rivals = [{ name: 'the same', seconds: auto }];
  // A route that is expected to take two and a half times what 'auto' really took has no chance.
  for (const rival of candidates.filter(
    ({ route, cost }) => cost.seconds < 2.5 * auto && nameOf(route) !== nameOf(planned[0].route),
  )) {
    rivals.push({ name: nameOf(rival.route), seconds: await best([rival, ...planned.slice(1)]) });
  }
  const [winner] = rivals.sort((a, b) => a.seconds - b.seconds);
  return {
    problem: `${rows}×${cols}, ${classes} classes, ${kind}, λ×${factor}`,
    chosen: nameOf(planned[0].route),
    'auto (ms)': 1000 * auto,
    best: winner.name,
    ratio: auto / winner.seconds,
  };
}

export const suite: Suite = {
  internal: true,
  async run({ only = '' }) {
    const rows: Row[] = [];
    for (const problem of grid.filter((each) => each.join().includes(only)))
      rows.push(await measure(problem));
    return [{ title: "The planner's choice against the best route", rows }];
  },
};
