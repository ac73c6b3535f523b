import { type DataOperator, isWide } from '../operator/operator.js';
import { ColumnPath } from './column-path.js';
import type { PathMemory } from './path.js';
import { RowPath } from './row-path.js';

// The collector frees a buffer long after its last use, so in a run of fits each Gram matrix would
// be written to fresh pages. Their faults cost a small fit a tenth of its time.
const spares: WeakRef<Float64Array>[] = [];
// A batch has a few fits under way at once.
const mostSpares = 8;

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
  const data = spares.pop()?.deref();
  const room = data?.length === rows * rows ? { rows, cols: rows, data } : undefined;
  const gram = await operator.rowGram(room);
  const result = await use(new RowPath(operator, gram));
  if (spares.push(new WeakRef(gram.data)) > mostSpares) spares.shift();
  return result;
}
