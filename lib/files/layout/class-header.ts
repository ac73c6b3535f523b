// Classes that run across a table, in its header or in a row below. Its samples are then columns.
import type { ReadJob } from '../read-job.js';
import { isGap, isNumber } from '../text/numbers.js';
import { nameMatcher } from './choose-columns.js';
import { isMostlyWords, traitsOf } from './columns.js';
import { isNamedAsLabel, unitsName } from './names.js';
import type { Columns } from './table-shape.js';

/** Undoes what pandas and R do to a name that repeats: ctl.1, ctl...2. */
function withoutRepeatMarks(names: readonly string[]): readonly string[] {
  if (!names.some((name) => name.endsWith('.1') || name.includes('...'))) return names;
  const repeats = new Map<string, number>();
  return names.map((name, j) => {
    const [, stem = name, dots, number] = /^(.*?)(\.\.\.|\.)(\d+)$/.exec(name) ?? [];
    const isMarked = Number(number) === (dots === '...' ? j + 1 : repeats.get(stem));
    const plain = isMarked ? stem : name;
    repeats.set(plain, (repeats.get(plain) ?? 0) + 1);
    return plain;
  });
}

/** Whether a row, past its name, holds a few values that recur. */
export function isClassRow(cells: readonly string[]): boolean {
  const values = cells.slice(1).filter((cell) => cell !== '');
  return values.length >= 4 && traitsOf(values, !values.some(isNumber)).grouped;
}

const mostClasses = 1000;

function findClasses({ names: written, kinds }: Columns): readonly string[] | undefined {
  if (!written) return undefined;
  // This spares a table of many features the rest.
  if (new Set(withoutRepeatMarks(written.slice(0, 2 * mostClasses))).size > mostClasses)
    return undefined;
  const names = withoutRepeatMarks(written);
  const isSample = (j: number): boolean =>
    kinds[j] === 'number' && (j > 0 || names.includes(names[0], 1));
  const heads = names.filter((_, j) => isSample(j));
  const different = new Set(heads).size;
  if (different < 2 || different > heads.length / 2) return undefined;
  const hasCorner =
    isNamedAsLabel(names[0]) || (kinds[0] === 'text' && heads.every((head) => /^-?\d$/.test(head)));
  return hasCorner || !heads.some(isNumber) ? names : undefined;
}

const foundClasses = new WeakMap<Columns, readonly string[] | undefined>();

/** Each column's class, if the header gives that, as LEfSe's files do, rather than a name. */
export function classesInHeader(columns: Columns): readonly string[] | undefined {
  if (!foundClasses.has(columns)) foundClasses.set(columns, findClasses(columns));
  return foundClasses.get(columns);
}

export function hasClassHeader(columns: Columns): boolean {
  return classesInHeader(columns) !== undefined;
}

/** A few whole numbers after a column of fractions are no sample like it, whatever their name. */
function standsOut(columns: Columns, place: number): boolean {
  return place > 0 && columns.traits(place).grouped && !columns.traits(place - 1).discrete;
}

/** Whether the header gives a column a class that others have too. It is then a sample like them. */
export function isUnderClass(columns: Columns, place: number): boolean {
  const classes = classesInHeader(columns);
  if (!classes || columns.kinds[place] !== 'number') return false;
  if (classes !== columns.names && standsOut(columns, place)) return false;
  return classes.indexOf(classes[place]) !== classes.lastIndexOf(classes[place]);
}

/** Whether a column is named as others are, but for a number: case_3 beside case_2 and ctl_1. */
export function isNumberedLikeSample(columns: Columns, place: number): boolean {
  const { names } = columns;
  if (standsOut(columns, place)) return false;
  const stemOf = (name = ''): string | undefined => /^(.*\p{L})[ _.-]?\d+$/u.exec(name)?.[1];
  const own = stemOf(names?.[place]);
  if (!names || own === undefined || stemOf(names[place - 1]) !== own) return false;
  const stems = names.slice(1).map(stemOf);
  const different = new Set(stems);
  return !different.has(undefined) && different.size > 1 && different.size <= stems.length / 2;
}

// A row of classes that has no telling name must be this near the top.
const mostFactRows = 3;

/** The name of a row that gives each column's class, in a table that has no column of labels. */
export function classRowIn(columns: Columns, { options }: ReadJob): string | undefined {
  const { names = [], kinds, width } = columns;
  const { label, labels } = options;
  if (label === false || labels || hasClassHeader(columns)) return undefined;
  const isWanted = typeof label === 'string' ? nameMatcher(label) : isNamedAsLabel;
  const corner = kinds.findIndex((kind) => kind !== 'blank');
  const rowNames = columns.cellsOf(corner);
  const rowAt = (i: number): string[] =>
    Array.from({ length: width - corner }, (_, j) => columns.cellsOf(corner + j)[i]);
  const named = rowNames.findIndex(isWanted);
  if (typeof label === 'number' || (named < 0 && (label || kinds[corner] !== 'text')))
    return undefined;
  if (named >= 0 && rowNames.findLastIndex(isWanted) === named) {
    if (names.some((name, j) => j > corner && isWanted(name))) return undefined;
    const cells = rowAt(named);
    const isText = isMostlyWords(cells.length - 1, (j) => cells[j + 1]);
    // Among many rows of small counts, one may be named Target by chance.
    const isLikeOthers = (): boolean =>
      [...rowNames.keys()].slice(-mostFactRows).every((i) => isClassRow(rowAt(i)));
    if (!isText && !label && named > 0 && isLikeOthers()) return undefined;
    const isAmongNumbers = isText || !kinds.includes('text', corner + 1);
    return isAmongNumbers && (isClassRow(cells) || (isText && new Set(cells).size < cells.length))
      ? rowNames[named]
      : undefined;
  }
  if (kinds.includes('text', corner + 1) || names.some(isNamedAsLabel)) return undefined;
  const sample = columns.cellsOf(width - 1);
  const worded = rowNames
    .slice(0, mostFactRows)
    .findIndex(
      (name, i) =>
        name !== '' && !unitsName.test(name) && !isNumber(sample[i]) && !isGap(sample[i]),
    );
  const cells = worded < 0 ? [] : rowAt(worded);
  return isClassRow(cells) && !cells.some(isNumber) ? rowNames[worded] : undefined;
}
