import type { GramBits } from '../backend/engine.js';
import { fitsInMemory, outOfMemory } from '../backend/memory.js';
import type { Matrix } from '../core/matrix.js';
import type { DataOperator, DenseStorage, SparseStorage } from '../operator/operator.js';
import { rowReaderOf } from '../ridge/class-scatter.js';
import type { SketchSpec } from '../sketch/spec.js';
import { usualRidgeShare } from './cost-constants.js';
import { type Cost, CostModel } from './costs.js';

/** `'auto'` picks the fastest of the others, and changes route if that one stalls. */
export type SolverName = 'auto' | 'exact' | 'pcg' | 'iterative';

/** For tall data: refinement from AᵀA in integers. */
export interface RoughColumnsRoute {
  solver: 'iterative';
  preconditioner: 'rough-gram';
  roughColumnGram: () => Promise<Matrix>;
}

/** A solver with its preconditioner. */
export type Route =
  | { solver: 'exact'; preconditioner: null }
  | { solver: 'pcg' | 'iterative'; preconditioner: 'gram' }
  | { solver: 'pcg' | 'iterative'; preconditioner: 'sketch'; sketch: SketchSpec }
  | {
      solver: 'pcg';
      preconditioner: 'rough-gram' | 'folded-sketch';
      size: number;
      bits: GramBits;
      storage: DenseStorage;
    }
  | { solver: 'pcg'; preconditioner: 'woodbury'; size: number; storage: SparseStorage }
  | RoughColumnsRoute;

export interface CostedRoute {
  route: Route;
  cost: Cost;
}

/** What a route's cost depends on, beyond the data. */
export interface CostFactors {
  tolerance: number;
  /** λ, where it is known before the first pass, or `'default'`. */
  expectedLambda?: number | 'default';
}

export interface RouteRequest extends CostFactors {
  solver: SolverName;
  /** The sketch that the caller chose. */
  sketch?: SketchSpec;
  /** See the kernel `smallFit`. */
  nullVector?: Float64Array;
  seed: number;
}

// The sizes that are priced. Neighbours differ by less than the cost model's own error.
const woodburyColumns = [0, 64, 256, 512, 1024, 2048, 4096];
const foldedColumnsPerRow = [3, 4, 6, 8, 12, 16, 24, 32, 64];
// Folded columns fill whole panels of the Gram kernel.
const foldedSizeStep = 512;
// A sample of the spectrum takes up to a millisecond, so it is only for fits that take much longer.
const sampledBeyondSeconds = 0.05;

/** Algorithm 1 diverges unless its sketch is many times the rank; PCG only slows down. */
export function defaultSketchSize({ rows, cols }: DataOperator, solver: SolverName): number {
  return (solver === 'iterative' ? 32 : 8) * Math.max(16, Math.min(rows, cols));
}

/** λ as a share of a row's squared length. Where that is unknown, it is taken to be small. */
function ridgeShare(operator: DataOperator, { expectedLambda }: CostFactors): number {
  if (expectedLambda === 'default') return usualRidgeShare;
  const share = (expectedLambda ?? NaN) / (operator.rowEnergy?.() ?? NaN);
  return share > 0 && share < Infinity ? share : usualRidgeShare / 100;
}

function costModel(operator: DataOperator, sides: number, factors: CostFactors): CostModel {
  const { rows, cols, storage, backend } = operator;
  const { tolerance } = factors;
  const ridge = ridgeShare(operator, factors);
  const shape = { rows, cols, sides, storage, tolerance, ridge };
  const info = backend.info();
  const costs = new CostModel(shape, info);
  if (rows > cols || costs.exact().seconds < sampledBeyondSeconds) return costs;
  return new CostModel({ ...shape, unexplainedShare: operator.unexplainedShare?.() }, info);
}

/**
 * The columns that Woodbury leaves out add about their mean diagonal to AAᵀ, and the heaviest of them
 * its own sum of squares. The first pass has found both.
 */
function woodburyRoutes(
  operator: DataOperator,
  storage: SparseStorage,
  costs: CostModel,
  factors: CostFactors,
): CostedRoute[] {
  const { sharedColumns, columnSquares } = storage;
  const energy = operator.rowEnergy?.() ?? 0;
  const lambda = ridgeShare(operator, factors) * energy;
  const sizes = new Set(woodburyColumns.map((count) => Math.min(count, sharedColumns.rows)));
  return [...sizes].map((size) => {
    const kept = columnSquares.subarray(0, size).reduce((sum, squares) => sum + squares, 0);
    const rest = Math.max(0, energy - kept / operator.rows) + columnSquares[size];
    const leftOut = size < sharedColumns.rows && lambda > 0 ? rest / lambda : 0;
    return {
      route: { solver: 'pcg', preconditioner: 'woodbury', size, storage },
      cost: costs.woodbury(size, sharedColumns.indptr[size], leftOut),
    };
  });
}

function exactRoute(costs: CostModel): CostedRoute {
  return { route: { solver: 'exact', preconditioner: null }, cost: costs.exact() };
}

/** Every route that `'auto'` considers, fastest first. */
export function candidateRoutes(
  operator: DataOperator,
  sides: number,
  factors: CostFactors,
): CostedRoute[] {
  const { rows, cols, storage, centered, backend } = operator;
  const costs = costModel(operator, sides, factors);
  const routes = [exactRoute(costs)];
  if (storage.kind === 'sparse') {
    routes.push(...woodburyRoutes(operator, storage, costs, factors));
  } else if (centered && rows <= cols) {
    const { quickGramBits } = backend.info();
    const addRough = (size: number, bits: GramBits): void => {
      const preconditioner = size === cols ? 'rough-gram' : 'folded-sketch';
      routes.push({
        route: { solver: 'pcg', preconditioner, size, bits, storage },
        cost: costs.roughGram(size, bits),
      });
    };
    for (const bits of quickGramBits) addRough(cols, bits);
    for (const ratio of foldedColumnsPerRow) {
      const size = foldedSizeStep * Math.ceil((ratio * rows) / foldedSizeStep);
      if (2 * size > cols) break;
      // Folding pays by itself, even where integers are no quicker than doubles.
      for (const bits of new Set<GramBits>([16, ...quickGramBits])) addRough(size, bits);
    }
  } else if (rows > cols && storage.roughColumnGram && backend.info().hasIntegerGrams) {
    const { roughColumnGram } = storage;
    routes.push({
      route: { solver: 'iterative', preconditioner: 'rough-gram', roughColumnGram },
      cost: costs.roughColumns(),
    });
  }
  return routes.sort((a, b) => a.cost.seconds - b.cost.seconds);
}

function requestedRoutes(
  operator: DataOperator,
  sides: number,
  request: RouteRequest,
): CostedRoute[] {
  const { solver, seed } = request;
  if (solver === 'auto') {
    const chosen = request.sketch
      ? requestedRoutes(operator, sides, { ...request, solver: 'pcg' })
      : [];
    return [...chosen, ...candidateRoutes(operator, sides, request)];
  }
  const costs = costModel(operator, sides, request);
  if (solver === 'exact') return [exactRoute(costs)];
  const { rows, cols } = operator;
  const size = defaultSketchSize(operator, solver);
  if (request.sketch ?? size < cols) {
    const sketch = request.sketch ?? { kind: 'countsketch', dimension: cols, size, seed, draw: 0 };
    return [
      { route: { solver, preconditioner: 'sketch', sketch }, cost: costs.sketch(sketch.size) },
    ];
  }
  // A sketch as wide as the data would save nothing, and could only lose rank.
  if (rows > cols) return [exactRoute(costs)];
  return [{ route: { solver, preconditioner: 'gram' }, cost: costs.exact() }];
}

/** The cost of RFDA from one pass of class sums, if the data allows that and no route is quicker. */
export function classSumsCost(
  operator: DataOperator,
  classes: number,
  request: Omit<RouteRequest, 'seed' | 'sketch'>,
): Cost | undefined {
  const { solver } = request;
  if (!rowReaderOf(operator)) return undefined;
  if (solver !== 'exact' && solver !== 'auto') return undefined;
  const cost = costModel(operator, classes, request).classSums();
  const rivals = solver === 'auto' ? candidateRoutes(operator, classes, request) : [];
  const isBeaten = rivals.some(
    (rival) => rival.cost.seconds < cost.seconds && fitsInMemory(rival.cost.bytes),
  );
  return isBeaten || !fitsInMemory(cost.bytes) ? undefined : cost;
}

/** The route to take, and after it the one to change to if that stalls. Both fit in memory. */
export function planRoutes(
  operator: DataOperator,
  sides: number,
  request: RouteRequest,
): CostedRoute[] {
  const all = requestedRoutes(operator, sides, request);
  const first = all.find(({ cost }) => fitsInMemory(cost.bytes));
  if (!first) {
    const remedy =
      request.solver === 'auto'
        ? 'Use fewer rows or classes'
        : "Use solver: 'auto' or a smaller sketch";
    const least = Math.min(...all.map(({ cost }) => cost.bytes));
    throw outOfMemory(least, `Fitting ${operator.rows}×${operator.cols} data`, remedy);
  }
  if (first.route.solver === 'exact') return [first];
  const exact = all.find(({ route, cost }) => route.solver === 'exact' && fitsInMemory(cost.bytes));
  return exact ? [first, exact] : [first];
}
