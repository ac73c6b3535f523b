import type { FisherSketchError } from './errors.js';
import { argumentError, describe, invalidArgument, shapeMismatch } from './errors.js';

/** Returns `value` if it is acceptable for the argument `name`, and throws otherwise. */
export type Check<T> = (value: unknown, name: string) => T;
export type Checks = Record<string, Check<unknown>>;
export type Checked<C extends Checks> = { [Key in keyof C]?: ReturnType<C[Key]> };

export function check<T>(expected: string, accepts: (value: unknown) => value is T): Check<T> {
  return (value, name) => {
    if (!accepts(value)) throw argumentError(name, expected, value);
    return value;
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap = above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(swap, above[j] + 1, row[j - 1] + 1);
    }
    above = row;
  }
  return above[b.length];
}

/** The candidate spelt most like `name`, if any is close: a far-fetched guess would mislead. */
export function nearestName(name: string, candidates: readonly string[]): string | undefined {
  const typed = name.slice(0, 100).toLowerCase();
  const distances = candidates.map((candidate) => editDistance(typed, candidate.toLowerCase()));
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  const nearest = candidates.at(distances.indexOf(least));
  const allowed = Math.max(1, Math.max(typed.length, nearest?.length ?? 0) / 3);
  return least <= allowed ? nearest : undefined;
}

function unknownOption(key: string, known: string[], prefix: string): FisherSketchError {
  const nearest = nearestName(key, known);
  const advice =
    nearest === undefined
      ? `The options here are ${known.toSorted().join(', ')}.`
      : `Did you mean "${prefix}${nearest}"?`;
  return invalidArgument(`Unknown option ${describe(prefix + key)}. ${advice}`);
}

/** Not a Map, a promise or the like, whose contents no loop over keys would see. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Checks an options object, one check a key. An option that is undefined counts as absent. */
export function readOptions<C extends Checks>(options: unknown, checks: C, path = ''): Checked<C> {
  if (options === undefined) return {};
  if (!isRecord(options)) throw argumentError(path || 'options', 'an object', options);
  const prefix = path && `${path}.`;
  const checked: Record<string, unknown> = {};
  for (const key in options) {
    if (!Object.hasOwn(checks, key)) throw unknownOption(key, Object.keys(checks), prefix);
    if (options[key] !== undefined) checked[key] = checks[key](options[key], prefix + key);
  }
  return checked as Checked<C>;
}

/** For an option that has one entry for each class or column. */
export function requireOneEach(
  list: { length: number } | undefined,
  name: string,
  count: number,
  what: string,
): void {
  if (list === undefined || list.length === count) return;
  throw shapeMismatch(
    `${name} has ${list.length} entries, but there are ${count} ${what}. Give one for each.`,
  );
}

export function refuseBoth<Options>(
  given: Options,
  a: keyof Options & string,
  b: keyof Options & string,
): void {
  if (given[a] === undefined || given[b] === undefined) return;
  throw invalidArgument(`${a} and ${b} set the same thing. Pass only one of them.`);
}
