import { leaveSpare, takeSpareMatrix } from '../core/spares.js';
import { type DataOperator, isWide } from '../operator/operator.js';
import { ColumnPath } from './column-path.js';
import type { PathMemory } from './path.js';
import { RowPath } from './row-path.js';

export async function openRowPath(operator: DataOperator, memory?: PathMemory): Promise<RowPath> {
  return new RowPath(operator, await operator.rowGram(), memory);
}

/** The path of the smaller Gram matrix. */
export async function openPath(operator: DataOperator): Promise<RowPath | ColumnPath> {
  return isWide(operator)
    ? openRowPath(operator)
    : new ColumnPath(operator, await operator.columnGram());
}

/** Lends `use` the path of the rows. It must keep nothing of it, since a later path takes the memory. */
export async function withRowPath<Result>(
  operator: DataOperator,
  use: (path: RowPath) => Promise<Result>,
): Promise<Result> {
  const { rows } = operator;
  const gram = await operator.rowGram(takeSpareMatrix(rows, rows));
  const result = await use(new RowPath(operator, gram));
  leaveSpare(gram.data);
  return result;
}
