// A field of categories, or of lists of them, has a column for each.
import { eachIndex, type Steps } from '../../core/steps.js';
import type { RowWeights } from '../../core/weights.js';
import type { Cell } from '../../data/records/table.js';
import { isGap } from '../../data/records/values.js';
import { SparseWriter } from '../../data/sparse-writer.js';
import { commonestOf } from '../text/vocabulary.js';
import { type Block, namedInOrder } from './block.js';

export interface Categories {
  /** The commonest first. A gap that training had is the category ''. */
  values: string[];
  isList: boolean;
}

const mostCategories = 2 ** 14;
// An unknown category is a gap in so many columns, which are then filled with their shares.
// With zeros, it would lean towards what the rare categories say.
const mostFilled = 64;

const valuesIn = (cell: Cell, isList: boolean): string[] =>
  Array.isArray(cell) ? cell : cell !== null ? [cell] : isList ? [] : [''];

export function* learnCategories(cells: Cell[], weights?: RowWeights): Steps<Categories> {
  const isList = cells.some(Array.isArray);
  const tallies = new Map<string, { rows: number; weight: number }>();
  yield* eachIndex(cells.length, 64, (i) => {
    for (const value of valuesIn(cells[i], isList)) {
      const tally = tallies.get(value) ?? { rows: 0, weight: 0 };
      if (tally.rows++ === 0) tallies.set(value, tally);
      tally.weight += weights?.each[i] ?? 1;
    }
  });
  const rowsWith = Int32Array.from(tallies.values(), ({ rows }) => rows);
  const isKept = yield* commonestOf(rowsWith, cells.length, mostCategories);
  const kept = [...tallies].filter((_, k) => isKept(k)).sort(([, a], [, b]) => b.weight - a.weight);
  return { values: kept.map(([value]) => value), isList };
}

/** `place` is that of the field in a table's `strings`. In a list, an unknown category is passed over. */
export function categoriesBlock(
  name: string,
  place: number,
  { values, isList }: Categories,
): Block {
  const columns = new Map(values.map((value, j) => [value, j]));
  return {
    width: values.length,
    features: () => namedInOrder(values.map((value) => `${name}=${value || '(missing)'}`)),
    *encode({ rows, strings }) {
      const out = new SparseWriter(rows, Float32Array, rows);
      yield* eachIndex(rows, 64, (i) => {
        for (const value of valuesIn(strings[place][i], isList)) {
          const column = columns.get(value) ?? (isGap(value) ? columns.get('') : undefined);
          if (column !== undefined) out.add(column, 1);
          else if (!isList && !Array.isArray(strings[place][i]))
            for (let j = 0; j < Math.min(mostFilled, values.length); j++) out.add(j, NaN);
        }
        out.endRow();
      });
      return out.finish(values.length);
    },
  };
}
