// Tells a header of numbers, such as wavelengths, from a row of measurements.
import { areCounted, nearestPlaces, type NumericName } from '../../predict/names/numeric-names.js';
import { numericNames, pairRounded, roundsTo } from '../../predict/names/numeric-names.js';
import { eitherDecimal } from '../text/numbers.js';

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
