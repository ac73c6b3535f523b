// Each field of a record becomes a block of columns. The blocks stand side by side.
import { countingUp, type SparseMatrix } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { RecordTable } from '../../data/records/table.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import type { NamedFeatures } from '../stage.js';

export interface Block {
  width: number;
  /** Counts its columns from its own first. */
  features(): Required<NamedFeatures>;
  encode(table: RecordTable): Steps<SparseMatrix>;
}

/** For a block whose first columns are the features. */
export function namedInOrder(names: string[], width = names.length): Required<NamedFeatures> {
  return { names, owners: countingUp(width).fill(-1, names.length) };
}

/** A feature of several blocks, as a date is, is named once. */
export function featuresOfAll(blocks: readonly Block[]): NamedFeatures {
  const places = new Map<string, number>();
  const owners = new Int32Array(blocks.reduce((sum, { width }) => sum + width, 0));
  let column = 0;
  for (const block of blocks) {
    const own = block.features();
    for (const name of own.names) if (!places.has(name)) places.set(name, places.size);
    for (const owner of own.owners) owners[column++] = places.get(own.names[owner]) ?? -1;
  }
  return { names: [...places.keys()], owners };
}

/** An empty row gets the priors. One that is `blank` is left empty, and one that is `telling` never is. */
export function* sideBySide(
  parts: SparseMatrix[],
  factors: Float64Array,
  rowsThatAre: Record<'blank' | 'telling', (row: number) => boolean>,
): Steps<SparseMatrix> {
  const [{ rows }] = parts;
  const stored = parts.reduce((sum, { data }) => sum + data.length, 0);
  const out = new SparseWriter(rows, Float32Array, stored);
  const cols = parts.reduce((sum, part) => sum + part.cols, 0);
  const writeRow = (i: number): void => {
    for (let b = 0, left = 0; b < parts.length; left += parts[b++].cols) {
      const { indptr, indices, data } = parts[b];
      for (let at = indptr[i]; at < indptr[i + 1]; at++)
        out.add(left + indices[at], factors[b] * data[at]);
    }
  };
  yield* eachIndex(rows, 16 * parts.length + (4 * stored) / rows, (i) => {
    const isTelling = rowsThatAre.telling(i);
    if (isTelling || !rowsThatAre.blank(i)) writeRow(i);
    if (isTelling && cols > 0 && parts.every(({ indptr }) => indptr[i] === indptr[i + 1]))
      out.add(0, 0);
    out.endRow();
  });
  return out.finish(cols);
}
