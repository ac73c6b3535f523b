import { describe } from '../../core/errors.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { eitherDecimal, isGap, isMissing, isNumber, isQuantity } from '../text/numbers.js';
import { isSentence } from '../text/prose.js';
import { remarkName } from './names.js';
import type { Columns, Heading, Traits } from './table-shape.js';

export function columnTitle({ names }: Pick<Columns, 'names'>, place: number): string {
  return `column ${place + 1}${names?.[place] ? ` (${describe(names[place])})` : ''}`;
}

export function nameOrNumber({ names }: Columns, place: number): string {
  return names?.[place] || `column ${place + 1}`;
}

/** For `listNames`: names where there are any, and otherwise numbers from 1. */
export function namesAt(
  { names }: Pick<Columns, 'names'>,
  places: readonly number[],
): (string | number)[] {
  return places.map((j) => names?.[j] || j + 1);
}

// Fewer rows than this can count up by chance.
const leastToCount = 4;

export function isRowCounter(cells: readonly string[]): boolean {
  const countsFrom = (first: number): boolean =>
    cells.every((cell, i) => eitherDecimal(cell) === first + i);
  return cells.length >= leastToCount && [0, 1].some(countsFrom);
}

export function traitsOf(cells: readonly string[], isText: boolean): Traits {
  const filled = cells.filter((cell) => !isMissing(cell));
  const isWhole = (value: number): boolean => Number.isNaN(value) || value % 1 === 0;
  const discrete = isText || filled.map(eitherDecimal).every(isWhole);
  const different = new Set(cells).size;
  const mostly = (fits: (cell: string) => boolean): boolean =>
    isText && filled.filter(fits).length > filled.length / 2;
  return {
    discrete,
    distinct: different === cells.length,
    isRowCounter: isRowCounter(filled),
    grouped: discrete && different > 1 && different <= Math.max(2, cells.length / 2),
    isScanty: filled.length < cells.length / 2,
    hasUnits: mostly(isQuantity),
    hasSentences: mostly(isSentence),
  };
}

/** Whether more cells hold words than numbers. */
export function isMostlyWords(count: number, cellAt: (index: number) => string): boolean {
  let lead = 0;
  // It stops once the remaining cells cannot change the answer.
  for (let i = 0; i < count && lead + count - i > 0; i++) {
    const cell = cellAt(i);
    if (isNumber(cell)) lead--;
    else if (!isGap(cell)) lead++;
  }
  return lead > 0;
}

function kindOf(name: string, cells: string[]): Columns['kinds'][number] {
  const isEmpty = (): boolean => cells.every((cell) => cell === '');
  if (!name && isEmpty()) return 'blank';
  if (remarkName.test(name) && isEmpty()) return 'text';
  return isMostlyWords(cells.length, (i) => cells[i]) ? 'text' : 'number';
}

/** Describes a table's columns from its first rows. */
export function* describeColumns(
  file: string,
  { names, width, body, stored, declared }: Heading,
): Steps<Columns> {
  const cellsOf =
    stored?.cellsOf ?? ((j: number): string[] => body.map(({ cells }) => cells.at(j) ?? ''));
  const kinds: Columns['kinds'][number][] = [];
  yield* eachIndex(width, 16 * (stored?.rows ?? body.length), (j) =>
    kinds.push(stored?.isNumeric(j) ? 'number' : kindOf(names?.[j] ?? '', cellsOf(j))),
  );
  const known = new Map<number, Traits>();
  const traits = (j: number): Traits => {
    const found = known.get(j) ?? traitsOf(cellsOf(j), kinds[j] === 'text');
    known.set(j, found);
    return found;
  };
  return { file, names, width, kinds, declared, cellsOf, traits };
}

/** The columns, with one that has proved to hold text. */
export function withTextAt(columns: Columns, place: number): Columns {
  const traits = traitsOf(columns.cellsOf(place), true);
  return {
    ...columns,
    kinds: columns.kinds.with(place, 'text'),
    traits: (j) => (j === place ? traits : columns.traits(j)),
  };
}

/** The places below `width` that fit. */
export function* placeSet(width: number, fits: (place: number) => boolean): Steps<Set<number>> {
  const places = new Set<number>();
  yield* eachIndex(width, 16, (j) => fits(j) && places.add(j));
  return places;
}

/** Those of the places whose names match. */
export function* named({ names }: Columns, among: Set<number>, pattern: RegExp): Steps<number[]> {
  if (!names) return [];
  return [...(yield* placeSet(names.length, (j) => among.has(j) && pattern.test(names[j])))];
}
