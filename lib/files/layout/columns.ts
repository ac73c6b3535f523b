import { describe } from '../../core/errors.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { eitherDecimal, isGap, isMissing, isNumber } from '../text/numbers.js';
import type { Heading } from './header.js';
import type { Row } from '../table/records.js';

/** What a column's first values, or its declaration, show. */
export interface Traits {
  /** Text or whole numbers. */
  discrete: boolean;
  /** No value comes twice. */
  distinct: boolean;
  /** 0, 1, 2… or 1, 2, 3… */
  isRowCounter: boolean;
  /** A few values that recur. */
  grouped: boolean;
}

export interface Columns {
  file: string;
  names?: readonly string[];
  width: number;
  kinds: readonly ('blank' | 'text' | 'number')[];
  traits(place: number): Traits;
  /** Places that have a role already. */
  taken?: readonly number[];
  /** The format has its label last, unless it says otherwise. */
  labelLast?: boolean;
}

export function columnTitle({ names }: Pick<Columns, 'names'>, place: number): string {
  return `column ${place + 1}${names?.[place] ? ` (${describe(names[place])})` : ''}`;
}

// Fewer rows than this can count up by chance.
const leastToCount = 4;

function traitsOf(cells: string[], isText: boolean): Traits {
  const values = cells.filter((cell) => !isMissing(cell)).map(eitherDecimal);
  const discrete = isText || values.every((value) => Number.isNaN(value) || value % 1 === 0);
  const different = new Set(cells).size;
  const countsUp = [0, 1].some((first) => values.every((value, i) => value === first + i));
  return {
    discrete,
    distinct: different === cells.length,
    isRowCounter: countsUp && values.length >= leastToCount,
    grouped: discrete && different > 1 && different <= Math.max(2, cells.length / 2),
  };
}

function isMostlyWords(body: Row[], place: number): boolean {
  let lead = 0;
  // It stops once the remaining rows cannot change the answer.
  for (let i = 0; i < body.length && lead + body.length - i > 0; i++) {
    const cell = body[i].cells.at(place) ?? '';
    if (isNumber(cell)) lead--;
    else if (!isGap(cell)) lead++;
  }
  return lead > 0;
}

/** Describes a table's columns from its first rows. */
export function* describeColumns(file: string, { names, width, body }: Heading): Steps<Columns> {
  const cellsOf = (j: number): string[] => body.map(({ cells }) => cells.at(j) ?? '');
  const kinds: Columns['kinds'][number][] = [];
  yield* eachIndex(width, 16 * body.length, (j) => {
    const isBlank = !names?.[j] && body.every(({ cells }) => !cells[j]);
    kinds.push(isBlank ? 'blank' : isMostlyWords(body, j) ? 'text' : 'number');
  });
  return { file, names, width, kinds, traits: (j) => traitsOf(cellsOf(j), kinds[j] === 'text') };
}
