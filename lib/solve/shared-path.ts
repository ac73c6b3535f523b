import { fitsInMemory } from '../backend/memory.js';
import type { DataOperator } from '../operator/operator.js';
import { openPath } from '../ridge/open-path.js';
import type { RidgePath } from '../ridge/path.js';
import { candidateRoutes, type CostFactors } from './planner.js';

/**
 * For several solves of `sides` targets each: the path that serves them all, if its Gram matrix fits
 * in memory and makes them quickest. They should then use the exact solver.
 */
export async function sharedPath(
  operator: DataOperator,
  { sides, solves, mustBeExact = false }: { sides: number; solves: number; mustBeExact?: boolean },
  factors: CostFactors,
): Promise<RidgePath | undefined> {
  const routes = candidateRoutes(operator, sides, factors);
  const [exact] = routes.filter(({ route }) => route.solver === 'exact');
  const { seconds, setUpShare, bytes } = exact.cost;
  const shared = seconds * (setUpShare + solves * (1 - setUpShare));
  if (!mustBeExact && shared > solves * routes[0].cost.seconds) return undefined;
  if (!fitsInMemory(bytes + 8 * Math.min(operator.rows, operator.cols) ** 2)) return undefined;
  operator.backend.progress.enter('gram', (seconds * setUpShare) / shared);
  return openPath(operator);
}
