import type { Backend } from '../backend/backend.js';
import { readMatrix } from '../backend/inspect.js';
import type { Plan } from '../backend/kernel.js';
import { requireNotEmpty } from '../core/input.js';
import { type Data, isSparse } from '../core/matrix.js';
import { DenseOperator } from './dense.js';
import { ExternalMatrix, ExternalOperator } from './external.js';
import type { DataOperator } from './operator.js';
import { SparseOperator } from './sparse.js';
import type { Preparation } from './statistics.js';

/** Whatever an operator can be opened on. */
export type InputMatrix = Data | ExternalMatrix;

/** Checks a user's X, which may be in memory or outside it. */
export function* readInputMatrix(X: unknown): Plan<InputMatrix> {
  const x = X instanceof ExternalMatrix ? X : yield* readMatrix(X, 'X');
  requireNotEmpty(x, 'X');
  return x;
}

/** The operator for a checked, non-empty matrix. */
export async function openOperator(
  backend: Backend,
  x: InputMatrix,
  preparation: Preparation,
): Promise<DataOperator> {
  if (x instanceof ExternalMatrix) return new ExternalOperator(backend, x, preparation);
  return isSparse(x)
    ? SparseOperator.open(backend, x, preparation)
    : new DenseOperator(backend, x, preparation);
}
