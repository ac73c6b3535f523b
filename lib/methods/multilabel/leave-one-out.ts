import type { DataOperator } from '../../operator/operator.js';

export const largestOrder = 4096;
const mostOperations = 1e11;

/** It depends on sizes alone, so that every machine chooses alike. */
export function leaveOneOutIsAffordable({ rows, cols, storage }: DataOperator): boolean {
  const order = Math.min(rows, cols);
  const entries = storage.kind === 'sparse' ? storage.stored + 8 * rows : rows * cols;
  return order <= largestOrder && (rows <= cols || entries * order <= mostOperations);
}
