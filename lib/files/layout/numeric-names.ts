// Features that are named by numbers, such as wavelengths, which programs round in different ways.
import { eitherDecimal } from '../text/numbers.js';

interface NumericName {
  name: string;
  value: number;
  /** Half a unit of its last digit. */
  slack: number;
}

/** Those of the names that are numbers, rising. */
function numericNames(names: Iterable<string>): NumericName[] {
  const found: NumericName[] = [];
  for (const name of new Set(names)) {
    const value = eitherDecimal(name);
    if (Number.isNaN(value)) continue;
    const [, decimals = '', exponent = '0'] =
      /^[-+]?\d*(?:[.,](\d*))?(?:e(.+))?$/i.exec(name) ?? [];
    found.push({ name, value, slack: 10 ** (Number(exponent) - decimals.length) / 2 });
  }
  return found.sort((a, b) => a.value - b.value);
}

/** 0, 1, 2… number columns, and measure nothing. */
function areCounted(names: NumericName[]): boolean {
  return names[0].value <= 1 && names.every(({ value }, k) => value === names[0].value + k);
}

/** For each of `some`, the place of the nearest of the `others`. Both rise. */
function nearestPlaces(some: NumericName[], others: NumericName[]): number[] {
  let at = 0;
  return some.map(({ value }) => {
    const distance = (place: number): number => Math.abs(others[place].value - value);
    while (at + 1 < others.length && distance(at + 1) <= distance(at)) at++;
    return at;
  });
}

/** Whether one is the other with fewer digits. The last term allows for a double's own rounding. */
function roundsTo(a: NumericName, b: NumericName): boolean {
  const allowed = Math.max(a.slack, b.slack) + 1e-12 * Math.abs(a.value);
  return a.slack !== b.slack && Math.abs(a.value - b.value) <= allowed;
}

// If fewer of the names pair than this, those that do are chance.
const leastPairedShare = 0.75;

/** Pairs numeric names with those that they are a rounding of, or the reverse, where only one fits. */
export function pairRounded(names: string[], wanted: string[]): [string, string][] {
  const theirs = numericNames(wanted);
  const ours = theirs.length > 0 ? numericNames(names) : [];
  if (ours.length === 0 || [ours, theirs].some((side) => side.length > 1 && areCounted(side)))
    return [];
  const [toTheirs, toOurs] = [nearestPlaces(ours, theirs), nearestPlaces(theirs, ours)];
  const fitsOurs = (k: number): boolean =>
    toOurs[toTheirs[k]] === k && roundsTo(ours[k], theirs[toTheirs[k]]);
  const fitsTheirs = (k: number): boolean => toTheirs[toOurs[k]] === k && fitsOurs(toOurs[k]);
  const beside = (k: number, side: NumericName[]): number[] =>
    [k - 1, k + 1].filter((place) => place in side);
  const hasRival = (k: number): boolean =>
    beside(k, ours).some((j) => !fitsOurs(j) && roundsTo(ours[j], theirs[toTheirs[k]])) ||
    beside(toTheirs[k], theirs).some((j) => !fitsTheirs(j) && roundsTo(ours[k], theirs[j]));
  const paired = [...ours.keys()].filter((k) => fitsOurs(k) && !hasRival(k));
  if (paired.length < leastPairedShare * Math.min(ours.length, theirs.length)) return [];
  return paired.map((k) => [ours[k].name, theirs[toTheirs[k]].name]);
}

// Two instruments' wavelengths differ by less than this share.
const calibration = 0.005;

/** The share of the model's numeric names that the cells come close to. */
function closeShare(cells: string[], known: NumericName[]): number {
  const found = numericNames(cells);
  if (found.length === 0) return 0;
  const nearest = nearestPlaces(known, found);
  const isClose = (name: NumericName, k: number): boolean =>
    roundsTo(name, found[nearest[k]]) ||
    Math.abs(name.value - found[nearest[k]].value) <= calibration * Math.abs(name.value);
  return known.filter(isClose).length / known.length;
}

/**
 * Whether a row follows a model's numeric names as the next row does not. It is then a header, even
 * if its names are too far off to be paired.
 */
export function isAxisLike(
  cells: string[],
  next: string[],
  featureNames: readonly string[],
): boolean {
  const known = numericNames(featureNames);
  if (known.length < 2 || areCounted(known)) return false;
  const [own, below] = [closeShare(cells, known), closeShare(next, known)];
  const values = cells.map(eitherDecimal).filter((value) => !Number.isNaN(value));
  const isOrdered = [1, -1].some((way) =>
    values.every((value, k) => k === 0 || way * (value - values[k - 1]) >= 0),
  );
  if (own > 0.5 && below <= (isOrdered ? 0.5 : 0.25)) return true;
  // In another order, or above measurements of the same size, every name must be there.
  const knownValues = new Set(known.map(({ value }) => value));
  const coversAll = (row: string[]): boolean => {
    const present = new Set(row.map(eitherDecimal));
    const lacking = known.filter(({ value }) => !present.has(value)).map(({ name }) => name);
    const spare = row.filter((cell) => !knownValues.has(eitherDecimal(cell)));
    return pairRounded(spare, lacking).length === lacking.length;
  };
  return coversAll(cells) && !coversAll(next);
}
