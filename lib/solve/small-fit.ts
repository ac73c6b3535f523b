// Wide data with few rows is solved by one fused kernel.
import { mostSmallSolves, smallFit } from '../backend/kernels/small-fit.js';
import { fitsInMemory } from '../backend/memory.js';
import { type Matrix, zeros } from '../core/matrix.js';
import { type DataOperator, isWide } from '../operator/operator.js';
import { emptyMoments } from '../operator/statistics.js';
import { defaultRidgeShare } from '../ridge/default-lambda.js';
import { planRoutes, type RouteRequest } from './planner.js';
import { gramError, type RidgeProblem, type RidgeSolution } from './problem.js';

// The Gram matrix of so many rows still fits in a core's share of the cache.
const mostRows = 640;
// Up to here no sketch can beat it, and planning would cost a tenth of the fit.
const mostRowsUnplanned = 256;
// The packed panels of one thread, and the kernel's other scratch memory.
const bytesPerRow = 16_384;
// A looser tolerance asks for no speed that this kernel could give.
const loosestTolerance = 4e-3;

/** Whether integers save more on the Gram matrix than the sweep costs that must then check it. */
function roughPays({ backend, rows, storage }: DataOperator, sides: number): boolean {
  const { quickGramBits, rates } = backend.info();
  if (!quickGramBits.includes(16) || (storage.kind === 'dense' && storage.hasWholeGram))
    return false;
  const saved = (rows / 2) * (1 / rates.gram - 1 / rates.roughGram);
  // Reading X costs a sweep about as much as three sides do.
  return saved > (2.4 * Math.max(3, sides)) / rates.thin;
}

function suits(operator: DataOperator, sides: number, request: RouteRequest): boolean {
  const { rows, cols, centered, backend } = operator;
  const { solver, sketch } = request;
  if (!centered || !isWide(operator) || rows > mostRows || sides === 0) return false;
  if (solver !== 'exact' && (solver !== 'auto' || sketch)) return false;
  const working = bytesPerRow * rows * backend.info().threads;
  if (!fitsInMemory(working + 8 * (4 * rows * rows + cols * (sides + 2)))) return false;
  if (rows <= mostRowsUnplanned) return true;
  const [{ route }] = planRoutes(operator, sides, request);
  return (
    route.solver === 'exact' ||
    (route.preconditioner === 'rough-gram' && 'bits' in route && route.bits === 16)
  );
}

/** Undefined if the problem is not small, or needs more care than the kernel takes. */
export async function solveIfSmall(
  operator: DataOperator,
  targets: Matrix,
  request: RouteRequest,
  pose: () => Promise<RidgeProblem>,
): Promise<RidgeSolution | undefined> {
  const { backend, rows, cols, storage } = operator;
  const { expectedLambda, tolerance, solver } = request;
  const sides = targets.cols;
  const whole = storage.kind === 'dense' ? storage.whole : undefined;
  if (!whole || !suits(operator, sides, request)) return undefined;
  const known = expectedLambda !== undefined && whole.awaitsMoments() ? undefined : await pose();
  const moments = emptyMoments(cols);
  const summary = new Float64Array(1 + mostSmallSolves);
  const [weights, fitted, weightGram] = [
    zeros(cols, sides),
    zeros(rows, sides),
    zeros(sides, sides),
  ];
  backend.progress.enter('gram', 0.95);
  const solves = await backend.run(smallFit, {
    x: whole.x,
    scale: known?.statistics.scale,
    targets,
    nullVector: request.nullVector,
    lambda: known?.lambda ?? (typeof expectedLambda === 'number' ? expectedLambda : 0),
    ridgeShare: defaultRidgeShare,
    allowedError: Math.min(tolerance, loosestTolerance) / 2,
    rough: solver === 'auto' && roughPays(operator, sides),
    means: moments.means,
    variances: moments.variances,
    weights,
    fitted,
    weightGram,
    summary,
  });
  await whole.statisticsFrom(moments);
  const problem = await pose();
  // The λ that the caller expected need not be the one that it then chooses.
  if (solves === 0 || !(Math.abs(summary[0] / problem.lambda - 1) < 1e-13)) return undefined;
  const errorEstimates: number[] = [];
  for (let k = 1; k <= solves; k++) errorEstimates.push(summary[k]);
  // Each solve from a rough matrix multiplies the error by about the first one's.
  const rounding = Math.max(gramError(problem), errorEstimates[0] ** solves);
  return { weights, fitted, weightGram, outcome: 'converged', errorEstimates, rounding };
}
