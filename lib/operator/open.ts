import type { Backend } from '../backend/backend.js';
import { readMatrix } from '../backend/inspect.js';
import type { Plan } from '../backend/kernel.js';
import { requireNotEmpty } from '../core/input.js';
import { countingUp, type Data, isSparse } from '../core/matrix.js';
import type { RowWeights } from '../core/weights.js';
import { requirePaneled } from './blocks.js';
import { DenseOperator } from './dense.js';
import { ExternalMatrix, ExternalOperator } from './external.js';
import type { DataOperator } from './operator.js';
import { SparseOperator } from './sparse.js';
import type { Preparation } from './statistics.js';
import { unchangedRows } from './viewed.js';
import { WeightedOperator } from './weighted.js';

/** Whatever an operator can be opened on. */
export type InputMatrix = Data | ExternalMatrix;

/** Checks a user's X, which may be in memory or outside it. */
export function* readInputMatrix(X: unknown): Plan<InputMatrix> {
  const x = X instanceof ExternalMatrix ? X : yield* readMatrix(X, 'X');
  requireNotEmpty(x, 'X');
  return x;
}

/** The operator for a checked, non-empty matrix. With `weights` it must be centred. */
export async function openOperator(
  backend: Backend,
  x: InputMatrix,
  preparation: Preparation,
  weights?: RowWeights,
): Promise<DataOperator> {
  if (!(x instanceof ExternalMatrix) && isSparse(x))
    return SparseOperator.open(backend, x, preparation, weights);
  const operator =
    x instanceof ExternalMatrix
      ? new ExternalOperator(backend, x, preparation)
      : new DenseOperator(backend, x, preparation);
  if (!weights) return operator;
  const source = x instanceof ExternalMatrix ? requirePaneled(x) : x;
  return WeightedOperator.open(operator, unchangedRows(source, countingUp(x.rows)), weights);
}
