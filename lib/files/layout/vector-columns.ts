// Columns whose cells are lists: of numbers, which are features, or of labels.
import type { Steps } from '../../core/steps.js';
import { areBands, areTupleNames, isCutShort, parseList, parseVector } from '../text/lists.js';
import { isGap } from '../text/numbers.js';
import { labelListName, labelName, likelyLabelName } from './names.js';
import type { Columns, VectorShape } from './table-shape.js';

// Enough cells to tell a column's form. Each may hold thousands of numbers.
const cellsToTry = 16;

/** Whether a column of lists is named as labels are. A `y` with fractions is a coordinate. */
export function namesLabelLists(name: string, isWhole: () => boolean): boolean {
  return (
    labelName.test(name) || labelListName.test(name) || (likelyLabelName.test(name) && isWhole())
  );
}

/** Text in lists, under a name that labels have. */
export function holdsLabelLists({ names, kinds, cellsOf }: Columns, place: number): boolean {
  if (kinds[place] !== 'text' || !namesLabelLists(names?.[place] ?? '', () => true)) return false;
  const filled = cellsOf(place).filter((cell) => !isGap(cell));
  return filled.length > 0 && filled.slice(0, cellsToTry).every(parseList);
}

/** The shape of most of the cells, if they are lists of several numbers. */
function shapeOf(name: string, cells: string[]): VectorShape | undefined {
  const filled = cells.filter((cell) => !isGap(cell));
  const tried = filled.slice(0, cellsToTry);
  const vectors = tried.flatMap((cell) => parseVector(cell) ?? []);
  // Such a column is to be refused, and not to be left out as text.
  if (tried.filter(isCutShort).length >= Math.max(1, tried.length / 2))
    return { length: vectors.at(0)?.length ?? 1, isSparse: false };
  const isUsual = (length: number): boolean =>
    vectors.filter((vector) => vector.length === length).length > tried.length / 2;
  const length = vectors.map((vector) => vector.length).find(isUsual) ?? 0;
  const isWhole = (): boolean =>
    vectors.every(({ values }) => Array.from(values).every(Number.isInteger));
  if (length < 2 || namesLabelLists(name, isWhole)) return undefined;
  if (new Set(filled).size < filled.length && areBands(filled)) return undefined;
  if (areTupleNames(filled)) return undefined;
  return { length, isSparse: vectors.some(({ indices }) => indices) };
}

/** Gives the columns of vectors their shape, and counts them as numbers from here on. */
export function* withVectors(columns: Columns): Steps<Columns> {
  const vectors = new Map(columns.declared?.vectors);
  for (let j = 0; j < columns.width; j++) {
    if (columns.kinds[j] !== 'text' || vectors.has(j)) continue;
    const shape = shapeOf(columns.names?.[j] ?? '', columns.cellsOf(j));
    if (shape) vectors.set(j, shape);
    yield;
  }
  if (vectors.size === 0) return columns;
  const measured = { discrete: false, distinct: false, isRowCounter: false, grouped: false };
  return {
    ...columns,
    vectors,
    kinds: columns.kinds.map((kind, j) => (vectors.has(j) ? 'number' : kind)),
    traits: (j) => (vectors.has(j) ? measured : columns.traits(j)),
  };
}

/** The features that the columns give: one each, or a vector's length. */
export function countFeatures({ vectors }: Columns, places: Iterable<number>): number {
  let count = 0;
  for (const j of places) count += vectors?.get(j)?.length ?? 1;
  return count;
}

// The names of more features than this, in a sparse vector, would outweigh its values.
const mostNamedEntries = 2 ** 16;

/** A vector `v` gives the features `v[0]`, `v[1]` and so on. Undefined if they are too many to name. */
export function entryNames(name: string, shape: VectorShape | undefined): string[] | undefined {
  if (!shape) return [name];
  if (shape.isSparse && shape.length > mostNamedEntries) return undefined;
  return Array.from({ length: shape.length }, (_, at) => `${name}[${at}]`);
}

export function featureNamesAt(
  { names, vectors }: Columns,
  places: readonly number[],
): string[] | undefined {
  if (!names) return undefined;
  if (!vectors) return places.map((j) => names[j]);
  const entries = places.map((j) => entryNames(names[j], vectors.get(j)));
  return entries.every((each) => each !== undefined) ? entries.flat() : undefined;
}
