import type { Backend } from '../backend/backend.js';
import { isSparse } from '../core/matrix.js';
import { ExternalMatrix } from '../operator/external.js';
import { type InputMatrix, openOperator } from '../operator/open.js';
import { indexingBytes } from '../operator/sparse.js';
import { onlyCentered } from '../operator/statistics.js';
import { usualRidgeShare } from './cost-constants.js';
import { type Cost, CostModel } from './costs.js';
import { candidateRoutes, classSumsCost } from './planner.js';

const tolerance = 1e-6;

/** What a default fit will take, told before any pass over X. */
export async function foreseeCost(
  backend: Backend,
  x: InputMatrix,
  classes: number,
): Promise<Pick<Cost, 'seconds' | 'bytes'>> {
  if (x instanceof ExternalMatrix || !isSparse(x)) {
    const operator = await openOperator(backend, x, onlyCentered);
    const request = { solver: 'auto', tolerance, expectedLambda: 'default' } as const;
    return (
      classSumsCost(operator, classes, request) ??
      candidateRoutes(operator, classes, request)[0].cost
    );
  }
  // Opening sparse data takes passes, so it is priced by the routes that need no count of columns.
  // Its memory is that of the leaner one.
  const { rows, cols } = x;
  const storage = { kind: 'sparse', stored: x.data.length } as const;
  const shape = { rows, cols, sides: classes, storage, tolerance, ridge: usualRidgeShare };
  const costs = new CostModel(shape, backend.info());
  const plain = costs.woodbury(0, 0, 1 / usualRidgeShare);
  const seconds = Math.min(plain.seconds, costs.exact().seconds);
  return { seconds, bytes: plain.bytes + indexingBytes(x) };
}
