import { FisherSketchError, notConverged } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import { streams } from '../core/random.js';
import { type DataOperator, isWide } from '../operator/operator.js';
import type { ColumnStatistics } from '../operator/statistics.js';
import { ColumnPath } from '../ridge/column-path.js';
import { withRowPath } from '../ridge/open-path.js';
import type { SketchKind } from '../sketch/spec.js';
import { blockPcg } from './block-cg.js';
import { solveByColumnGram, solveByRowGram } from './exact.js';
import type { CostedRoute, RoughColumnsRoute, Route, RouteRequest, SolverName } from './planner.js';
import { planRoutes } from './planner.js';
import type { Preconditioner } from './preconditioners.js';
import { factorApproximateGram, sketchPreconditioner } from './preconditioners.js';
import { type RidgeProblem, type RidgeSolution, roundingNoise, type Stopping } from './problem.js';
import { richardson } from './richardson.js';
import { refineFromRoughColumns, roughColumnsSuffice } from './rough-columns.js';
import { solveIfSmall } from './small-fit.js';
import { woodburyPreconditioner } from './woodbury.js';

export interface RidgeOptions extends RouteRequest {
  /** λ may depend on the statistics, which the first pass gathers along with its Gram matrix. */
  lambda: number | ((statistics: ColumnStatistics) => number | Promise<number>);
  resample?: boolean;
  maxIterations?: number;
  iterations?: number;
  onStep?: Stopping['onStep'];
}

/** How a ridge problem was solved. */
export interface SolverReport {
  /** The solver that gave the answer. */
  solver: 'exact' | 'pcg' | 'iterative';
  /** Null for `'exact'`. Later versions may add values. */
  preconditioner: 'sketch' | 'gram' | 'rough-gram' | 'folded-sketch' | 'woodbury' | null;
  sketch: { kind: SketchKind; size: number } | null;
  /** Steps taken. For `'exact'`, the refinements after the first solve. */
  iterations: number;
  converged: boolean;
  /** The estimated relative error of G after each step. */
  errorEstimates: number[];
}

export interface RidgeResult {
  problem: RidgeProblem;
  solution: RidgeSolution;
  report: SolverReport;
}

type Pose = () => Promise<RidgeProblem>;

const defaultMaxIterations = 1000;

/** Builds the preconditioner, in the order that lets its pass gather the statistics. */
async function precondition(
  operator: DataOperator,
  pose: Pose,
  route: Exclude<Route, { solver: 'exact' } | RoughColumnsRoute>,
  seed: number,
): Promise<Preconditioner> {
  if (route.preconditioner === 'sketch') return sketchPreconditioner(await pose(), route.sketch);
  if (route.preconditioner === 'gram') {
    const gram = await operator.rowGram();
    return factorApproximateGram(await pose(), gram);
  }
  if (route.preconditioner === 'woodbury')
    return woodburyPreconditioner(await pose(), route.storage, route.size);
  const { size, bits, storage } = route;
  const gram = await storage.roughRowGram({
    size,
    bits,
    signs: { seed, stream: streams.fold, draw: 0 },
  });
  return factorApproximateGram(await pose(), gram, roundingNoise[bits] / operator.rows);
}

async function follow(
  operator: DataOperator,
  pose: Pose,
  { route, cost }: CostedRoute,
  options: RidgeOptions,
  stopping: Stopping,
): Promise<RidgeSolution> {
  const { progress } = operator.backend;
  if (route.solver === 'exact') {
    progress.enter('gram', cost.setUpShare);
    const { tolerance } = options;
    if (isWide(operator))
      return withRowPath(operator, async (path) => {
        const problem = await pose();
        return progress.within(1, () => solveByRowGram(problem, path, tolerance));
      });
    const path = new ColumnPath(operator, await operator.columnGram());
    const problem = await pose();
    return progress.within(1, () => solveByColumnGram(problem, path, tolerance));
  }
  progress.enter('preconditioner', cost.setUpShare);
  if ('roughColumnGram' in route) {
    const gram = await route.roughColumnGram();
    return progress.within(1, async () => refineFromRoughColumns(await pose(), gram, stopping));
  }
  const preconditioner = await precondition(operator, pose, route, options.seed);
  const problem = await pose();
  if (route.solver === 'pcg')
    return progress.within(1, () => blockPcg(problem, preconditioner, stopping));
  const redraw =
    options.resample && route.preconditioner === 'sketch'
      ? (draw: number) => sketchPreconditioner(problem, { ...route.sketch, draw })
      : undefined;
  return progress.within(1, () => richardson(problem, preconditioner, stopping, { redraw }));
}

function reportOn(route: Route, { outcome, errorEstimates }: RidgeSolution): SolverReport {
  let sketch: SolverReport['sketch'] = null;
  if (route.preconditioner === 'sketch')
    sketch = { kind: route.sketch.kind, size: route.sketch.size };
  if (route.preconditioner === 'folded-sketch') sketch = { kind: 'countsketch', size: route.size };
  const { solver, preconditioner } = route;
  const iterations = errorEstimates.length - Number(solver === 'exact');
  const converged = outcome === 'converged';
  return { solver, preconditioner, sketch, iterations, converged, errorEstimates };
}

function failure(
  route: Route,
  { outcome, errorEstimates }: RidgeSolution,
  stopping: Stopping,
  asked: SolverName,
): FisherSketchError {
  const steps = errorEstimates.length;
  if (outcome === 'diverged' && route.solver === 'iterative') {
    return new FisherSketchError(
      'DIVERGED',
      `The iterative solver's error was growing at step ${steps}: its sketch is too small for this data. Use a larger sketch.size, resample: true, or solver: 'pcg', which converges with any sketch.`,
    );
  }
  // 'auto' ends on an iterative route only where the exact one does not fit in memory.
  const otherRoute = (name: SolverName): string =>
    asked === 'auto' ? ', or raise memoryLimit for the exact solver' : `, or use solver: '${name}'`;
  const remedy =
    route.solver !== 'exact' && steps === stopping.maxSteps
      ? `Raise maxIterations${route.preconditioner === 'sketch' ? ' or sketch.size' : ''}${otherRoute('auto')}.`
      : `Rounding allows no better: raise tolerance or lambda, or bring the columns to one scale${route.solver === 'exact' ? '' : otherRoute('exact')}.`;
  return notConverged(
    `The ${route.solver} solver's error was about ${errorEstimates[steps - 1].toPrecision(2)} after ${steps} steps, and the tolerance is ${stopping.tolerance}. ${remedy}`,
  );
}

/** The problem is posed once, and only when it is needed, since its λ may wait for a pass. */
function problemOnDemand(
  operator: DataOperator,
  targets: Matrix,
  { lambda: given }: RidgeOptions,
): Pose {
  let posed: RidgeProblem | undefined;
  return async () => {
    const statistics = await operator.statistics();
    const lambda = posed?.lambda ?? (typeof given === 'number' ? given : await given(statistics));
    return (posed ??= { operator, statistics, targets, lambda });
  };
}

/** Tries the routes in order until one meets the tolerance. */
export async function solveAlong(
  routes: readonly CostedRoute[],
  operator: DataOperator,
  targets: Matrix,
  options: RidgeOptions,
  pose = problemOnDemand(operator, targets, options),
): Promise<RidgeResult> {
  const { tolerance, iterations, onStep } = options;
  for (let index = 0; ; index++) {
    const { route, cost } = routes[index];
    const next = routes.at(index + 1);
    if (next && 'roughColumnGram' in route && !roughColumnsSuffice(await pose())) continue;
    // A route has stalled once its remaining steps would cost more than all of the next one.
    const patience = next ? Math.max(4, next.cost.seconds / cost.stepSeconds) : Infinity;
    const maxSteps =
      iterations ??
      Math.min(options.maxIterations ?? defaultMaxIterations, Math.ceil(3 * patience));
    const stopping = { tolerance, maxSteps, patience, exhaust: iterations !== undefined, onStep };
    const solution = await operator.backend.progress.within(next ? 0.95 : 1, () =>
      follow(operator, pose, routes[index], options, stopping),
    );
    if (
      solution.outcome === 'converged' ||
      (stopping.exhaust && solution.outcome === 'unfinished' && route.solver !== 'exact')
    ) {
      return { problem: await pose(), solution, report: reportOn(route, solution) };
    }
    if (!next) throw failure(route, solution, stopping, options.solver);
  }
}

/** Finds G = Aᵀ(AAᵀ + λI)⁻¹Ω to the tolerance, or throws. If A is centred, Ω must be too. */
export async function solveRidge(
  operator: DataOperator,
  targets: Matrix,
  options: RidgeOptions,
): Promise<RidgeResult> {
  // Fits that start together move in step. Without an `await` between, each sees the others' time.
  const pause = operator.backend.breathe();
  if (pause) await pause;
  const request =
    typeof options.lambda === 'number' ? { ...options, expectedLambda: options.lambda } : options;
  const pose = problemOnDemand(operator, targets, options);
  const solution = await solveIfSmall(operator, targets, request, pose);
  if (solution) return { problem: await pose(), solution, report: reportOnSmall(solution) };
  return solveAlong(planRoutes(operator, targets.cols, request), operator, targets, options, pose);
}

function reportOnSmall({ errorEstimates }: RidgeSolution): SolverReport {
  const iterations = errorEstimates.length;
  if (iterations === 1) return directReport(errorEstimates);
  const [solver, preconditioner] = ['iterative', 'rough-gram'] as const;
  return { solver, preconditioner, sketch: null, iterations, converged: true, errorEstimates };
}

/** The report of a solve that took no steps. */
export function directReport(errorEstimates: number[]): SolverReport {
  const steps = { iterations: 0, converged: true, errorEstimates };
  return { solver: 'exact', preconditioner: null, sketch: null, ...steps };
}
