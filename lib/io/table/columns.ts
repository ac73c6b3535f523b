import { eachIndex, type Steps } from '../../core/steps.js';
import { eitherDecimal, isMissing, isNumber } from '../text/numbers.js';
import type { Heading } from './header.js';
import type { Row } from './records.js';
import type { Columns, Traits } from './roles.js';

// Fewer rows than this can count up by chance.
const leastToCount = 4;

function traitsOf(cells: string[], isText: boolean): Traits {
  const values = cells.filter((cell) => !isMissing(cell)).map(eitherDecimal);
  const discrete = isText || values.every((value) => Number.isNaN(value) || value % 1 === 0);
  const different = new Set(cells).size;
  const counts = [0, 1].some((first) => values.every((value, i) => value === first + i));
  return {
    discrete,
    distinct: different === cells.length,
    counts: counts && values.length >= leastToCount,
    grouped: discrete && different > 1 && different <= Math.max(2, cells.length / 2),
  };
}

function isMostlyWords(body: Row[], place: number): boolean {
  let lead = 0;
  // It stops once the remaining rows cannot change the answer.
  for (let i = 0; i < body.length && lead + body.length - i > 0; i++) {
    const cell = body[i].cells.at(place) ?? '';
    if (isNumber(cell)) lead--;
    else if (!isMissing(cell)) lead++;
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
