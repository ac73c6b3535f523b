// Features that are named by numbers, such as wavelengths, which programs round in different ways.

export interface NumericName {
  name: string;
  value: number;
  /** Half a unit of its last digit. */
  slack: number;
}

/** The number that a name spells, with either decimal mark; or NaN. */
export function numberInName(name: string): number {
  const isDecimal = /^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i.test(name);
  const value = isDecimal && !name.endsWith(',') ? Number(name.replace(',', '.')) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** Those of the names that are numbers, rising. */
export function numericNames(names: Iterable<string>): NumericName[] {
  const found: NumericName[] = [];
  for (const name of new Set(names)) {
    const value = numberInName(name);
    if (Number.isNaN(value)) continue;
    const [, decimals = '', exponent = '0'] =
      /^[-+]?\d*(?:[.,](\d*))?(?:e(.+))?$/i.exec(name) ?? [];
    found.push({ name, value, slack: 10 ** (Number(exponent) - decimals.length) / 2 });
  }
  return found.sort((a, b) => a.value - b.value);
}

/** 0, 1, 2… number columns, and measure nothing. */
export function areCounted(names: NumericName[]): boolean {
  return names[0].value <= 1 && names.every(({ value }, k) => value === names[0].value + k);
}

/** For each of `some`, the place of the nearest of the `others`. Both rise. */
export function nearestPlaces(some: NumericName[], others: NumericName[]): number[] {
  let at = 0;
  return some.map(({ value }) => {
    const distance = (place: number): number => Math.abs(others[place].value - value);
    while (at + 1 < others.length && distance(at + 1) <= distance(at)) at++;
    return at;
  });
}

/** Whether one is the other with fewer digits. The last term allows for a double's own rounding. */
export function roundsTo(a: NumericName, b: NumericName): boolean {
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
